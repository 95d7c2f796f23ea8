// Records as InfluxDB's points.
import type { IPoint } from 'influx';
import { alertText, isLasting } from '../model/alert.ts';
import type { ArmingRecord } from '../model/arming.ts';
import { snakeCase } from '../model/quantities.ts';
import {
  type ForecastRecord,
  type PreviewRecord,
  type Result,
  type ResultType,
  resultTime,
  type SurfaceRecord,
} from '../model/results.ts';

/** Nanoseconds, the one fine precision that InfluxDB 1, 2 and 3 name alike. They are text, as a double is too short. */
export function timestampOf(time: number): string {
  return String(BigInt(Math.round(time * 1000)) * 1000n);
}

export function pointsOf(result: Result): IPoint[] {
  if (result.type === 'arming') return armingPoints(result);
  if (result.type === 'preview') return previewPoints(result);
  if (result.type === 'forecast') return forecastPoints(result);
  return result.type === 'surface' ? surfacePoints(result) : [pointOf(result), ...conditionPoints(result)];
}

function armingPoints({ sensor, time, rules }: ArmingRecord): IPoint[] {
  return rules.map(({ rule, kind, armed, reason }) => ({
    measurement: 'arming',
    tags: { sensor, rule },
    timestamp: timestampOf(time),
    fields: fieldsOf({ kind, armed, reason }),
  }));
}

/** Whether a lasting alert holds. Its states share one series, so that the last point answers however old it is. */
function conditionPoints(result: Result): IPoint[] {
  if (result.type !== 'alert' || !isLasting(result) || !['confirmed', 'cleared'].includes(result.state)) return [];
  const { sensor, rule, state, time } = result;
  const fields = { open: Number(state === 'confirmed') };
  return [{ measurement: 'condition', tags: { sensor, rule }, timestamp: timestampOf(time), fields }];
}

function surfacePoints(surface: SurfaceRecord): IPoint[] {
  const { sensor, time, eta, hydrostatic, depth, level, method, quality, levelQuality } = surface;
  return time.map((at, i) => ({
    measurement: 'surface',
    tags: { sensor },
    timestamp: timestampOf(at),
    fields: fieldsOf({
      eta: eta[i],
      hydrostatic: hydrostatic[i],
      depth: depth[i],
      level: level?.[i],
      method: method[i],
      quality: quality[i],
      level_quality: levelQuality,
    }),
  }));
}

function previewPoints({ sensor, time, eta, quality }: PreviewRecord): IPoint[] {
  return time.map((at, i) => ({
    measurement: 'preview',
    tags: { sensor },
    timestamp: timestampOf(at),
    fields: { eta: eta[i], quality },
  }));
}

/** A later forecast overwrites an earlier one's points. */
function forecastPoints({ sensor, source, seenUntil, skill, time, eta }: ForecastRecord): IPoint[] {
  return time.map((at, i) => ({
    measurement: 'forecast',
    tags: { sensor },
    timestamp: timestampOf(at),
    fields: { eta: eta[i], skill, source, seen_until: seenUntil },
  }));
}

function pointOf(result: Exclude<Result, SurfaceRecord | ForecastRecord | PreviewRecord | ArmingRecord>): IPoint {
  const { type, id, sensor, ...rest } = result;
  const tags: Record<string, string> =
    result.type === 'alert' ? { sensor, rule: result.rule, state: result.state } : { sensor };
  const figures = {
    ...rest,
    ...((result.type === 'wave' || result.type === 'alert') && { crestTime: result.time }),
    ...(result.type === 'alert' && { text: alertText(result) }),
  };
  // InfluxDB keeps the name "time" for the timestamp.
  const own = Object.entries(figures).filter(([name]) => name !== 'time' && !(name in tags));
  return {
    measurement: measurementOf(type),
    tags,
    timestamp: timestampOf(resultTime(result)),
    fields: fieldsOf(Object.fromEntries(own.map(([name, value]) => [snakeCase(name), value]))),
  };
}

/** Less those that are unknown, or not single values. */
function fieldsOf(figures: Record<string, unknown>): IPoint['fields'] {
  const fields: NonNullable<IPoint['fields']> = {};
  for (const name in figures) {
    if (figures[name] !== undefined && typeof figures[name] !== 'object') fields[name] = figures[name];
  }
  return fields;
}

export function measurementOf(type: ResultType): string {
  return type.replace('-', '_');
}
