import type { Flow } from '../model/api.ts';
import { QUALITY } from '../model/quality.ts';
import type { SegmentRecord } from '../model/results.ts';
import { computeWave } from '../solver/index.ts';
import type { Store } from '../store/store.ts';

/** Enough for a picture. */
const TOLERANCE = 1e-4;
const POINTS = { across: 19, down: 8 };
/** The latest wave that was solved is among so many, and a crest is within this many ms of its segment's peak. */
const LOOK_BACK = 10;
const NEAR = 3000;

/** Several people may watch one wave. */
let last: Flow | undefined;

/** Of the latest wave that was solved, or of the one at a time. Null if there is none. */
export function flowOf({ results }: Store, sensor: string, at: number | undefined): Flow | null {
  const segments = results.latest(sensor, 'segment', { until: (at ?? Infinity) + NEAR, limit: LOOK_BACK });
  const segment = segments.findLast(
    ({ converged, start, end }) => converged && (at === undefined || (start <= at && at <= end)),
  );
  if (!segment) return null;
  if (last?.segment.id !== segment.id || last.segment.revised !== segment.revised)
    last = { segment, velocities: velocitiesIn(segment) };
  return last;
}

/** None for a wave near the highest, which could take seconds that the readings need. */
function velocitiesIn({
  depth,
  height,
  wavelength,
  vorticity,
  celerity,
  quality,
  profile,
}: SegmentRecord): Flow['velocities'] {
  if (quality !== QUALITY.good || !height || !profile) return [];
  const size = wavelength ? { length: wavelength } : { solitary: true };
  const wave = computeWave({ depth, height, ...size, vorticity: vorticity ?? 0, tolerance: TOLERANCE });
  if (!wave.converged) return [];

  const width = 2 * Math.max(...profile.x);
  return Array.from({ length: POINTS.across * POINTS.down }).flatMap((_, i) => {
    const x = width * (((i % POINTS.across) + 0.5) / POINTS.across - 0.5);
    const y = ((depth + wave.crest) * (Math.floor(i / POINTS.across) + 0.5)) / POINTS.down - depth;
    const flow = wave.flowAt(wave.crestX + x, y);
    return flow ? { x, y, u: flow.u + (celerity ?? wave.celerity), v: flow.v } : [];
  });
}
