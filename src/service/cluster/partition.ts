import type { Batch } from 'kafkajs';
import * as z from 'zod';
import type { Commit } from '../../kafka/group-member.ts';
import { decodeReadings } from '../../kafka/readings-topic.ts';
import { messageOf } from '../../model/errors.ts';
import { historySpan } from '../../pipeline/recover-records.ts';
import type { SensorState } from '../../store/progress.ts';
import type { Common } from '../parts.ts';
import { packAlerts, unpackAlerts } from './handover.ts';

/** A sensor's history is looked up again when its readings have advanced this far, in ms. */
const HISTORY_STEP = 300_000;
/** In ms: by this time its first messages have come, if it has any. */
const FIRST_FETCH = 10_000;

/** What a commit's metadata holds. The offset itself trails, by the history that the windows need. */
const markSchema = z.object({
  /** The sinks have the results of all messages before this offset. */
  delivered: z.number(),
  /** A sensor with no message from this offset on has been flushed. */
  activeFrom: z.number(),
  /** Its open alerts and cool-downs. */
  alerts: z.string().optional(),
});

function markIn(metadata: string | null): z.output<typeof markSchema> {
  try {
    return markSchema.parse(JSON.parse(metadata ?? ''));
  } catch {
    return { delivered: 0, activeFrom: 0 };
  }
}

interface Heard {
  readonly offset: number;
  /** When the ingest role took it. */
  readonly at: number;
}

/** One partition of readings, while this process has it. It is copied into the journal, from where all is as on one machine. */
export class Partition {
  /** The offset of the next message, once there has been one. */
  next: number | undefined;
  private readonly mark: z.output<typeof markSchema>;
  private readonly heard = new Map<string, Heard>();
  /** Sensors that are its own although it has no message of theirs. */
  private readonly unheard = new Set<string>();
  private readonly takenAt = performance.now();
  private hasWarned = false;
  private readonly histories = new Map<string, { since: number; offset: number }>();

  constructor(
    private readonly common: Common,
    private readonly number: number,
    metadata: string | null,
  ) {
    this.mark = markIn(metadata);
    try {
      if (this.mark.alerts) this.expect(unpackAlerts(common.store, this.mark.alerts));
    } catch (error) {
      common.log.warn(`The open alerts of partition ${number} cannot be taken over: ${messageOf(error)}.`);
    }
  }

  get sensors(): string[] {
    return [...new Set([...this.heard.keys(), ...this.unheard])];
  }

  /** Whether its history is in the journal, so that a sensor that is not in it is truly silent. */
  get isSettled(): boolean {
    return performance.now() - this.takenAt > FIRST_FETCH && (this.next ?? Infinity) >= this.mark.delivered;
  }

  expect(sensors: readonly string[]): void {
    for (const sensor of sensors) this.unheard.add(sensor);
  }

  /** A checkpoint, with the alerts as they now stand. */
  withAlerts(commit: Commit): Commit {
    const { store, log } = this.common;
    const { text, leftOut } = packAlerts(store, this.sensors, Date.now());
    if (leftOut > 0 && !this.hasWarned) {
      log.warn(
        `The alerts of ${leftOut} sensors do not fit in a commit, and would be told again after a takeover. Use more partitions.`,
      );
    }
    this.hasWarned ||= leftOut > 0;
    return { ...commit, metadata: JSON.stringify({ ...markIn(commit.metadata), alerts: text }) };
  }

  /** `adopt` is called once, when the history is whole. Returns the sensors that have something new. */
  take({ topic, messages }: Batch, adopt: (states: SensorState[]) => void): Set<string> {
    const unseen = messages.filter(({ offset }) => Number(offset) >= (this.next ?? 0));
    const history = unseen.filter(({ offset }) => Number(offset) < this.mark.delivered);
    const fresh = unseen.slice(history.length);
    const wasRebuilding = (this.next ?? 0) < this.mark.delivered;

    this.journal(topic, history);
    if (wasRebuilding && (fresh.length > 0 || this.next === this.mark.delivered)) adopt(this.states());
    return this.journal(topic, fresh);
  }

  /** What may be committed once the sinks have the results of all that has been taken. */
  checkpoint(measuresWaves: (sensor: string) => boolean): Commit | undefined {
    const { next } = this;
    if (next === undefined || next < this.mark.delivered) return undefined;
    const { store, settings } = this.common;
    const own = [...this.heard].filter(([sensor]) => measuresWaves(sensor));
    const isActive = (sensor: string): boolean => {
      const { flushed, seq } = store.progress.sensor(sensor);
      return !flushed || seq < store.journal.lastSeq(sensor);
    };

    const activeFrom = Math.min(next, ...own.filter(([sensor]) => isActive(sensor)).map(([, { offset }]) => offset));
    const mayReturn = (sensor: string, { at }: Heard): boolean =>
      Date.now() - at < historySpan(settings.sites.optionsOf(sensor).site);
    const needed = own.filter(([sensor, heard]) => heard.offset >= activeFrom || mayReturn(sensor, heard));
    const offset = Math.min(next, ...needed.map(([sensor]) => this.historyOffset(sensor)));
    return { partition: this.number, offset, metadata: JSON.stringify({ delivered: next, activeFrom }) };
  }

  private states(): SensorState[] {
    const { journal } = this.common.store;
    return [...this.heard].map(([sensor, { offset }]) => ({
      sensor,
      seq: journal.lastSeq(sensor),
      flushed: offset < this.mark.activeFrom,
    }));
  }

  private historyOffset(sensor: string): number {
    const { store, settings } = this.common;
    const since =
      (store.journal.newestTime(sensor, Infinity) ?? 0) - historySpan(settings.sites.optionsOf(sensor).site);
    const known = this.histories.get(sensor);
    if (known && since - known.since < HISTORY_STEP) return known.offset;
    const offset = store.journal.firstSince(sensor, since)?.kafkaOffset ?? Infinity;
    this.histories.set(sensor, { since, offset });
    return offset;
  }

  private journal(topic: string, messages: Batch['messages']): Set<string> {
    const { store, metrics, makeRoom } = this.common;
    const heard = new Map<string, Heard>();
    if (messages.length === 0) return new Set();
    const received = Date.now();
    let count = 0;
    makeRoom('readings', 0);
    store.transaction(() => {
      for (const { value, offset, timestamp } of messages) {
        const readings = tryDecoding(value);
        if (typeof readings === 'string') {
          store.deadLetters.addMessage({ received, topic, payload: value ?? Buffer.of(), reason: readings });
          continue;
        }
        store.journal.append(readings, received, Number(offset));
        heard.set(readings.sensor, { offset: Number(offset), at: Number(timestamp) });
        count += readings.time.length;
      }
    });
    for (const [sensor, last] of heard) this.heard.set(sensor, last);
    this.next = Number(messages[messages.length - 1].offset) + 1;
    metrics.taken.inc(count);
    return new Set(heard.keys());
  }
}

function tryDecoding(value: Buffer | null): ReturnType<typeof decodeReadings> | string {
  try {
    return decodeReadings(value);
  } catch (error) {
    return messageOf(error);
  }
}
