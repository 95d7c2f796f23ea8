import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { isSameSecret } from '../platform/passwords.ts';

export const TOKEN_COOKIE = 'crestline-token';

export interface Access {
  readonly token?: string;
  /** The names under which the page is reached, if it has no token. */
  readonly hosts: readonly string[];
}

/** Why a request seems to come from another site's page, if it does. */
export function crossSiteFault({ headers, method }: IncomingMessage, { token, hosts }: Access): string | undefined {
  const { host = '', origin } = headers;
  // A link from another site may open the page, but nothing there may read it.
  const isLink =
    method === 'GET' && headers['sec-fetch-mode'] === 'navigate' && headers['sec-fetch-dest'] === 'document';
  const isForeign = ['cross-site', 'same-site'].includes(String(headers['sec-fetch-site']));
  // Behind a proxy that rewrites the host, only the browser knows that a request is the page's own.
  const isOwnOrigin = headers['sec-fetch-site'] === 'same-origin' || origin?.replace(/^https?:\/\//, '') === host;
  if ((isForeign && !isLink) || (origin !== undefined && !isOwnOrigin)) {
    return 'Requests from other sites are refused.';
  }

  // Another site can point a name of its own at this address. It then lacks the token, if there is one.
  const name = host
    .replace(/:\d+$/, '')
    .replace(/^\[|\]$/g, '')
    .toLowerCase();
  const isKnown = isIP(name) !== 0 || name === 'localhost' || hosts.some((known) => known.toLowerCase() === name);
  return token !== undefined || isKnown
    ? undefined
    : 'This name is not known here. Add it to http.hosts, or set http.token.';
}

/** Whether it has the token: as a bearer, or in the cookie that the page gets. */
export function isAllowed({ headers }: IncomingMessage, { token }: Access): boolean {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const cookie = new RegExp(`(?:^|; *)${TOKEN_COOKIE}=([^;]+)`).exec(headers.cookie ?? '')?.[1];
  return token === undefined || isSameSecret(bearer ?? cookie ?? '', token);
}
