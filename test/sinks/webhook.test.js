import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { describe, expect, it, onTestFinished } from 'vitest';
import { alertText, conditionAlert } from '../../src/model/alert.ts';
import { Delivery } from '../../src/sinks/delivery.ts';
import { MemoryOutbox } from '../../src/sinks/memory-outbox.ts';
import { WebhookSink } from '../../src/sinks/webhook.ts';
import { START } from '../support/pipeline.js';
import { startWebhook } from '../support/webhook.js';

function notification(name = 'fault', detail = 'It reads <0 & is dry.') {
  const alert = conditionAlert('pier-1', { name, kind: 'faulty' }, { state: 'confirmed', time: START, detail });
  return { id: alert.id, text: alertText(alert), count: 1, alert };
}

async function send(hook, settings, notice = notification()) {
  await (await new WebhookSink({ url: hook.url, ...settings }).connect()).write([notice]);
  return hook.requests.at(-1);
}

describe('a signature', () => {
  const KEY = Buffer.from('twenty-four secret bytes').toString('base64');
  const withOwnText = (secret, { headers, body }) => {
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`;
    return `v1,${createHmac('sha256', secret).update(signed).digest('base64')}`;
  };

  it.for([
    [`whsec_${KEY}`, undefined],
    [KEY, undefined],
    [KEY, { format: 'raw' }],
    ['a plain-text secret', { format: 'raw' }],
  ])("with the secret %s verifies in the standard's library (%j)", async ([secret, options]) => {
    for (const notice of [notification(), notification('marée'), notification('高波')]) {
      const { body, headers } = await send(await startWebhook(), { secret }, notice);
      expect(new Webhook(secret, options).verify(body, headers)).toEqual(notice);
    }
  });

  it.for([KEY, 'a plain-text secret'])(
    'with the secret %s satisfies a receiver that knows of only one',
    async (secret) => {
      const hook = await startWebhook((request) => ({
        status: request.headers['webhook-signature'] === withOwnText(secret, request) ? 200 : 401,
      }));
      await send(hook, { secret });
      expect(hook.notices()).toHaveLength(1);
    },
  );
});

describe('the format', () => {
  const { text } = notification();

  it("of Discord is known by its address, and keeps to Discord's limit", async () => {
    const hook = await startWebhook([], '/api/webhooks/123456/a-Token_1');
    expect(JSON.parse((await send(hook)).body)).toEqual({ content: text, allowed_mentions: { parse: [] } });
    expect(JSON.parse((await send(hook, {}, notification('a', 'x'.repeat(3000)))).body).content).toHaveLength(2000);
  });

  it("of Slack escapes Slack's three control characters", async () => {
    const { body } = await send(await startWebhook(), { format: 'slack' });
    expect(JSON.parse(body)).toEqual({ text: expect.stringContaining('It reads &lt;0 &amp; is dry') });
  });

  it('of Teams is a message with an Adaptive Card', async () => {
    const { body } = await send(await startWebhook(), { format: 'teams' });
    const content = { type: 'AdaptiveCard', body: [{ type: 'TextBlock', text }] };
    expect(JSON.parse(body)).toMatchObject({
      type: 'message',
      attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }],
    });
  });

  it('of ntfy is the text, with a title and a high priority', async () => {
    expect(await send(await startWebhook(), { format: 'ntfy' })).toMatchObject({
      body: text,
      headers: { 'x-title': 'Crestline: pier-1', 'x-priority': '4' },
    });
  });
});

describe('a receiver', () => {
  async function requestsFor(replyTo) {
    const hook = await startWebhook(replyTo);
    const outbox = new MemoryOutbox(() => {}, 1);
    outbox.add(notification());
    const delivery = new Delivery(new WebhookSink(hook), outbox, () => {});
    onTestFinished(() => delivery.stop());
    await outbox.whenEmpty();
    return hook.requests;
  }

  it('that takes 12 s gets an alert once', async () => {
    expect(await requestsFor(() => sleep(12_000))).toHaveLength(1);
  });

  it.for([() => '2', () => new Date(Date.now() + 3000).toUTCString()])(
    'is left alone until its Retry-After',
    async (when) => {
      const replies = [{ status: 429, headers: { 'retry-after': when() } }];
      const [first, second] = await requestsFor(() => replies.shift());
      expect(second.at - first.at).toBeGreaterThan(1500);
    },
  );

  it('has its reason shown, without its address', async () => {
    const hook = await startWebhook(({ url }) => ({ status: 404, body: `<html><pre>Cannot POST ${url}</pre></html>` }));
    await expect(send(hook)).rejects.toThrow(/^it answered 404: Cannot POST \*\*\*$/);
  });
});
