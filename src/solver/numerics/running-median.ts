import { firstAtLeast } from './arrays.ts';

/** The median of the latest values. Of an even number, it is the greater of the two in the middle. */
export class RunningMedian {
  /** In order of arrival, around a ring, and in order of size. */
  private readonly latest: Float64Array;
  private readonly sorted: Float64Array;
  private added = 0;

  constructor(private readonly width: number) {
    this.latest = new Float64Array(width);
    this.sorted = new Float64Array(width);
  }

  /** Zero until it has a value. */
  get value(): number {
    return this.sorted[Math.min(this.added, this.width) >> 1];
  }

  /** It must not be NaN. */
  add(value: number): void {
    const { latest, sorted, width, added } = this;
    const count = Math.min(added + 1, width);
    // The oldest leaves a hole, which is moved to where the new one belongs.
    let hole = added < width ? added : firstAtLeast(sorted, latest[added % width]);
    for (; hole > 0 && sorted[hole - 1] > value; hole--) sorted[hole] = sorted[hole - 1];
    for (; hole + 1 < count && sorted[hole + 1] < value; hole++) sorted[hole] = sorted[hole + 1];
    sorted[hole] = value;
    latest[added % width] = value;
    this.added++;
  }
}
