// Long histories, from the few figures that each record keeps unpacked.
import { max } from 'd3-array';
import type { HeightsPoint, LevelPoint } from '../model/api.ts';
import type { Result, SurfaceRecord } from '../model/results.ts';
import type { Database } from './database.ts';

/** In ms. Beyond this the surface has too many records to read while readings wait, and the sea states give the level. */
const LONGEST_SURFACE_SPAN = 8 * 86_400_000;
/** A millimetre. */
const DECIMALS = 3;

export interface SeriesSpan {
  readonly from: number;
  readonly to: number;
  /** In ms: the records of each such time are merged into one point. */
  readonly every?: number;
}

/** What is kept unpacked of a record. */
export function figuresOf(result: Result): object {
  if (result.type === 'surface') return levelFiguresOf(result);
  if (result.type !== 'sea-state') return {};
  const { hm0, hmax, tp, depth, level } = result;
  return { hm0, hmax, tp, depth, level };
}

function levelFiguresOf({ eta, depth, level }: SurfaceRecord): object {
  const last = depth.findLastIndex((value) => value !== null);
  if (last < 0) return {};
  const highest = max(eta, (value, i) => {
    const mean = (level ?? depth)[i];
    return value === null || mean === null ? undefined : mean + value;
  });
  return { depth: depth[last], level: level?.[last], highest: highest && Number(highest.toFixed(DECIMALS)) };
}

/** A store of format 4 or less has whole records, in which the surface's figures are columns. */
function figure(name: string): string {
  return `iif(json_type(body, '$.${name}') = 'array', body ->> '$.${name}[#-1]', body ->> '${name}')`;
}

export class Series {
  constructor(private readonly database: Database) {}

  /** Merged points keep the greatest heights, so that no storm is averaged away. */
  heights(sensor: string, span: SeriesSpan): HeightsPoint[] {
    const columns = "max(body ->> 'hm0') AS hm0, max(body ->> 'hmax') AS hmax, avg(body ->> 'tp') AS tp";
    return this.points(columns, sensor, 'sea-state', span);
  }

  levels(sensor: string, span: SeriesSpan): LevelPoint[] {
    const columns = `max(${figure('depth')}) AS depth, max(${figure('level')}) AS level, max(body ->> 'highest') AS highest`;
    const sql = `SELECT max(time) - min(time) FROM results WHERE sensor = ? AND type = 'sea-state' AND time BETWEEN ? AND ?`;
    const isLong = (this.database.number(sql, sensor, span.from, span.to) ?? 0) > LONGEST_SURFACE_SPAN;
    const ofSurface = isLong ? [] : this.points<LevelPoint>(columns, sensor, 'surface', span);
    // The sea states are kept for longer than the surface.
    return ofSurface.length > 0 ? ofSurface : this.points(columns, sensor, 'sea-state', span);
  }

  latestLevel(sensor: string): LevelPoint | undefined {
    const sql = `SELECT time, ${figure('depth')} AS depth, ${figure('level')} AS level, body ->> 'highest' AS highest
      FROM results WHERE sensor = ? AND type = 'surface' ORDER BY time DESC LIMIT 1`;
    return this.database.all<LevelPoint>(sql, sensor).at(0);
  }

  private points<Point>(columns: string, sensor: string, type: string, { from, to, every }: SeriesSpan): Point[] {
    const sql = `SELECT max(time) AS time, ${columns} FROM results
      WHERE sensor = ? AND type = ? AND time BETWEEN ? AND ? GROUP BY coalesce(CAST(time / ? AS INTEGER), seq) ORDER BY 1`;
    return this.database.all(sql, sensor, type, from, to, every ?? null);
  }
}
