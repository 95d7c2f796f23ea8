import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer, type ServerOptions } from 'node:https';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../model/errors.ts';
import { isSameSecret } from '../platform/passwords.ts';
import { type Access, crossSiteFault, isAllowed, TOKEN_COOKIE } from './access.ts';
import { answerApi } from './api.ts';
import { readAsset } from './assets.ts';
import { ApiFault, json, type Reply } from './reply.ts';
import type { Sources } from './summaries.ts';

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'self'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};
/** In seconds: the longest that browsers allow, since the page may hang on a wall. */
const COOKIE_AGE = 400 * 86_400;
/** In bytes: enough for the longest ids of the most alerts that one request may acknowledge. */
const LARGEST_BODY = 500_000;

export interface WebOptions extends Sources {
  readonly access: Access;
  readonly tls: ServerOptions | undefined;
  /** In Prometheus's text format. */
  readonly metrics: () => Promise<string>;
}

/** The page, its API, `/health`, `/ready` and `/metrics`. */
export function createWebServer(options: WebOptions): Server {
  const serve: RequestListener = async (request, response) => {
    const reply = await answer(request, options).catch(replyToError);
    response.writeHead(reply.status, { ...HEADERS, ...reply.headers, 'content-type': reply.type });
    if (typeof reply.body === 'string' || Buffer.isBuffer(reply.body)) response.end(reply.body);
    // A download that breaks off has no one left to tell.
    else await pipeline(reply.body, response).catch(() => undefined);
  };
  return options.tls ? createSecureServer(options.tls, serve) : createServer(serve);
}

async function answer(request: IncomingMessage, options: WebOptions): Promise<Reply> {
  const { access, problems, metrics } = options;
  const [path, search] = (request.url ?? '/').split('?');
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  if (method !== 'GET' && (method !== 'POST' || !path.startsWith('/api/'))) {
    throw new ApiFault(405, 'Only GET is served, and POST to /api/acknowledgements.', { allow: 'GET, HEAD' });
  }
  const query = new URLSearchParams(search);
  const fault = crossSiteFault(request, access);
  const allowed = !fault && isAllowed(request, access);

  // A supervisor needs these two, and may know neither the token nor a name.
  if (path === '/health') return json(200, { alive: true });
  if (path === '/ready') return readiness(problems(), allowed);
  if (fault) return json(403, { error: fault });
  if (path === '/' && access.token && isSameSecret(query.get('token') ?? '', access.token)) return signIn(options);
  if (!allowed) {
    const error = 'Send the token as "Authorization: Bearer TOKEN", or open the page once as /?token=TOKEN.';
    return { ...json(401, { error }), headers: { 'www-authenticate': 'Bearer' } };
  }

  if (path === '/metrics') return { status: 200, type: 'text/plain; version=0.0.4', body: await metrics() };
  const asset = method === 'GET' ? await readAsset(path) : undefined;
  if (asset) return { status: 200, ...asset };
  return answerApi(options, { method, path, query, readBody: () => readJson(request) });
}

function replyToError(error: unknown): Reply {
  const body = { error: messageOf(error) };
  return error instanceof ApiFault ? { ...json(error.status, body), headers: error.headers } : json(500, body);
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  // No form can send this type, and a browser asks first before it lets another site's script do so.
  if (!/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new ApiFault(415, 'Send the body with "Content-Type: application/json".');
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > LARGEST_BODY)
      throw new ApiFault(413, `The body is over ${LARGEST_BODY} bytes.`, { connection: 'close' });
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new ApiFault(400, 'The body is not JSON.');
  }
}

function readiness(problems: Record<string, string>, inDetail: boolean): Reply {
  const parts = Object.keys(problems);
  const shown = inDetail ? problems : Object.fromEntries(parts.map((part) => [part, 'not ready']));
  return json(parts.length === 0 ? 200 : 503, { ready: parts.length === 0, problems: shown });
}

/** Moves the token out of the address and into a cookie. */
function signIn({ access, tls }: WebOptions): Reply {
  const cookie = `${TOKEN_COOKIE}=${access.token}; Max-Age=${COOKIE_AGE}; HttpOnly; SameSite=Lax${tls ? '; Secure' : ''}`;
  return { ...json(303, {}), headers: { 'set-cookie': cookie, location: './' } };
}
