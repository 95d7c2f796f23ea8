// A notification in the form that each kind of receiver asks for.
import type { Notification } from '../model/alert.ts';

/** Discord refuses a longer message. */
const DISCORD_CHARACTERS = 2000;
/** Discord's own address for a webhook, which takes nothing but its own form. */
const DISCORD_PATH = /^\/api\/(v\d+\/)?webhooks\/\d+\/[\w-]+\/?$/;
/** Of ntfy's priorities, 4 sounds on a phone at length, and 3 is the usual one. */
const NTFY_PRIORITY = { raised: '4', ended: '3' };

export interface WebhookRequest {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

function json(value: unknown): WebhookRequest {
  return { headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) };
}

function plainText(body: string, headers = {}): WebhookRequest {
  return { headers: { 'content-type': 'text/plain; charset=utf-8', ...headers }, body };
}

const FORMATS = {
  json,
  text: ({ text }) => plainText(text),
  slack: ({ text }) => json({ text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;') }),
  // A sensor's fault is quoted in the text, and must not call everyone in the channel.
  discord: ({ text }) => json({ content: text.slice(0, DISCORD_CHARACTERS), allowed_mentions: { parse: [] } }),
  teams: ({ text }) => {
    const card = { type: 'AdaptiveCard', version: '1.2', body: [{ type: 'TextBlock', text, wrap: true }] };
    const attachment = { contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content: card };
    return json({ type: 'message', attachments: [attachment] });
  },
  ntfy: ({ text, alert }) => {
    const hasEnded = alert.state === 'retracted' || alert.state === 'cleared';
    const priority = NTFY_PRIORITY[hasEnded ? 'ended' : 'raised'];
    return plainText(text, { 'x-title': `Crestline: ${alert.sensor}`, 'x-priority': priority });
  },
} satisfies Record<string, (notification: Notification) => WebhookRequest>;

export type WebhookFormat = keyof typeof FORMATS;

export function requestFor(notification: Notification, url: string, format?: WebhookFormat): WebhookRequest {
  return FORMATS[format ?? (DISCORD_PATH.test(new URL(url).pathname) ? 'discord' : 'json')](notification);
}
