import { ClockError, SensorClock } from '../ingest/messages/clock.ts';
import { MAX_PAYLOAD_BYTES } from '../ingest/messages/message-reader.ts';
import type { Origin, Receive } from '../ingest/mqtt/source.ts';
import { InputError, messageOf } from '../model/errors.ts';
import { isCurrentMeter, type SensorReadings } from '../model/readings.ts';
import { type Site, trueTime } from '../model/site.ts';
import { LogThrottle } from '../platform/log-throttle.ts';
import { barometerIds } from '../settings/schema.ts';
import type { Rejection, StoredRejection } from '../store/dead-letters.ts';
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

interface Message {
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly received: number;
  readonly origin?: Origin;
}

/** Puts readings on their sensor's time line. */
type Follow = (readings: SensorReadings, received: number) => SensorReadings;

interface Waiting {
  readonly readings: readonly SensorReadings[];
  readonly rejection?: Rejection;
  /** The dead letter that it is, if it is being read again. */
  readonly deadLetter?: number;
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
    this.enqueue({ topic, payload, origin, received: Date.now() }, (readings, received) =>
      this.onTimeLine(readings, received),
    );

  /** Reads a dead letter as if at its first arrival. `clocks` are its own, since the live ones have moved on. */
  receiveAgain(rejected: StoredRejection, origin: Origin, clocks: Map<string, SensorClock>): Promise<void> {
    const follow: Follow = (readings, received) => {
      const clock = clocks.get(readings.sensor) ?? new SensorClock();
      clocks.set(readings.sensor, clock);
      return clock.follow(readings, this.siteOf(readings.sensor), received);
    };
    return this.enqueue({ ...rejected, origin }, follow, rejected.seq);
  }

  /** What is still waiting goes unacknowledged, so its sender keeps it. */
  close(): void {
    this.closed = true;
    this.rejected.close();
  }

  private enqueue(message: Message, follow: Follow, deadLetter?: number): Promise<void> {
    return new Promise((acknowledge, refuse) => {
      if (this.closed) return;
      if (this.waitingBytes > MAX_WAITING.bytes) return refuse(new Error('too much is waiting for the journal'));
      // All that arrives in one turn of the event loop shares a commit.
      if (this.waiting.length === 0) setImmediate(() => this.commit());
      const bytes = message.payload.length + MAX_WAITING.overhead;
      this.waiting.push({ ...this.read(message, follow), deadLetter, bytes, acknowledge });
      this.waitingBytes += bytes;
    });
  }

  private read({ topic, payload, received, origin }: Message, follow: Follow): Pick<Waiting, 'readings' | 'rejection'> {
    const { reader } = this.common.settings;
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
      return { readings: all.map((readings) => follow(readings, received)) };
    } catch (error) {
      const { user, isRetained } = origin ?? {};
      const kept = Buffer.from(payload.subarray(0, MAX_PAYLOAD_BYTES));
      const rejection = { received, topic, payload: kept, reason: messageOf(error), user, isRetained };
      this.rejected.add('any', rejection);
      return { readings: [], rejection };
    }
  }

  private siteOf(sensor: string): Site {
    return this.common.settings.sites.optionsOf(sensor.split('/')[0]).site;
  }

  private onTimeLine(readings: SensorReadings, received: number): SensorReadings {
    const { store, settings } = this.common;
    const { sensor } = readings;
    const site = this.siteOf(sensor);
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
    const letters = group.filter(({ rejection, deadLetter }) => rejection ?? deadLetter);
    try {
      if (forward && readings.length > 0) await forward(readings);
      this.write(forward ? [] : readings, letters, bytes);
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
    metrics.rejected.inc(letters.filter(({ deadLetter }) => deadLetter === undefined).length);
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

  private write(all: readonly SensorReadings[], letters: readonly Waiting[], bytes: number): void {
    if (all.length + letters.length === 0) return;
    const { store, makeRoom } = this.common;
    makeRoom('readings', bytes);
    const now = Date.now();
    store.transaction(() => {
      for (const readings of all) store.journal.append(readings, now);
      for (const { rejection, deadLetter } of letters) {
        if (deadLetter) store.deadLetters.settle('rejected', deadLetter, rejection?.reason);
        else if (rejection) store.deadLetters.addMessage(rejection);
      }
    });
  }
}
