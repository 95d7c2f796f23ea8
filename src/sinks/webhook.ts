import { createHash, createHmac } from 'node:crypto';
import type { Notification } from '../model/alert.ts';
import { messageOf } from '../model/errors.ts';
import { excerptOf, LONGEST_REPLY } from './reply.ts';
import { Refusal, RetryLater, type Sink, type SinkConnection } from './sink.ts';
import { requestFor, type WebhookFormat } from './webhook-formats.ts';

/** In ms. Standard Webhooks advises 15 to 30 s. */
const REQUEST_TIMEOUT = 30_000;
/** In ms. A receiver's Retry-After is heeded up to this, since an alert cannot wait for hours. */
const LONGEST_PAUSE = 600_000;
/** Statuses that blame the message. Any other may pass, or be mended at the far end. */
const REFUSALS = new Set([400, 413, 415, 422]);
/** Statuses with which a receiver turns down a signature. */
const UNVERIFIED = new Set([400, 401, 403]);
/** A shorter part of an address is a word, such as "hook". */
const SHORTEST_SECRET = 8;
const KEY_PREFIX = 'whsec_';
const BASE64 = /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}(==)?|[A-Za-z\d+/]{3}=?)?$/;

export interface WebhookSettings {
  readonly url: string;
  readonly name?: string;
  readonly secret?: string;
  readonly token?: string;
  readonly format?: WebhookFormat;
}

/** The address is often the secret, so it is known by its host and a digest. */
export function webhookName({ url, name }: WebhookSettings): string {
  return `webhook ${name ?? `${new URL(url).hostname} ${createHash('sha256').update(url).digest('hex').slice(0, 6)}`}`;
}

/** A secret without the prefix is its own key. The standard's libraries decode it all the same, so it signs both ways. */
function keysOf(secret: string | undefined): Buffer[] {
  if (!secret) return [];
  if (secret.startsWith(KEY_PREFIX)) return [Buffer.from(secret.slice(KEY_PREFIX.length), 'base64')];
  return [Buffer.from(secret), ...(BASE64.test(secret) ? [Buffer.from(secret, 'base64')] : [])];
}

/** Posts each notification by itself, signed as Standard Webhooks describes. */
export class WebhookSink implements Sink<Notification> {
  readonly name: string;
  readonly notifiesPeople = true;
  private readonly keys: readonly Buffer[];

  constructor(private readonly settings: WebhookSettings) {
    this.name = webhookName(settings);
    this.keys = keysOf(settings.secret);
  }

  /** Any request might reach people, so none is made. */
  probe(): Promise<void> {
    return Promise.resolve();
  }

  connect(): Promise<SinkConnection<Notification>> {
    return Promise.resolve({
      write: async (notifications) => {
        for (const notification of notifications) await this.send(notification);
      },
      close: () => Promise.resolve(),
    });
  }

  private async send(notification: Notification): Promise<void> {
    let response = await this.post(notification, this.keys);
    // A receiver of the user's own making may compare the whole header with one signature.
    if (UNVERIFIED.has(response.status) && this.keys.length > 1) {
      await response.body?.cancel();
      response = await this.post(notification, this.keys.slice(0, 1));
    }
    if (response.ok) return response.body?.cancel();

    const reason = this.withoutAddress(await startOf(response));
    const message = `it answered ${response.status}${reason && `: ${reason}`}`;
    if (REFUSALS.has(response.status)) throw new Refusal(message);
    throw new RetryLater(message, Math.min(LONGEST_PAUSE, retryAfterOf(response)));
  }

  private post(notification: Notification, keys: readonly Buffer[]): Promise<Response> {
    const { url, format, token } = this.settings;
    const { body, ...form } = requestFor(notification, url, format);
    const headers = {
      ...form.headers,
      ...(token && { authorization: `Bearer ${token}` }),
      ...signatureHeaders(notification.id, body, keys),
    };
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT);
    return fetch(url, { method: 'POST', headers, body, redirect: 'manual', signal }).catch((error: Error) => {
      throw new Error(signal.aborted ? `no answer in ${REQUEST_TIMEOUT / 1000} s` : messageOf(error.cause ?? error));
    });
  }

  /** A server may quote the address that it was asked for. */
  private withoutAddress(reply: string): string {
    const { pathname, searchParams } = new URL(this.settings.url);
    const parts = [pathname, pathname.split('/').at(-1) ?? '', ...searchParams.values()];
    const secrets = parts.filter((part) => part.length >= SHORTEST_SECRET);
    return excerptOf(secrets.reduce((text, secret) => text.replaceAll(secret, '***'), reply));
  }
}

function signatureHeaders(name: string, body: string, keys: readonly Buffer[]): Record<string, string> {
  // A rule's name may be in any script, and a header holds only Latin-1.
  const id = /[^ -\xff]/.test(name) ? encodeURI(name) : name;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const sign = (key: Buffer): string =>
    `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  return {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    ...(keys.length > 0 && { 'webhook-signature': keys.map(sign).join(' ') }),
  };
}

/** The start of a reply's body, or as much of it as came. */
async function startOf({ body }: Response): Promise<string> {
  let text = '';
  const read = async (): Promise<void> => {
    for await (const chunk of body?.pipeThrough(new TextDecoderStream()) ?? []) {
      text += chunk;
      if (text.length > LONGEST_REPLY) return;
    }
  };
  await read().catch(() => undefined);
  return text;
}

/** In ms, and 0 if it does not say. The header has seconds or a date. */
function retryAfterOf({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  const wait = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : 1000 * Number(value);
  return Math.max(0, wait || 0);
}
