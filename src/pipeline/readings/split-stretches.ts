import { type Observable, type OperatorFunction, Subject } from 'rxjs';
import type { Notify } from '../../records/notices.ts';
import { roundTime } from '../../records/readings.ts';
import { QUALITY } from '../../records/results.ts';
import { median } from '../../solver/numerics/arrays.ts';
import { timeScale } from '../../solver/water.ts';
import { type HeadBlock, MS_PER_SECOND, type StretchBlock } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';

/** The sampling interval is the median of this many steps, which jitter and single gaps do not move. */
const STEPS_FOR_INTERVAL = 15;
/** Steps within this share of the interval are jitter. A median beyond it is a new rate. */
const INTERVAL_TOLERANCE = 0.1;
/** The longest bridge, in seconds and in √(d/g): about a tenth of a long wave at sea and in a tank. */
const MAX_BRIDGE = { seconds: 1, timeScales: 2 };

/** Cuts ordered samples into stretches at gaps and changes of rate. Short gaps are bridged and flagged. */
export function splitStretches(gravity: number, notify: Notify): OperatorFunction<HeadBlock, Observable<StretchBlock>> {
  return staged(() => new Splitter(gravity, notify));
}

interface Stretch {
  readonly blocks: Subject<StretchBlock>;
  readonly interval: number;
}

class Splitter implements Stage<HeadBlock, Observable<StretchBlock>> {
  private readonly samples = new SampleBuffer(['head']);
  /** The first sample not yet passed on. The two before it are kept, for a bridge to start from. */
  private next = 0;
  private stretch: Stretch | undefined;

  constructor(
    private readonly gravity: number,
    private readonly notify: Notify,
  ) {}

  push(block: HeadBlock): Iterable<Observable<StretchBlock>> {
    this.samples.append(block);
    return this.drain(STEPS_FOR_INTERVAL);
  }

  *flush(): Iterable<Observable<StretchBlock>> {
    yield* this.drain(0);
    this.stretch?.blocks.complete();
  }

  private *drain(stepsNeeded: number): Iterable<Observable<StretchBlock>> {
    while (true) {
      if (this.stretch) this.passRegularRun(this.stretch, this.next);
      if (this.samples.length - this.next <= stepsNeeded) break;

      const interval = this.intervalAhead();
      if (!this.stretch || !this.bridge(this.stretch, interval)) {
        this.stretch?.blocks.complete();
        this.stretch = { blocks: new Subject(), interval: interval ?? Infinity };
        this.forget(this.next);
        yield this.stretch.blocks;
      }
      this.passRegularRun(this.stretch, this.next + 1);
    }
    this.forget(Math.max(0, this.next - 2));
  }

  private forget(count: number): void {
    this.samples.drop(count);
    this.next -= count;
  }

  /** Passes on the samples before `from`, and those after while they keep to the interval. */
  private passRegularRun({ blocks, interval }: Stretch, from: number): void {
    const { time } = this.samples.view();
    let end = from;
    while (end < time.length && isNear(time[end] - time[end - 1], interval)) end++;
    if (end === this.next) return;

    const run = this.samples.view(this.next, end);
    this.next = end;
    blocks.next({ ...run, quality: new Float64Array(run.time.length).fill(QUALITY.good) });
  }

  private intervalAhead(): number | undefined {
    const time = this.samples.view().time.subarray(this.next, this.next + STEPS_FOR_INTERVAL + 1);
    return time.length > 1 ? median(time.subarray(1).map((later, i) => later - time[i])) : undefined;
  }

  /** Fills in up to the next sample, and says whether the stretch goes on. */
  private bridge({ blocks, interval }: Stretch, intervalAhead: number | undefined): boolean {
    if (intervalAhead !== undefined && !isNear(intervalAhead, interval)) return false;

    const { time, head } = this.samples.view();
    const [before, after] = [this.next - 1, this.next];
    const gap = time[after] - time[before];
    const missing = Math.round(gap / interval) - 1;
    if (missing < 1) return true;

    const longest = Math.min(MAX_BRIDGE.seconds, MAX_BRIDGE.timeScales * timeScale(head[before], this.gravity));
    if (missing * interval > longest * MS_PER_SECOND) return false;

    const knots = this.samples.view(Math.max(0, before - 1), Math.min(time.length, after + 2));
    const filledTime = new Float64Array(missing).map((_, i) =>
      roundTime(time[before] + (gap * (i + 1)) / (missing + 1)),
    );
    for (let i = 0; i < missing; i++) this.notify('bridged');
    blocks.next({
      time: filledTime,
      head: filledTime.map((at) => interpolate(knots, at)),
      quality: new Float64Array(missing).fill(QUALITY.suspect),
    });
    return true;
  }
}

function isNear(step: number, interval: number): boolean {
  return Math.abs(step - interval) <= INTERVAL_TOLERANCE * interval;
}

/** The polynomial through the knots. A straight line would leave corners, which the depth gain magnifies. */
function interpolate({ time, head }: HeadBlock, at: number): number {
  let sum = 0;
  for (let i = 0; i < time.length; i++) {
    let weight = 1;
    for (let j = 0; j < time.length; j++) {
      if (j !== i) weight *= (at - time[j]) / (time[i] - time[j]);
    }
    sum += weight * head[i];
  }
  return sum;
}
