import { createHash, createHmac } from 'node:crypto';
import type { Notification } from '../model/alert.ts';
import { messageOf } from '../model/errors.ts';
import { Refusal, type Sink, type SinkConnection } from './sink.ts';

/** In ms. */
const REQUEST_TIMEOUT = 10_000;
/** Statuses that blame the message. Any other may pass, or be mended at the far end. */
const REFUSALS = new Set([400, 413, 415, 422]);
const KEY_PREFIX = 'whsec_';

export interface WebhookSettings {
  readonly url: string;
  readonly name?: string;
  readonly secret?: string;
  readonly token?: string;
  readonly format: 'json' | 'text';
}

/** The address is often the secret, so it is known by its host and a digest. */
export function webhookName({ url, name }: WebhookSettings): string {
  return `webhook ${name ?? `${new URL(url).hostname} ${createHash('sha256').update(url).digest('hex').slice(0, 6)}`}`;
}

/** Posts each notification by itself, signed as Standard Webhooks describes. */
export class WebhookSink implements Sink<Notification> {
  readonly name: string;

  constructor(private readonly settings: WebhookSettings) {
    this.name = webhookName(settings);
  }

  /** Any request might reach people, so none is made. */
  probe(): Promise<void> {
    return Promise.resolve();
  }

  connect(): Promise<SinkConnection<Notification>> {
    return Promise.resolve({
      write: async (notifications) => {
        for (const notification of notifications) await this.post(notification);
      },
      close: () => Promise.resolve(),
    });
  }

  private async post(notification: Notification): Promise<void> {
    const { url, format, token } = this.settings;
    const body = format === 'text' ? notification.text : JSON.stringify(notification);
    const headers = {
      'content-type': format === 'text' ? 'text/plain; charset=utf-8' : 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
      ...this.signature(notification.id, body),
    };
    const request = {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: AbortSignal.timeout(REQUEST_TIMEOUT),
    } as const;
    const response = await fetch(url, request).catch((error: Error) => {
      throw new Error(messageOf(error.cause ?? error));
    });
    await response.body?.cancel();
    if (!response.ok) throw new (REFUSALS.has(response.status) ? Refusal : Error)(`it answered ${response.status}`);
  }

  private signature(id: string, body: string): Record<string, string> {
    const { secret } = this.settings;
    const timestamp = String(Math.floor(Date.now() / 1000));
    const headers = { 'webhook-id': id, 'webhook-timestamp': timestamp };
    if (!secret) return headers;
    const key = secret.startsWith(KEY_PREFIX) ? Buffer.from(secret.slice(KEY_PREFIX.length), 'base64') : secret;
    return {
      ...headers,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
    };
  }
}
