import { ClockError, SensorClock } from '../ingest/messages/clock.ts';
import { MAX_PAYLOAD_BYTES } from '../ingest/messages/message-reader.ts';
import type { MessageSource, Receive } from '../ingest/mqtt/source.ts';
import { InputError, messageOf } from '../model/errors.ts';
import { isCurrentMeter, type SensorReadings } from '../model/readings.ts';
import { trueTime } from '../model/site.ts';
import { LogThrottle } from '../platform/log-throttle.ts';
import { DEFAULT_MQTT_ADDRESS } from '../settings/connections.ts';
import { barometerIds } from '../settings/schema.ts';
import type { Rejection } from '../store/dead-letters.ts';
import { brokerOf, listen, readTls } from './connections.ts';
import { connectionLogger } from './log.ts';
import type { Common } from './parts.ts';

/** Each sensor holds memory, and a logger that puts a counter in its topic would make them without end. */
const MAX_SENSORS = 10_000;
/** How long to wait, in ms, before trying a failed commit again. */
const RETRY_WAIT = 1000;
/** While commits fail, so much may wait in memory, in bytes. Each message counts for some beyond its own. */
const MAX_WAITING = { bytes: 16 << 20, overhead: 200 };

/** A commit takes about this much, so that it fits even the smallest store. */
const GROUP_BYTES = 400_000;

/** Readings go to the journal, unless they are forwarded. */
export interface Destination {
  readonly onJournalled?: (sensors: Set<string>) => void;
  /** Resolves when they are safe elsewhere. */
  readonly forward?: (readings: readonly SensorReadings[]) => Promise<void>;
}

interface Waiting {
  readonly readings: readonly SensorReadings[];
  readonly rejection?: Rejection;
  readonly bytes: number;
  readonly acknowledge: () => void;
}

/** Puts each message in the journal, or forwards it, or keeps it as a dead letter, and only then lets it be acknowledged. */
export class Intake {
  /** Why nothing is being acknowledged at present, if so. */
  problem: string | undefined;
  /** The sensors whose last message was set aside for its time, with when that came. */
  readonly wrongClocks = new Map<string, number>();
  private readonly clocks = new Map<string, SensorClock>();
  private readonly sensors: Set<string>;
  private readonly rejected: LogThrottle<Rejection>;
  private readonly waiting: Waiting[] = [];
  private waitingBytes = 0;
  private closed = false;

  constructor(
    private readonly common: Common,
    private readonly destination: Destination,
  ) {
    this.sensors = new Set(common.store.journal.sensors());
    this.rejected = new LogThrottle(({ topic, reason }, count) => {
      const which = count === 1 ? 'a message' : `${count} more messages, the last`;
      common.log.warn({ topic, count }, `Set aside ${which} on ${JSON.stringify(topic)}: ${reason}.`);
    });
  }

  readonly receive: Receive = (topic, payload, origin) =>
    new Promise((acknowledge, refuse) => {
      if (this.closed) return;
      if (this.waitingBytes > MAX_WAITING.bytes) return refuse(new Error('too much is waiting for the journal'));
      // All that arrives in one turn of the event loop shares a commit.
      if (this.waiting.length === 0) setImmediate(() => this.commit());
      const bytes = payload.length + MAX_WAITING.overhead;
      this.waiting.push({ ...this.read(topic, payload, origin), bytes, acknowledge });
      this.waitingBytes += bytes;
    });

  /** What is still waiting goes unacknowledged, so its sender keeps it. */
  close(): void {
    this.closed = true;
    this.rejected.close();
  }

  private read(...[topic, payload, origin]: Parameters<Receive>): Pick<Waiting, 'readings' | 'rejection'> {
    const { reader } = this.common.settings;
    const received = Date.now();
    try {
      const all = reader.read(topic, payload, received);
      for (const readings of all) {
        const [sensor] = readings.sensor.split('/');
        if (origin?.maySpeakFor?.(sensor) === false) throw new InputError(`this user may not publish for ${sensor}`);
        if (origin?.isRetained && readings.stampedOnArrival)
          throw new InputError('it was retained and has no time, so its age is unknown');
      }
      const added = all.map(({ sensor }) => sensor).filter((sensor) => !this.sensors.has(sensor));
      if (this.sensors.size + added.length > MAX_SENSORS) {
        throw new InputError(`the store would have over ${MAX_SENSORS} sensors, which is the limit`);
      }
      for (const sensor of added) this.sensors.add(sensor);
      return { readings: all.map((readings) => this.onTimeLine(readings, received)) };
    } catch (error) {
      const kept = Buffer.from(payload.subarray(0, MAX_PAYLOAD_BYTES));
      const rejection = { received, topic, payload: kept, reason: messageOf(error) };
      this.rejected.add('any', rejection);
      return { readings: [], rejection };
    }
  }

  private onTimeLine(readings: SensorReadings, received: number): SensorReadings {
    const { store, settings } = this.common;
    const { sensor } = readings;
    const { site } = settings.sites.optionsOf(sensor.split('/')[0]);
    const recall = (): SensorClock => {
      const [last] = store.database.damage ? [] : store.journal.latest(sensor, 1);
      return new SensorClock(
        last && { newest: trueTime(last.lastTime, last, site), received: last.received, shift: last.clockShift ?? 0 },
      );
    };
    const clock = this.clocks.get(sensor) ?? recall();
    this.clocks.set(sensor, clock);
    this.wrongClocks.delete(sensor);
    try {
      return clock.follow(readings, site, received);
    } catch (error) {
      const isInWater = !isCurrentMeter(sensor) && !barometerIds(settings.value).has(sensor);
      if (error instanceof ClockError && isInWater) this.wrongClocks.set(sensor, received);
      throw error;
    }
  }

  private async commit(): Promise<void> {
    if (this.closed) return;
    const { log, metrics } = this.common;
    const { forward, onJournalled } = this.destination;
    const { group, bytes } = this.nextGroup();
    const readings = group.flatMap((message) => message.readings);
    const rejections = group.flatMap(({ rejection }) => rejection ?? []);
    try {
      if (forward && readings.length > 0) await forward(readings);
      this.write(forward ? [] : readings, rejections, bytes);
    } catch (error) {
      if (this.problem === undefined)
        log.error(`Cannot keep readings, so they are not acknowledged: ${messageOf(error)}.`);
      this.problem = messageOf(error);
      setTimeout(() => this.commit(), RETRY_WAIT).unref();
      return;
    }

    if (this.problem !== undefined) log.info('Readings are being kept again.');
    this.problem = undefined;
    this.waitingBytes -= bytes;
    for (const { acknowledge } of this.waiting.splice(0, group.length)) acknowledge();
    metrics.taken.inc(readings.reduce((count, { time }) => count + time.length, 0));
    metrics.rejected.inc(rejections.length);
    onJournalled?.(new Set(readings.map(({ sensor }) => sensor)));
    if (this.waiting.length > 0) setImmediate(() => this.commit());
  }

  private nextGroup(): { group: Waiting[]; bytes: number } {
    const group: Waiting[] = [];
    let bytes = 0;
    for (const message of this.waiting) {
      if (bytes >= GROUP_BYTES) break;
      group.push(message);
      bytes += message.bytes;
    }
    return { group, bytes };
  }

  private write(all: readonly SensorReadings[], rejections: readonly Rejection[], bytes: number): void {
    if (all.length + rejections.length === 0) return;
    const { store, makeRoom } = this.common;
    makeRoom('readings', bytes);
    const now = Date.now();
    store.transaction(() => {
      for (const readings of all) store.journal.append(readings, now);
      for (const rejection of rejections) store.deadLetters.addMessage(rejection);
    });
  }
}

/** Starts the embedded broker, or follows the user's. Each library is slow to load, and only one is needed. */
export async function startSource({ settings, log, metrics }: Common, receive: Receive): Promise<MessageSource> {
  const { mqtt } = settings.value;
  const shared = { statusTopic: mqtt.statusTopic, reader: () => settings.reader, receive };
  if (mqtt.url) {
    const { Subscription } = await import('../ingest/mqtt/subscription.ts');
    const onChange = connectionLogger(log, 'mqtt');
    return new Subscription({ ...shared, ...brokerOf(mqtt, mqtt.url), clientId: mqtt.clientId, onChange });
  }

  const { EmbeddedBroker } = await import('../ingest/mqtt/embedded-broker.ts');
  const refusals = new LogThrottle<string>((reason, count) => {
    log.warn({ count }, count === 1 ? `Refused: ${reason}.` : `Refused ${count} more times, the last: ${reason}.`);
  });
  const tls = readTls(mqtt.tls);
  return EmbeddedBroker.start({
    ...shared,
    listen: (server) => listen(server, mqtt.listen ?? DEFAULT_MQTT_ADDRESS, 'mqtt.listen'),
    // With an authority of its own, it asks each client for a certificate from that.
    tls: tls && { ...tls, requestCert: tls.ca !== undefined },
    users: () => settings.value.mqtt.users,
    onRefusal: (reason) => {
      metrics.turnedAway.inc();
      refusals.add('any', reason);
    },
  });
}
