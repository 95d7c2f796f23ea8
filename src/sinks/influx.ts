import type { RequestOptions } from 'node:https';
import { escape as escapes, InfluxDB } from 'influx';
import { messageOf } from '../model/errors.ts';
import { REVISED_TYPES, type Result, type RevisionRecord } from '../model/results.ts';
import { measurementOf, pointsOf, timestampOf } from './influx-points.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** The batch size that InfluxDB recommends. */
const MAX_POINTS_PER_WRITE = 5000;
/** In ms. */
const REQUEST_TIMEOUT = 20_000;
/** HTTP statuses that blame the points: malformed or of another type, too large, and beyond the retention. */
const REFUSALS = new Set([400, 413, 422]);

export interface InfluxSettings {
  readonly url: string;
  readonly database: string;
  readonly username?: string;
  readonly password?: string;
  /** For InfluxDB 2 and 3, which take it as the password on their 1.x routes. */
  readonly token?: string;
  readonly tls?: Pick<RequestOptions, 'ca' | 'cert' | 'key'>;
}

/** No tag can change on a replay, so a record that is delivered again overwrites its own points. */
export class InfluxSink implements Sink {
  readonly name = 'influx';

  constructor(private readonly settings: InfluxSettings) {}

  async probe(): Promise<void> {
    await this.newClient().getDatabaseNames();
  }

  async connect(): Promise<SinkConnection> {
    const client = this.newClient();
    const { database, token } = this.settings;
    // InfluxDB 2 has buckets that its users make, and 3 makes a database at the first write.
    if (!token && !(await client.getDatabaseNames()).includes(database)) await client.createDatabase(database);

    return {
      write: async (results) => {
        let from = 0;
        for (const [i, result] of results.entries()) {
          if (result.type !== 'revision') continue;
          await writePoints(client, results.slice(from, i));
          await withdraw(client, result);
          from = i;
        }
        await writePoints(client, results.slice(from));
      },
      // The client holds no connection between requests.
      close: () => Promise.resolve(),
    };
  }

  /** A client shuns its host for a while after a failure, so each attempt gets a new one. */
  private newClient(): InfluxDB {
    const { database, username, password, token, tls } = this.settings;
    const url = new URL(this.settings.url);
    const secure = url.protocol === 'https:';
    return new InfluxDB({
      protocol: secure ? 'https' : 'http',
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port) || (secure ? 443 : 80),
      path: url.pathname.replace(/\/$/, ''),
      database,
      username: username ?? (token ? 'crestline' : decodeURIComponent(url.username)),
      password: token ?? password ?? decodeURIComponent(url.password),
      options: tls,
      pool: { maxRetries: 0, requestTimeout: REQUEST_TIMEOUT },
    });
  }
}

async function writePoints(client: InfluxDB, results: readonly Result[]): Promise<void> {
  const points = results.flatMap(pointsOf);
  for (let from = 0; from < points.length; from += MAX_POINTS_PER_WRITE) {
    await client.writePoints(points.slice(from, from + MAX_POINTS_PER_WRITE), { precision: 'n' }).catch((error) => {
      throw REFUSALS.has(error?.res?.statusCode) ? new Refusal(messageOf(error).trim()) : error;
    });
  }
}

/** A wave that is found again may lie at another time, and so would not overwrite its old point. */
async function withdraw(client: InfluxDB, { sensor, start, end }: RevisionRecord): Promise<void> {
  const span = `time >= ${timestampOf(start)} AND time <= ${timestampOf(end)}`;
  const measurements = `/^(${REVISED_TYPES.map(measurementOf).join('|')})$/`;
  await client
    .query(`DELETE FROM ${measurements} WHERE sensor = ${escapes.stringLit(sensor)} AND ${span}`, { method: 'POST' })
    .catch((error) => {
      // The server has answered that it will not, as InfluxDB 3 does.
      const isAnswer = error?.res?.statusCode < 500 || /^Error from InfluxDB/.test(messageOf(error));
      throw isAnswer ? new Refusal(`the old points could not be deleted: ${messageOf(error).trim()}`) : error;
    });
}
