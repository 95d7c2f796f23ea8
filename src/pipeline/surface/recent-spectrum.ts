import type { HeadWindow } from '../../solver/head-window.ts';
import { type Density, meanDensity, periodogram } from '../../solver/numerics/density.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Window } from './window.ts';

/** Enough windows for a steady estimate: 512 s at ordinary depths. In deep water, as many as fit in the span, in ms. */
const WINDOWS = 16;
export const RECENT_SPECTRUM_SPAN = 1_024_000;

/** Welch's estimate of the head's spectrum. The windows overlap by half, so they serve as its pieces. */
export class RecentSpectrum {
  private readonly pieces: Density[] = [];

  /** Adds the part of a window that was measured. */
  including({ samples, size }: HeadWindow, { from, to }: Window['measured']): Density {
    const { anomaly, interval, margin } = samples;
    this.pieces.push(periodogram(anomaly.subarray(from, to), interval, size));
    const hop = 2 * margin * interval * MS_PER_SECOND;
    const kept = Math.max(1, Math.min(WINDOWS, Math.round(RECENT_SPECTRUM_SPAN / hop)));
    this.pieces.splice(0, Math.max(0, this.pieces.length - kept));
    return meanDensity(this.pieces);
  }
}
