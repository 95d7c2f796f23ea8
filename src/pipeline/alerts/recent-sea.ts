import type { SurfaceRecord } from '../../model/results.ts';

/** In ms: the surface that gives the significant height, and the least of it that will do. */
const SPAN = { usual: 1_200_000, least: 300_000 };

/** The sea that a freak stands out from. */
export class RecentSea {
  /** In metres. NaN until there is enough of the surface. */
  significantHeight = Number.NaN;
  private readonly parts: { from: number; to: number; count: number; squares: number }[] = [];

  add({ time, eta }: SurfaceRecord): void {
    const { parts } = this;
    const newest = { from: time[0], to: time[time.length - 1], count: 0, squares: 0 };
    for (const value of eta) {
      if (value === null) continue;
      newest.count++;
      newest.squares += value ** 2;
    }
    while (parts.length > 0 && parts[0].to <= newest.to - SPAN.usual) parts.shift();
    if (newest.count > 1) parts.push(newest);

    const total = { duration: 0, count: 0, squares: 0 };
    for (const { from, to, count, squares } of parts) {
      total.duration += to - from;
      total.count += count;
      total.squares += squares;
    }
    this.significantHeight = total.duration < SPAN.least ? Number.NaN : 4 * Math.sqrt(total.squares / total.count);
  }
}
