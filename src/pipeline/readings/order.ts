import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Notify } from '../../records/notices.ts';
import { firstAtLeast } from '../../solver/numerics/arrays.ts';
import { type HeadBlock, MS_PER_SECOND } from '../blocks.ts';
import { type Stage, staged } from '../stage.ts';

/** Sorts samples by time and drops repeats. It holds each until one `wait` seconds newer arrives. */
export function order(wait: number, notify: Notify): MonoTypeOperatorFunction<HeadBlock> {
  return staged(() => new Sorter(wait * MS_PER_SECOND, notify));
}

class Sorter implements Stage<HeadBlock, HeadBlock> {
  private readonly time: number[] = [];
  private readonly head: number[] = [];
  private releasedUntil = -Infinity;

  constructor(
    private readonly wait: number,
    private readonly notify: Notify,
  ) {}

  push(block: HeadBlock): Iterable<HeadBlock> {
    // Each sample is judged as if it had come alone, so that batching cannot change what is late.
    // Release follows the sample in hand, not the newest, so one stray time ahead harms no other.
    let ready = 0;
    for (let i = 0; i < block.time.length; i++) {
      const time = block.time[i];
      this.insert(time, block.head[i]);
      while (this.time[ready] <= time - this.wait) this.releasedUntil = this.time[ready++];
    }
    return this.release(ready);
  }

  flush(): Iterable<HeadBlock> {
    return this.release(this.time.length);
  }

  private insert(time: number, head: number): void {
    const place = firstAtLeast(this.time, time);
    if (time <= this.releasedUntil) {
      this.notify('late');
    } else if (place === this.time.length) {
      this.time.push(time);
      this.head.push(head);
    } else if (this.time[place] === time) {
      this.notify('repeated');
    } else {
      this.time.splice(place, 0, time);
      this.head.splice(place, 0, head);
    }
  }

  private *release(count: number): Iterable<HeadBlock> {
    if (count === 0) return;
    yield { time: new Float64Array(this.time.splice(0, count)), head: new Float64Array(this.head.splice(0, count)) };
  }
}
