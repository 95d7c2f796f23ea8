import { filter, type Observable, Subject, startWith, take } from 'rxjs';
import type { Member } from '../../model/position.ts';
import type { Columns } from '../blocks.ts';
import { isSlow, isUsable, type Sample } from '../quality/sample.ts';
import { SampleBuffer } from '../sample-buffer.ts';

/** Samples are kept, and forgotten, in blocks of this many ms. */
const BLOCK = 600_000;
const COLUMNS = ['head', 'interval', 'opens'] as const;
type Column = (typeof COLUMNS)[number];

/** Checked samples that can give waves. `opens` is 1 on the first of a stretch. */
export type Heads = Columns<Column>;

interface History {
  /** By the time at which each starts, in order. */
  readonly blocks: Map<number, SampleBuffer<Column>>;
  checkedUntil: number;
  /** Its own records have no more need of any sensor's samples before this. */
  needsFrom: number;
}

/** The recent samples of arrays' sensors. Each sensor's pipeline adds its own as they are checked, and reads the others'. */
export class ArraySamples {
  private readonly histories = new Map<string, History>();
  private readonly changes = new Subject<void>();

  /** A pipeline that starts again goes through its past again. */
  open(sensor: string): void {
    this.histories.set(sensor, { blocks: new Map(), checkedUntil: -Infinity, needsFrom: -Infinity });
  }

  delete(sensor: string): void {
    this.histories.delete(sensor);
  }

  add(sensor: string, samples: readonly Sample[]): void {
    const history = this.histories.get(sensor);
    if (!history) return;
    for (const sample of samples) {
      const { time, head, interval } = sample;
      history.checkedUntil = time;
      if (!isUsable(sample) || isSlow(sample) || sample.limit) continue;
      const start = BLOCK * Math.floor(time / BLOCK);
      if (!history.blocks.has(start)) history.blocks.set(start, new SampleBuffer(COLUMNS));
      history.blocks.get(start)?.push({ time, head, interval, opens: sample.opens ? 1 : 0 });
    }
    this.changes.next();
  }

  /** No more of its samples will come. */
  end(sensor: string): void {
    const history = this.histories.get(sensor);
    if (history) history.checkedUntil = Infinity;
    this.changes.next();
  }

  /** Emits once, when all of these sensors have been checked as far as a time. */
  whenChecked(sensors: readonly Member[], time: number): Observable<unknown> {
    const hasReached = ({ sensor }: Member): boolean => (this.histories.get(sensor)?.checkedUntil ?? -Infinity) >= time;
    return this.changes.pipe(
      startWith(undefined),
      filter(() => sensors.every(hasReached)),
      take(1),
    );
  }

  between(sensor: string, start: number, end: number): Heads {
    const all = new SampleBuffer(COLUMNS);
    for (const [from, block] of this.histories.get(sensor)?.blocks ?? []) {
      if (from + BLOCK > start && from <= end) all.append(block.view());
    }
    return all.view(all.countBefore(start), all.view().time.findLastIndex((time) => time <= end) + 1);
  }

  /** Forgets a sensor's samples before a time, except beside those of another that has yet to get so far. */
  forgetBefore(sensor: string, time: number, others: readonly Member[]): void {
    const history = this.histories.get(sensor);
    if (!history) return;
    history.needsFrom = time;
    for (const start of history.blocks.keys()) {
      if (start + BLOCK > time) return;
      const isNeededBy = (other?: History): boolean => !!other?.blocks.has(start) && start + BLOCK > other.needsFrom;
      if (!others.some((other) => isNeededBy(this.histories.get(other.sensor)))) history.blocks.delete(start);
    }
  }
}
