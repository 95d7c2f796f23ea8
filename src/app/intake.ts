import { MAX_PAYLOAD_BYTES, parseMessage } from '../ingest/mqtt/payload.ts';
import { InputError, messageOf } from '../records/errors.ts';
import type { SensorReadings } from '../records/readings.ts';
import type { Rejection } from '../store/rejections.ts';
import type { Store } from '../store/store.ts';
import type { Log } from './log.ts';
import { QuietCounter } from './quiet-counter.ts';

/** Each sensor holds memory, and a logger that puts a counter in its topic would make them without end. */
const MAX_SENSORS = 10_000;
/** How long to wait, in ms, before trying a failed commit again. */
const RETRY_WAIT = 1000;

interface Waiting {
  readonly message: SensorReadings | Rejection;
  readonly acknowledge: () => void;
}

/** Puts each message in the journal, or sets it aside, and only then lets it be acknowledged. */
export class Intake {
  /** Why nothing is being acknowledged at present, if so. */
  problem: string | undefined;
  private readonly sensors: Set<string>;
  private readonly rejected: QuietCounter<Rejection>;
  private waiting: Waiting[] = [];
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
    private readonly onCommit: () => void,
  ) {
    this.sensors = new Set(store.sensors().map(({ sensor }) => sensor));
    this.rejected = new QuietCounter(({ topic, reason }, count) => {
      const which = count === 1 ? 'a message' : `${count} more messages, the last`;
      log.warn({ topic, count }, `Set aside ${which} on ${JSON.stringify(topic)}: ${reason}.`);
    });
  }

  readonly receive = (topic: string, payload: Uint8Array): Promise<void> =>
    new Promise((acknowledge) => {
      if (this.closed) return;
      // All that arrives in one turn of the event loop shares a commit.
      if (this.waiting.length === 0) setImmediate(() => this.commit());
      this.waiting.push({ message: this.read(topic, payload), acknowledge });
    });

  /** What is still waiting goes unacknowledged, so its sender keeps it. */
  close(): void {
    this.closed = true;
    this.rejected.close();
  }

  private read(topic: string, payload: Uint8Array): SensorReadings | Rejection {
    const received = Date.now();
    try {
      const readings = parseMessage(topic, payload, received);
      if (!this.sensors.has(readings.sensor) && this.sensors.size >= MAX_SENSORS) {
        throw new InputError(`the store already has ${MAX_SENSORS} sensors, which is the limit`);
      }
      this.sensors.add(readings.sensor);
      return readings;
    } catch (error) {
      const rejection = { received, topic, payload: payload.subarray(0, MAX_PAYLOAD_BYTES), reason: messageOf(error) };
      this.rejected.add('any', rejection);
      return rejection;
    }
  }

  private commit(): void {
    if (this.closed) return;
    try {
      this.store.transaction(() => {
        for (const { message } of this.waiting) {
          if ('reason' in message) this.store.rejections.append(message);
          else this.store.journal.append(message);
        }
      });
    } catch (error) {
      if (this.problem === undefined)
        this.log.error(`Cannot write the journal, so readings wait: ${messageOf(error)}.`);
      this.problem = messageOf(error);
      setTimeout(() => this.commit(), RETRY_WAIT).unref();
      return;
    }

    this.problem = undefined;
    for (const { acknowledge } of this.waiting) acknowledge();
    this.waiting = [];
    this.onCommit();
  }
}
