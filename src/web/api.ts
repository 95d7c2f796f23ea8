import { group } from 'd3-array';
import { alertSummary } from '../model/alert.ts';
import type { NamedTransect, SensorCondition, SensorSummary, ShownAlert } from '../model/api.ts';
import { InputError } from '../model/errors.ts';
import type { ResultType } from '../model/results.ts';
import { lineStateOf, transectsOf } from '../model/transect.ts';
import type { Store } from '../store/store.ts';
import { flowOf } from './flow.ts';
import { download, history } from './history.ts';
import { json, type Reply } from './reply.ts';

const SENSOR_PATH = /^\/api\/sensors\/([\w.-]+)\/([\w-]+)(\.csv|\.jsonl)?$/;
const COLLECTIONS: ReadonlyMap<string, ResultType> = new Map([
  ['surface', 'surface'],
  ['previews', 'preview'],
  ['forecasts', 'forecast'],
  ['segments', 'segment'],
  ['waves', 'wave'],
  ['sea-state', 'sea-state'],
  ['status', 'status'],
  ['alerts', 'alert'],
  ['arming', 'arming'],
]);
const MAX_LISTED = 100;

export interface Sources {
  readonly store: Store;
  readonly sensors: () => readonly SensorCondition[];
  readonly placeOf: (sensor: string) => SensorSummary['place'] | undefined;
  readonly arrayOf: (sensor: string) => string | undefined;
  /** Whether the readings are the demo's. */
  readonly simulated: boolean;
}

/** Undefined if the path is not the API's. Throws an InputError for a faulty query. */
export function answerApi(sources: Sources, path: string, query: URLSearchParams): Reply | undefined {
  const { store, simulated } = sources;
  if (path === '/api/site') return json(200, { simulated, time: Date.now() });
  if (path === '/api/sensors') return json(200, sensorSummaries(sources));
  if (path === '/api/alerts') return json(200, latestAlerts(store, query.get('sensor')));
  if (path === '/api/transects') return json(200, latestTransects(sources));
  if (path === '/api/rejected') return json(200, store.deadLetters.messages(MAX_LISTED));
  if (path === '/api/refused') return json(200, store.deadLetters.records(MAX_LISTED));

  const [, sensor, name, extension] = SENSOR_PATH.exec(path) ?? [];
  const [after, from, to] = ['after', 'from', 'to'].map((key) => timeIn(query, key));
  if (name === 'flow') return json(200, flowOf(store, sensor, timeIn(query, 'at')));
  if (name === 'heights') return json(200, store.results.heights(sensor, from ?? -Infinity, to ?? Infinity));
  const type = COLLECTIONS.get(name);
  if (!type) return undefined;
  const span = { sensor, type, after, from, to };
  return extension ? download(store, span, name + extension) : json(200, history(store, span, query.get('limit')));
}

function timeIn(query: URLSearchParams, key: string): number | undefined {
  const text = query.get(key);
  if (!text) return undefined;
  const isDate = /^\d{4}-\d\d-\d\d(T.*(Z|[+-]\d\d:\d\d))?$/.test(text);
  const time = isDate ? Date.parse(text) : Number(text);
  if (!Number.isFinite(time))
    throw new InputError(`"${key}" must be milliseconds since 1970, or a date such as 2026-01-05T12:00Z.`);
  return time;
}

function sensorSummaries({ store: { results }, sensors, placeOf }: Sources): SensorSummary[] {
  return sensors().map(({ sensor, silent, status, rules }) => {
    const [segment = null] = results.latest(sensor, 'segment').map(({ profile, ...figures }) => figures);
    const [seaState = null] = results
      .latest(sensor, 'sea-state')
      .map(({ spectrum, directionalSpectrum, ...figures }) => figures);
    const newest = results.latestTime(sensor, 'surface') ?? null;
    const newestPreview = results.latestTime(sensor, 'preview') ?? null;
    const [forecast = null] = results
      .latest(sensor, 'forecast')
      .map(({ source, seenUntil, skill }) => ({ source, seenUntil, skill }));
    return {
      sensor,
      silent,
      newest,
      newestPreview,
      forecast,
      place: placeOf(sensor) ?? null,
      status,
      segment,
      seaState,
      rules,
    };
  });
}

/** For each line: the newest that has as many of its sensors as any of the last few. */
function latestTransects({ store: { results }, sensors, arrayOf }: Sources): NamedTransect[] {
  const arrays = group(sensors(), ({ sensor }) => arrayOf(sensor));
  return [...arrays].flatMap(([array, members]) => {
    if (array === undefined) return [];
    const states = members.flatMap(({ sensor }) => results.latest(sensor, 'sea-state', { limit: 2 }));
    const transects = transectsOf(states.flatMap(lineStateOf));
    const most = Math.max(...transects.map(({ stations }) => stations.length));
    const latest = transects.findLast(({ stations }) => stations.length === most);
    return latest ? { array, ...latest } : [];
  });
}

/** Each in its last state, the newest first. */
function latestAlerts({ results }: Store, sensor: string | null): ShownAlert[] {
  const records = sensor ? results.latest(sensor, 'alert', { limit: MAX_LISTED }) : results.latestAlerts(MAX_LISTED);
  const progress = ['expected', 'early', 'retracted', 'confirmed', 'cleared'];
  const ordered = records.sort((a, b) => progress.indexOf(a.state) - progress.indexOf(b.state));
  const last = new Map(ordered.map((alert) => [alert.alertId, { ...alert, summary: alertSummary(alert) }]));
  return [...last.values()].sort((a, b) => b.time - a.time);
}
