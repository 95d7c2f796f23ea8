// Every path of the API, with its parameters and the type of its answer. `npm run schemas` makes OpenAPI of this table.
import * as z from 'zod';
import type { RefusedRecords, RejectedMessages } from '../model/api.ts';
import { resultFiles } from '../model/result-files.ts';
import type { ResultType } from '../model/results.ts';
import { acknowledge, latestAlerts, MOST_ALERTS } from './alerts.ts';
import { flowOf } from './flow.ts';
import { download, history } from './history.ts';
import { count, flag, LIMIT, time } from './query.ts';
import { json, type Reply } from './reply.ts';
import { latestTransects, type Sources, sensorSummaries, siteSummary } from './summaries.ts';

const MOST_DEAD_LETTERS = 100;
const LONGEST_NAME = 64;

/** By the last part of their paths, with the names of their types. */
const COLLECTIONS: Readonly<Record<string, readonly [ResultType, string]>> = {
  surface: ['surface', 'SurfaceRecord'],
  previews: ['preview', 'PreviewRecord'],
  forecasts: ['forecast', 'ForecastRecord'],
  segments: ['segment', 'SegmentRecord'],
  waves: ['wave', 'WaveRecord'],
  'sea-state': ['sea-state', 'SeaStateRecord'],
  status: ['status', 'StatusRecord'],
  alerts: ['alert', 'AlertRecord'],
  arming: ['arming', 'ArmingRecord'],
};

export interface Route<Parameters extends z.ZodObject = z.ZodObject> {
  readonly method: 'GET' | 'POST';
  /** `{sensor}` stands for a sensor's id. */
  readonly path: string;
  readonly summary: string;
  /** Those in the query of a GET, or in the JSON body of a POST. */
  readonly parameters: Parameters;
  /** A type of the model, as TypeScript writes it, or else the media type of a file. */
  readonly gives: { readonly json: string } | { readonly file: string };
  answer(sources: Sources, parameters: z.output<Parameters>, sensor: string): Reply;
}

function get<Shape extends z.ZodRawShape>(
  path: string,
  { summary, query, gives }: { summary: string; query: Shape; gives: string },
  find: (sources: Sources, parameters: z.output<z.ZodObject<Shape>>, sensor: string) => unknown,
): Route<z.ZodObject<Shape>> {
  const answer: Route<z.ZodObject<Shape>>['answer'] = (...request) => json(200, find(...request));
  return { method: 'GET', path, summary, parameters: z.object(query), gives: { json: gives }, answer };
}

const SPAN = { from: time('The start of the span.'), to: time('The end of the span.') };
const SERIES = {
  ...SPAN,
  every: z.coerce
    .number({ error: 'must be a number of seconds' })
    .positive('must be a number of seconds above 0')
    .optional()
    .describe('Merges the points of each so many seconds into one, which has their greatest heights and levels.'),
};
const DEAD_LETTERS = { limit: count(MOST_DEAD_LETTERS, MOST_DEAD_LETTERS).describe('The most that are listed.') };

function seriesRoute(name: 'heights' | 'levels', summary: string, gives: string): Route {
  return get(`/api/sensors/{sensor}/${name}`, { summary, query: SERIES, gives }, ({ store }, query, sensor) => {
    const { from = -Infinity, to = Infinity, every } = query;
    return store.series[name](sensor, { from, to, every: every && 1000 * every });
  });
}

const recordRoutes = Object.entries(COLLECTIONS).map(([name, [type, typeName]]) => {
  const summary = `A sensor's ${type} records, oldest first. They are the newest unless "from" is given.`;
  const query = {
    after: time('Gives the newest records that end after this time.'),
    from: time('Gives the oldest records from this time on. To page, ask again from just after the last.'),
    to: time('Gives no record that ends after this time.'),
    limit: count(LIMIT.usual, LIMIT.greatest).describe('The most records that are given.'),
  };
  return get(`/api/sensors/{sensor}/${name}`, { summary, query, gives: `${typeName}[]` }, ({ store }, asked, sensor) =>
    history(store, { ...asked, sensor, type }),
  );
});

const downloadRoutes = resultFiles(true).map((file): Route<z.ZodObject<typeof SPAN>> => {
  const mediaType = file.name.endsWith('.csv') ? 'text/csv' : 'application/jsonl';
  return {
    method: 'GET',
    path: `/api/sensors/{sensor}/${file.name}`,
    summary: `A whole span, as the ${file.name} that the command "process" writes.`,
    parameters: z.object(SPAN),
    gives: { file: mediaType },
    answer: ({ store }, span, sensor) => ({
      status: 200,
      type: mediaType,
      headers: { 'content-disposition': `attachment; filename="${sensor}-${file.name}"` },
      body: download(store, { ...span, sensor, type: file.type }, file),
    }),
  };
});

const acknowledgementSchema = z.object(
  {
    alertIds: z
      .array(z.string('must be text'), 'must be a list of the alertId of each alert')
      .min(1, 'must name an alert')
      .max(LIMIT.greatest, `must name at most ${LIMIT.greatest} alerts`),
    by: z
      .string('must be text')
      .trim()
      .max(LONGEST_NAME, `must have at most ${LONGEST_NAME} characters`)
      .optional()
      .describe('The name of the person who has seen them.'),
  },
  'must be an object with "alertIds"',
);

const acknowledgementRoute: Route<typeof acknowledgementSchema> = {
  method: 'POST',
  path: '/api/acknowledgements',
  summary: 'Stores that a person has seen some alerts. It clears none of them, and holds back no notification.',
  parameters: acknowledgementSchema,
  gives: { json: 'Acknowledged' },
  answer: (sources, { alertIds, by }) => json(200, acknowledge(sources, alertIds, by || null)),
};

export const ROUTES: readonly Route[] = [
  get(
    '/api/site',
    { summary: "The server's time, its faults and its broker.", query: {}, gives: 'SiteSummary' },
    siteSummary,
  ),
  get('/api/sensors', { summary: 'Each sensor at a glance.', query: {}, gives: 'SensorSummary[]' }, sensorSummaries),
  ...recordRoutes,
  ...downloadRoutes,
  seriesRoute('heights', "The wave heights and the peak period of a sensor's sea states.", 'HeightsPoint[]'),
  seriesRoute('levels', 'The mean depth and level at a sensor, which show the tide.', 'LevelPoint[]'),
  get(
    '/api/sensors/{sensor}/flow',
    {
      summary: 'The latest solved segment, with the velocities inside it.',
      query: { at: time('Gives the segment at this time instead.') },
      gives: 'Flow | null',
    },
    ({ store }, { at }, sensor) => flowOf(store, sensor, at),
  ),
  get(
    '/api/alerts',
    {
      summary: `The latest ${MOST_ALERTS} alerts or fewer, and all that are open. Each is in its last state, the newest first.`,
      query: {
        sensor: z.string().optional().describe("Gives only this sensor's."),
        retracted: flag('If false, retracted alerts are left out.'),
        units: z.enum(['m', 'ft'], 'must be m or ft').default('m').describe('Of the lengths in "summary" alone.'),
      },
      gives: 'ShownAlert[]',
    },
    ({ store }, query) => latestAlerts(store, query),
  ),
  acknowledgementRoute,
  get(
    '/api/transects',
    { summary: 'The sea along each line of sensors.', query: {}, gives: 'NamedTransect[]' },
    latestTransects,
  ),
  get(
    '/api/rejected',
    { summary: 'Messages that could not be read.', query: DEAD_LETTERS, gives: 'RejectedMessages' },
    ({ store }, { limit }): RejectedMessages => store.deadLetters.messages(limit),
  ),
  get(
    '/api/refused',
    { summary: 'Records that a sink refused.', query: DEAD_LETTERS, gives: 'RefusedRecords' },
    ({ store }, { limit }): RefusedRecords => store.deadLetters.records(limit),
  ),
];
