import { setTimeout as sleep } from 'node:timers/promises';
import { alertIdOf, alertRecord } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import type { Settings } from '../../settings/schema.ts';
import { webhookName } from '../../sinks/webhook.ts';
import { toStored } from '../../store/result-log.ts';
import { Store } from '../../store/store.ts';
import { alertReader, notificationReader } from '../deliveries.ts';
import type { Finding } from '../parts.ts';
import { MQTT_ALERTS } from '../sinks.ts';

/** In ms. */
const PATIENCE = 15_000;
const POLL = 100;
const RULE = 'test';

/** Puts an alert in the running service's store, so that it goes the way of a real one, and waits for each destination. */
export async function sendTestAlert({ store: { path }, sinks, mqtt }: Settings, sensor: string): Promise<Finding[]> {
  const store = Store.openRunning(path);
  try {
    const time = Date.now();
    const facts = {
      rule: RULE,
      kind: 'test',
      state: 'confirmed',
      value: null,
      threshold: null,
      quality: QUALITY.good,
    } as const;
    const alert = alertRecord({
      sensor,
      alertId: alertIdOf(sensor, RULE, time),
      time,
      peakTime: time,
      seenUntil: time,
      ...facts,
    });
    const [resultsBefore, noticesBefore] = [store.results.lastSeq(), store.notifications.lastSeq()];
    store.results.append(toStored(alert), time);

    const seqOf = {
      alert: () =>
        store.results.alertsAfter(resultsBefore, Number.MAX_SAFE_INTEGER).find(({ item }) => item.id === alert.id)?.seq,
      notice: () =>
        store.notifications.after(noticesBefore, Number.MAX_SAFE_INTEGER).find(({ item }) => item.alert.id === alert.id)
          ?.seq,
    };
    const { webhooks = [], ...others } = sinks;
    const alertSinks = [...(mqtt.publishAlerts ? [MQTT_ALERTS] : []), ...Object.keys(others)];
    const destinations = [
      ...alertSinks.map((part) => ({ part, reader: alertReader(part), seq: seqOf.alert })),
      ...webhooks.map(webhookName).map((part) => ({ part, reader: notificationReader(part), seq: seqOf.notice })),
    ];
    const hasIt = ({ reader, seq }: (typeof destinations)[number]): boolean =>
      store.progress.cursor(reader) >= (seq() ?? Infinity);
    while (!destinations.every(hasIt) && Date.now() < time + PATIENCE) await sleep(POLL);

    const refusals = store.deadLetters
      .records(destinations.length)
      .latest.filter(({ body }) => body.includes(alert.id));
    return destinations.map((destination) => ({
      part: destination.part,
      problem: hasIt(destination)
        ? refusals.find(({ sink }) => sink === destination.part)?.reason
        : (store.progress.problem(destination.reader) ?? `it has not taken it in ${PATIENCE / 1000} s`),
    }));
  } finally {
    store.close();
  }
}
