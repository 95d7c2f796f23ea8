import { escape as escapes } from 'influx';
import { messageOf } from '../model/errors.ts';
import { isShortLived, REVISED_TYPES, type Result, type RevisionRecord } from '../model/results.ts';
import { InfluxClient, InfluxError, type InfluxSettings } from './influx-client.ts';
import { measurementOf, pointsOf, timestampOf } from './influx-points.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** The batch size that InfluxDB recommends. */
const MAX_POINTS_PER_WRITE = 5000;
/** HTTP statuses that blame the points: malformed or of another type, too large, and beyond the retention. */
const REFUSALS = new Set([400, 413, 422]);
/** InfluxDB 3 Core holds so many databases, beside its own `_internal`. */
const CORE_DATABASES = 5;
/** How InfluxDB 2 and 3 refuse a write that has no points, after they have found the login and the database good. */
const EMPTY_WRITE = /empty|requires points/i;
/** Previews and forecasts are of the present only. The times are in ms. */
const SHORT_LIVED = { types: ['preview', 'forecast'], keptFor: 3_600_000, deletedEvery: 600_000 };

/** No tag can change on a replay, so a record that is delivered again overwrites its own points. */
export class InfluxSink implements Sink {
  readonly name = 'influx';
  private lastExpiry = -Infinity;

  constructor(private readonly settings: InfluxSettings) {}

  async probe(remark: (text: string) => void): Promise<void> {
    const client = new InfluxClient(this.settings);
    try {
      const server = await client.version();
      if (server) remark(`InfluxDB ${server.version}`);
      if (await this.proveWriting(client)) remark(`The database ${this.settings.database} will be created.`);
      if (server?.build === 'Core') await this.proveRoomForDatabase(client);
    } catch (error) {
      throw this.withRemedy(error);
    } finally {
      client.close();
    }
  }

  async connect(): Promise<SinkConnection> {
    const client = new InfluxClient(this.settings);
    const explained = (error: unknown): never => {
      throw this.withRemedy(error);
    };
    await this.createIfMissing(client).catch(explained);
    return {
      takes: (result) => result.type === 'surface' || pointsOf(result).length > 0,
      write: async (results) => {
        await write(client, results).catch(explained);
        if (results.some(({ type }) => isShortLived(type))) await this.expireShortLived(client);
      },
      close: () => Promise.resolve(client.close()),
    };
  }

  /** A server that will not delete keeps them for as long as its own retention says. */
  private async expireShortLived(client: InfluxClient): Promise<void> {
    const { types, keptFor, deletedEvery } = SHORT_LIVED;
    if (performance.now() < this.lastExpiry + deletedEvery) return;
    this.lastExpiry = performance.now();
    const query = `DELETE FROM /^(${types.join('|')})$/ WHERE time < ${timestampOf(Date.now() - keptFor)}`;
    await client.execute(query).catch(() => undefined);
  }

  /** InfluxDB 2 has buckets that its users make, and 3 makes a database at the first write. So this is for 1. */
  private async createIfMissing(client: InfluxClient): Promise<void> {
    if (isMissingDatabase(await tryEmptyWrite(client))) {
      await client.request((influx) => influx.createDatabase(this.settings.database));
    }
  }

  /** Gives whether the database has yet to be created. */
  private async proveWriting(client: InfluxClient): Promise<boolean> {
    const refusal = await tryEmptyWrite(client);
    if (isMissingDatabase(refusal)) {
      // Only an administrator may list the users, or create a database.
      await client.request((influx) => influx.getUsers());
      return true;
    }
    if (refusal && !EMPTY_WRITE.test(refusal.reason)) throw refusal;
    return false;
  }

  private async proveRoomForDatabase(client: InfluxClient): Promise<void> {
    const { database } = this.settings;
    const names = (await client.request((influx) => influx.getDatabaseNames())).filter((name) => name !== '_internal');
    if (!names.includes(database) && names.length >= CORE_DATABASES) {
      throw new InfluxError(422, `a new database would exceed its limit, as it has ${names.join(', ')}`);
    }
  }

  private withRemedy(error: unknown): Error {
    const remedy = this.remedyFor(error);
    const message = remedy ? `${messageOf(error)}. ${remedy}` : messageOf(error);
    const isRefusal = error instanceof Refusal || (error instanceof InfluxError && REFUSALS.has(error.status));
    return isRefusal && !remedy ? new Refusal(message) : new Error(message);
  }

  /** Undefined unless the fault is known to lie in the server or the settings. */
  private remedyFor(error: unknown): string | undefined {
    const { database } = this.settings;
    const { status, reason = messageOf(error) } = error instanceof InfluxError ? error : ({} as Partial<InfluxError>);
    if (/HTTP request.* HTTPS/i.test(reason)) return 'Start sinks.influx.url with https';
    if (/exceed.* limit/.test(reason) && /database/.test(reason)) return 'Delete one, or name one that it has';
    if (status === 401) return 'Check sinks.influx.username and password, or token for InfluxDB 2 and 3';
    if (status === 403) return `Create the database ${database}, and give this login the right to write to it`;
    if (status === 404 && /dbrp|bucket/.test(reason))
      return `Create a bucket named ${database}, which the token may write`;
    if (status !== undefined) return status === 404 || status < 400 ? 'Check sinks.influx.url' : undefined;
    if (/wrong version number/.test(reason)) return 'Start sinks.influx.url with http';
    return /certificate/.test(reason) ? 'Check sinks.influx.tls' : undefined;
  }
}

/** A write of no points meets the same checks of the login and the database as any other. Gives its 400 or 404. */
async function tryEmptyWrite(client: InfluxClient): Promise<InfluxError | undefined> {
  try {
    await client.request((influx) => influx.writePoints([]));
    return undefined;
  } catch (error) {
    if (isMissingDatabase(error) || (error instanceof InfluxError && error.status === 400)) return error as InfluxError;
    throw error;
  }
}

function isMissingDatabase(error: unknown): boolean {
  return error instanceof InfluxError && error.status === 404 && /database not found/.test(error.reason);
}

async function write(client: InfluxClient, results: readonly Result[]): Promise<void> {
  let from = 0;
  for (const [i, result] of results.entries()) {
    if (result.type !== 'revision') continue;
    await writePoints(client, results.slice(from, i));
    await withdraw(client, result);
    from = i;
  }
  await writePoints(client, results.slice(from));
}

async function writePoints(client: InfluxClient, results: readonly Result[]): Promise<void> {
  const points = results.flatMap(pointsOf);
  for (let from = 0; from < points.length; from += MAX_POINTS_PER_WRITE) {
    await client.request((influx) => influx.writePoints(points.slice(from, from + MAX_POINTS_PER_WRITE)));
  }
}

/** A wave that is found again may lie at another time, and so would not overwrite its old point. */
async function withdraw(client: InfluxClient, { sensor, start, end }: RevisionRecord): Promise<void> {
  const span = `time >= ${timestampOf(start)} AND time <= ${timestampOf(end)}`;
  const measurements = `/^(${REVISED_TYPES.map(measurementOf).join('|')})$/`;
  const query = `DELETE FROM ${measurements} WHERE sensor = ${escapes.stringLit(sensor)} AND ${span}`;
  await client.execute(query).catch((error: unknown) => {
    // InfluxDB 3 has no DELETE, and says so under several statuses.
    const isAnswer = error instanceof InfluxError && (error.status < 500 || /implemented|support/i.test(error.reason));
    throw isAnswer ? new Refusal(`the old points could not be deleted, as ${error.message}`) : error;
  });
}
