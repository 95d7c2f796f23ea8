import { InputError } from '../records/errors.ts';
import type { SensorSummary } from '../records/summary.ts';
import type { Store } from '../store/store.ts';
import { json, type Reply } from './reply.ts';

const SURFACE_PATH = /^\/api\/sensors\/([\w.-]+)\/surface$/;
/** A few minutes of an ordinary sensor. */
const MAX_SURFACE_RECORDS = 10;
const MAX_REJECTIONS = 100;

/** Undefined if the path is not the API's. Throws an InputError for a faulty query. */
export function answerApi(store: Store, path: string, query: URLSearchParams): Reply | undefined {
  if (path === '/api/sensors') return json(200, sensorSummaries(store));
  if (path === '/api/rejected') return json(200, store.rejections.messages(MAX_REJECTIONS));
  if (path === '/api/refused') return json(200, store.rejections.records(MAX_REJECTIONS));

  const sensor = SURFACE_PATH.exec(path)?.[1];
  if (!sensor) return undefined;
  const after = Number(query.get('after') ?? 0);
  if (!Number.isFinite(after)) throw new InputError('"after" must be milliseconds since 1970.');
  return json(200, store.results.latest(sensor, 'surface', { after, limit: MAX_SURFACE_RECORDS }));
}

function sensorSummaries({ progress, results }: Store): SensorSummary[] {
  return progress.sensors().map(({ sensor, flushed }) => {
    const [status = null] = results.latest(sensor, 'status');
    const [segment = null] = results.latest(sensor, 'segment').map(({ profile, ...figures }) => figures);
    return { sensor, silent: flushed, status, segment };
  });
}
