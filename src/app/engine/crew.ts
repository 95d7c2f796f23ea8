import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../records/errors.ts';
import type { Settings } from '../../settings/schema.ts';
import { limitHeapGrowth } from '../heap-growth.ts';
import type { Instruction, Report } from './messages.ts';

/** Each thread holds its own copy of the solver, and more than this many outrun the one that writes the store. */
const MOST_BY_DEFAULT = 8;
/** In ms. A turn takes well under a second, so a worker that owes an answer for this long is stuck. */
const STUCK_AFTER = 120_000;
/** In ms, so that a worker which dies at once does not spin. */
const REPLACE_AFTER = 1000;
/** In MB. The default would let each thread grow by tens of megabytes between collections. */
const YOUNG_GENERATION = 16;

export interface CrewEvents {
  /** `stored` tells the worker that it may go on. */
  onReport(report: Report, stored: () => void): void;
  /** Its sensors are taken up again from the store, by a new worker. */
  onDeath(cause: string, sensors: readonly string[]): void;
  /** Whether all that has been reported is stored, so that a new worker may start from there. */
  isSettled(): boolean;
}

class Hand {
  readonly sensors = new Set<string>();
  worker: Worker | undefined;
  /** When it was given work that it has not answered. */
  owesSince: number | undefined;
  /** When it may be started again. */
  restsUntil = 0;
}

/** The worker threads. Each sensor stays on one, and a thread starts when it first has a sensor. */
export class Crew {
  private readonly hands: Hand[];
  private readonly handOf = new Map<string, Hand>();
  private listening = false;

  constructor(
    private settings: Settings,
    private readonly events: CrewEvents,
  ) {
    const count = settings.workers ?? Math.min(MOST_BY_DEFAULT, availableParallelism());
    this.hands = Array.from({ length: count }, () => new Hand());
  }

  wake(sensors: Iterable<string>): void {
    const woken = new Map<Hand, string[]>();
    for (const sensor of sensors) {
      const hand = this.handFor(sensor);
      if (!woken.get(hand)?.push(sensor)) woken.set(hand, [sensor]);
    }
    for (const [hand, own] of woken) {
      hand.owesSince ??= performance.now();
      if (hand.worker) hand.worker.postMessage({ type: 'wake', sensors: own } satisfies Instruction);
      else this.start(hand);
    }
  }

  /** Returns false if the sensor's worker is not there to hear it. */
  tell(sensor: string, instruction: Instruction): boolean {
    this.wake([sensor]);
    const { worker } = this.handFor(sensor);
    worker?.postMessage(instruction);
    return worker !== undefined;
  }

  setListening(listening: boolean): void {
    if (listening === this.listening) return;
    this.listening = listening;
    this.tellAll({ type: 'listening', listening });
  }

  setSettings(settings: Settings): void {
    this.settings = settings;
    this.tellAll({ type: 'settings', settings });
  }

  forget(sensors: readonly string[]): void {
    this.tellAll({ type: 'forget', sensors });
    for (const sensor of sensors) {
      this.handOf.get(sensor)?.sensors.delete(sensor);
      this.handOf.delete(sensor);
    }
  }

  /** Replaces the workers that have died, and ends any that is stuck. */
  inspect(): void {
    for (const hand of this.hands) {
      // A worker also waits while its reports do.
      if (!this.events.isSettled()) hand.owesSince = undefined;
      if (!hand.worker && hand.sensors.size > 0) this.start(hand);
      else if (performance.now() - (hand.owesSince ?? Infinity) > STUCK_AFTER) void hand.worker?.terminate();
    }
  }

  async stop(): Promise<void> {
    const workers = this.hands.flatMap((hand) => hand.worker ?? []);
    for (const hand of this.hands) hand.worker = undefined;
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private tellAll(instruction: Instruction): void {
    for (const { worker } of this.hands) worker?.postMessage(instruction);
  }

  private handFor(sensor: string): Hand {
    const known = this.handOf.get(sensor);
    if (known) return known;
    const hand = this.hands.reduce((least, other) => (other.sensors.size < least.sensors.size ? other : least));
    hand.sensors.add(sensor);
    this.handOf.set(sensor, hand);
    return hand;
  }

  private start(hand: Hand): void {
    if (performance.now() < hand.restsUntil || !this.events.isSettled()) return;
    limitHeapGrowth('service');
    const worker = new Worker(new URL('worker.js', import.meta.url), {
      workerData: this.settings,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION },
    });
    hand.worker = worker;
    hand.owesSince = performance.now();
    const post = (instruction: Instruction): void => worker.postMessage(instruction);
    post({ type: 'listening', listening: this.listening });
    post({ type: 'wake', sensors: [...hand.sensors] });

    let cause = 'it was ended';
    worker.on('message', (report: Report) => {
      hand.owesSince = undefined;
      if (hand.worker === worker) this.events.onReport(report, () => post({ type: 'stored' }));
    });
    worker.on('error', (error) => {
      cause = messageOf(error);
    });
    worker.on('exit', () => {
      if (hand.worker !== worker) return;
      Object.assign(hand, { worker: undefined, owesSince: undefined, restsUntil: performance.now() + REPLACE_AFTER });
      this.events.onDeath(cause, [...hand.sensors]);
    });
  }
}
