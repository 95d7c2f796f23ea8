import { createServer, type IncomingMessage, type Server } from 'node:http';
import { messageOf } from '../records/errors.ts';
import type { Store } from '../store/store.ts';
import { recentRejections, recentSurface, sensorSummaries } from './api.ts';
import { readAsset } from './assets.ts';

const SURFACE_PATH = /^\/api\/sensors\/([\w.-]+)\/surface$/;
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'self'",
  'x-content-type-options': 'nosniff',
};

export interface WebOptions {
  readonly store: Store;
  /** What is not ready, by the name of the part. */
  readonly problems: () => Record<string, string>;
}

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
}

function json(status: number, value: unknown): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

/** The page, its API, `/health` and `/ready`. */
export function createWebServer(options: WebOptions): Server {
  return createServer(async (request, response) => {
    const reply = await answer(request, options).catch((error: unknown) => json(500, { error: messageOf(error) }));
    response.writeHead(reply.status, { ...HEADERS, 'content-type': reply.type }).end(reply.body);
  });
}

async function answer({ method, url = '/' }: IncomingMessage, { store, problems }: WebOptions): Promise<Reply> {
  if (method !== 'GET' && method !== 'HEAD') return json(405, { error: 'Only GET is served.' });
  const [path, query] = url.split('?');

  if (path === '/health') return json(200, { alive: true });
  if (path === '/ready') {
    const found = problems();
    const ready = Object.keys(found).length === 0;
    return json(ready ? 200 : 503, { ready, problems: found });
  }
  if (path === '/api/sensors') return json(200, sensorSummaries(store));
  if (path === '/api/rejected') return json(200, recentRejections(store));

  const sensor = SURFACE_PATH.exec(path)?.[1];
  if (sensor) {
    const after = Number(new URLSearchParams(query).get('after') ?? 0);
    if (!Number.isFinite(after)) return json(400, { error: '"after" must be milliseconds since 1970.' });
    return json(200, recentSurface(store, sensor, after));
  }

  const asset = await readAsset(path);
  return asset ? { status: 200, ...asset } : json(404, { error: 'There is nothing at this path.' });
}
