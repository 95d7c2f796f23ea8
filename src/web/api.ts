// Finds a request's route, reads its parameters, and tells the caller what looks wrong with them.
import type * as z from 'zod';
import { SELF } from '../model/alert.ts';
import { doubtsAboutTimes } from './query.ts';
import { ApiFault, type Reply } from './reply.ts';
import { ROUTES, type Route } from './routes.ts';
import type { Sources } from './summaries.ts';

export const WARNING_HEADER = 'Crestline-Warning';
const SENSOR_IN_PATH = /(?<=^\/api\/sensors\/)[\w.-]+(?=\/)/;
/** In characters. Proxies refuse a long header. */
const LONGEST_WARNING = 1000;

export interface ApiRequest {
  readonly method: Route['method'];
  readonly path: string;
  readonly query: URLSearchParams;
  readonly readBody: () => Promise<unknown>;
}

/** Throws an ApiFault for a request that has no answer. */
export async function answerApi(sources: Sources, { method, path, query, readBody }: ApiRequest): Promise<Reply> {
  const sensor = SENSOR_IN_PATH.exec(path)?.[0];
  const pattern = path.replace(SENSOR_IN_PATH, '{sensor}');
  const route = ROUTES.find((one) => one.path === pattern && (sensor || !pattern.includes('{')));
  if (!route) throw new ApiFault(404, 'There is nothing at this path. /api/openapi.json lists those of the API.');
  if (route.method !== method) throw new ApiFault(405, `This path takes ${route.method}.`, { allow: route.method });
  if (method === 'POST') return route.answer(sources, parse(route.parameters, await readBody()), '');

  // Of a name that is repeated the first value counts, and an empty one is as good as none.
  const given = Object.fromEntries([...query].reverse().filter(([, value]) => value !== ''));
  const parameters = parse(route.parameters, given);
  const ofSensor = doubtsAboutSensor(sources, sensor ?? parameters.sensor);
  const doubts = [...ofSensor, ...doubtsAboutNames(route, given), ...doubtsAboutTimes(parameters)].join(' ');
  if (doubts && given.strict === 'true') throw new ApiFault(ofSensor.length > 0 ? 404 : 400, doubts);

  // Programs rely on such a request having an answer, so unless they ask for an error, only a header tells of it.
  const reply = route.answer(sources, parameters, sensor ?? '');
  const warning = doubts.replace(/[^ -~]/g, '?').slice(0, LONGEST_WARNING);
  return doubts ? { ...reply, headers: { ...reply.headers, [WARNING_HEADER]: warning } } : reply;
}

function parse(schema: z.ZodObject, given: unknown): Record<string, unknown> {
  const { data, error } = schema.safeParse(given);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new ApiFault(400, `${path.length > 0 ? `"${path.join('.')}"` : 'The body'} ${message}.`);
}

function doubtsAboutSensor({ store, sensors }: Sources, sensor: unknown): string[] {
  if (typeof sensor !== 'string' || sensor === SELF) return [];
  // The list is slow to make, and is needed only for a sensor that has never reported.
  const isKnown = store.progress.sensor(sensor).seq > 0 || sensors().some((one) => one.sensor === sensor);
  return isKnown ? [] : [`No sensor has the id "${sensor}". /api/sensors lists them.`];
}

function doubtsAboutNames({ parameters }: Route, given: Readonly<Record<string, string>>): string[] {
  const known = [...Object.keys(parameters.shape), 'strict'];
  const unknown = Object.keys(given).filter((name) => !known.includes(name));
  return unknown.map((name) => `"${name}" is ignored. This path takes ${known.join(', ')}.`);
}
