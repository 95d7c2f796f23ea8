import type { SurfaceRecord } from '../records/results.ts';
import type { SensorSummary } from '../records/summary.ts';
import type { Store } from '../store/store.ts';

/** A few minutes of an ordinary sensor. */
const MAX_SURFACE_RECORDS = 10;
const MAX_REJECTIONS = 100;
const SHOWN_PAYLOAD_BYTES = 500;

export function sensorSummaries(store: Store): SensorSummary[] {
  return store.sensors().map(({ sensor, flushed }) => {
    const latest = store.results.latest(sensor, 'segment');
    if (!latest) return { sensor, silent: flushed, segment: null };
    const { profile, ...segment } = latest;
    return { sensor, silent: flushed, segment };
  });
}

export function recentSurface(store: Store, sensor: string, after: number): SurfaceRecord[] {
  return store.results.since(sensor, 'surface', after, MAX_SURFACE_RECORDS);
}

export function recentRejections(store: Store): unknown {
  const { count, rejections } = store.rejections.latest(MAX_REJECTIONS);
  const decoder = new TextDecoder();
  const latest = rejections.map((rejection) => ({
    ...rejection,
    payload: decoder.decode(rejection.payload.subarray(0, SHOWN_PAYLOAD_BYTES)),
  }));
  return { count, latest };
}
