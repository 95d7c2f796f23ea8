import { InfluxDB, type IPoint } from 'influx';
import { snakeCase } from '../records/figures.ts';
import { type Result, resultTime, type SurfaceRecord } from '../records/results.ts';
import type { Sink, SinkConnection } from './sink.ts';

/** The batch size that InfluxDB recommends. */
const MAX_POINTS_PER_WRITE = 5000;
/** In ms. */
const REQUEST_TIMEOUT = 20_000;

export interface InfluxSettings {
  readonly url: string;
  readonly database: string;
  readonly username?: string;
  readonly password?: string;
}

/** The only tag is the sensor, so a record that is delivered again overwrites its own points. */
export class InfluxSink implements Sink {
  readonly name = 'influx';

  constructor(private readonly settings: InfluxSettings) {}

  async probe(): Promise<void> {
    await this.newClient().getDatabaseNames();
  }

  async connect(): Promise<SinkConnection> {
    const client = this.newClient();
    const { database } = this.settings;
    if (!(await client.getDatabaseNames()).includes(database)) await client.createDatabase(database);

    return {
      write: async (results) => {
        const points = results.flatMap(pointsOf);
        for (let from = 0; from < points.length; from += MAX_POINTS_PER_WRITE) {
          await client.writePoints(points.slice(from, from + MAX_POINTS_PER_WRITE), { precision: 'u' });
        }
      },
      // The client holds no connection between requests.
      close: () => Promise.resolve(),
    };
  }

  /** A client shuns its host for a while after a failure, so each attempt gets a new one. */
  private newClient(): InfluxDB {
    const { database, username, password } = this.settings;
    const url = new URL(this.settings.url);
    const secure = url.protocol === 'https:';
    return new InfluxDB({
      protocol: secure ? 'https' : 'http',
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port) || (secure ? 443 : 80),
      path: url.pathname.replace(/\/$/, ''),
      database,
      username: username ?? decodeURIComponent(url.username),
      password: password ?? decodeURIComponent(url.password),
      pool: { maxRetries: 0, requestTimeout: REQUEST_TIMEOUT },
    });
  }
}

/** Microseconds, since a double cannot hold a date in nanoseconds. */
function timestampOf(time: number): string {
  return String(Math.round(time * 1000));
}

function pointsOf(result: Result): IPoint[] {
  return result.type === 'surface' ? surfacePoints(result) : [pointOf(result)];
}

function surfacePoints({ sensor, time, eta, depth, method, quality }: SurfaceRecord): IPoint[] {
  return time.map((at, i) => ({
    measurement: 'surface',
    tags: { sensor },
    timestamp: timestampOf(at),
    fields: { eta: eta[i], depth: depth[i], method: method[i], quality: quality[i] },
  }));
}

/** A point holds a record's figures, less those that are null or not single values. */
function pointOf(result: Exclude<Result, SurfaceRecord>): IPoint {
  const { type, id, sensor, ...rest } = result;
  // InfluxDB keeps the name "time" for the timestamp.
  const { time, ...figures } = {
    time: undefined,
    ...rest,
    ...(result.type === 'wave' ? { crestTime: result.time } : {}),
  };
  const known = Object.entries(figures).filter(([, value]) => typeof value !== 'object');
  return {
    measurement: type.replace('-', '_'),
    tags: { sensor },
    timestamp: timestampOf(resultTime(result)),
    fields: Object.fromEntries(known.map(([name, value]) => [snakeCase(name), value])),
  };
}
