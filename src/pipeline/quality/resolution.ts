/** In metres of head: finer than any sensor at sea, and as coarse as any that could show waves. */
const RESOLUTION_RANGE = { finest: 1e-5, coarsest: 0.02 };

/** A sensor's last digit, as the least change that it has shown. */
export class Resolution {
  value: number = RESOLUTION_RANGE.coarsest;

  note(change: number): void {
    const size = Math.abs(change);
    if (size > 0 && size < this.value) this.value = Math.max(size, RESOLUTION_RANGE.finest);
  }
}
