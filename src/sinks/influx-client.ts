// The influx client, mended where it disagrees with the servers and the networks that users have.
import { type ClientRequest, Agent as HttpAgent, type IncomingMessage } from 'node:http';
import { Agent as HttpsAgent, type RequestOptions } from 'node:https';
import { InfluxDB } from 'influx';
import { messageOf } from '../model/errors.ts';
import { excerptOf, LONGEST_REPLY } from './reply.ts';

/** In ms. */
const REQUEST_TIMEOUT = 20_000;

export interface InfluxSettings {
  readonly url: string;
  readonly database: string;
  readonly username?: string;
  readonly password?: string;
  /** For InfluxDB 2 and 3, which take it as the password on their 1.x routes. */
  readonly token?: string;
  readonly tls?: Pick<RequestOptions, 'ca' | 'cert' | 'key'>;
}

/** The server, or a proxy before it, has answered that it will not. */
export class InfluxError extends Error {
  constructor(
    readonly status: number,
    readonly reason: string,
  ) {
    super(`it answered ${status}${reason && `: ${reason}`}`);
  }
}

interface Reply {
  readonly response: IncomingMessage;
  body: string;
}

/** Node calls this for each request, and leaves it out of its types. */
interface Dispatcher {
  addRequest(request: ClientRequest, options: unknown): void;
}

/** One request at a time to one server. */
export class InfluxClient {
  private readonly agent: HttpAgent;
  private lastReply: Reply | undefined;

  constructor(private readonly settings: InfluxSettings) {
    this.agent = new (new URL(settings.url).protocol === 'https:' ? HttpsAgent : HttpAgent)();
    // The client throws away the headers of a reply, and the body of a 5xx, which has the server's reason.
    const dispatcher = this.agent as HttpAgent & Dispatcher;
    const addRequest = dispatcher.addRequest.bind(dispatcher);
    dispatcher.addRequest = (request, options) => {
      request.once('response', (response) => this.keep(response));
      addRequest(request, options);
    };
  }

  /** Throws an InfluxError if the server refuses, and a plain one if it cannot be reached. */
  async request<Value>(send: (client: InfluxDB) => Promise<Value>): Promise<Value> {
    this.lastReply = undefined;
    try {
      return await send(this.newClient());
    } catch (error) {
      const reply = this.lastReply as Reply | undefined;
      if (reply) throw new InfluxError(reply.response.statusCode ?? 0, reasonIn(reply.body));
      throw new Error(messageOf(error));
    }
  }

  /** For a statement that gives no rows. InfluxDB 2 answers one with `{}`, at which the client's own `query` throws. */
  execute(statement: string): Promise<void> {
    return this.request(async (client) => {
      const { results } = await client.queryRaw(statement, { method: 'POST' });
      if (results?.[0]?.error) throw new Error(results[0].error);
    });
  }

  /** Such as `1.8.10` and `OSS`. Undefined where the route is closed, or the server is another kind. */
  async version(): Promise<{ readonly version: string; readonly build: string } | undefined> {
    const path = `${this.path}/ping`;
    // The client's own ping leaves out the URL's path, and hides why it failed.
    await this.request(() => this.newClient({ path, method: 'GET' }).writePoints([])).catch(() => undefined);
    const { response, body = '' } = this.lastReply ?? {};
    const version = response?.headers['x-influxdb-version'] ?? /"version":\s*"([^"]+)"/.exec(body)?.[1];
    const build = String(response?.headers['x-influxdb-build'] ?? '');
    return version ? { version: String(version).replace(/^v/, ''), build } : undefined;
  }

  close(): void {
    this.agent.destroy();
  }

  private get path(): string {
    return new URL(this.settings.url).pathname.replace(/\/$/, '');
  }

  private keep(response: IncomingMessage): void {
    const reply = { response, body: '' };
    this.lastReply = reply;
    response.on('data', (chunk) => {
      if (reply.body.length < LONGEST_REPLY) reply.body += chunk;
    });
  }

  /** A client shuns its host for a while after a failure, so each request gets a new one. */
  private newClient(overrides: RequestOptions = {}): InfluxDB {
    const { database, username, password, token, tls } = this.settings;
    const url = new URL(this.settings.url);
    const secure = url.protocol === 'https:';
    const port = Number(url.port) || (secure ? 443 : 80);
    const user = username ?? (token ? 'crestline' : decodeURIComponent(url.username));
    const secret = token ?? password ?? decodeURIComponent(url.password);
    const login =
      user || secret ? { authorization: `Basic ${Buffer.from(`${user}:${secret}`).toString('base64')}` } : {};
    return new InfluxDB({
      protocol: secure ? 'https' : 'http',
      host: url.hostname,
      path: this.path,
      database,
      // Otherwise it signs in as root, or with an empty name, where no login was given.
      username: null as never,
      // It would parse the address from a URL of its own making, and lose an IPv6 host and a default port.
      options: {
        ...tls,
        agent: this.agent,
        hostname: url.hostname.replace(/^\[|\]$/g, ''),
        port,
        headers: login,
        ...overrides,
      },
      pool: { maxRetries: 0, requestTimeout: REQUEST_TIMEOUT },
    });
  }
}

/** InfluxDB 1 and 3 give their reason under `error`, and 2 under `message`. A proxy gives text or HTML. */
function reasonIn(body: string): string {
  try {
    const { error, message, results, data } = JSON.parse(body);
    const detail = [data].flat()[0]?.error_message;
    return excerptOf([error ?? message ?? results?.[0]?.error ?? body, detail].filter(Boolean).join(': '));
  } catch {
    return excerptOf(body);
  }
}
