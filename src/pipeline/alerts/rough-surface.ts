import { onDatum } from '../../records/site.ts';
import { timeScale } from '../../solver/water.ts';
import type { Sample } from '../quality/sample.ts';
import type { WaveFacts } from './wave-rules.ts';

/** The rough estimate's level and variance follow this much of the past, in ms. */
const ROUGH_MEMORY = 200_000;

/** A rough surface, from the head and its curvature, which costs next to nothing. It only picks the waves to solve. */
export class RoughSurface {
  level = Number.NaN;
  private variance = 0;
  private count = 0;
  private readonly last = [0, 0];
  private trough = 0;

  /** Takes a head and its second derivative. Gives the wave whose crest was the one before, if any. */
  add(head: number, curvature: number, { site, interval }: Sample): WaveFacts | undefined {
    const weight = Math.max(1 / ++this.count, interval / ROUGH_MEMORY);
    this.level = this.count === 1 ? head : this.level + weight * (head - this.level);
    const eta = head - this.level - (timeScale(Math.max(0, this.level), site.gravity) ** 2 * curvature) / 2;
    this.variance += weight * (eta ** 2 - this.variance);

    const [before, crest] = this.last;
    this.last[0] = crest;
    this.last[1] = eta;
    this.trough = crest > 0 && eta <= 0 ? eta : Math.min(this.trough, eta);
    if (!(crest > 0 && crest > before && crest >= eta)) return undefined;
    const crestLevel = onDatum(this.level + site.sensorHeight + crest, site);
    return { height: crest - this.trough, crest, crestLevel, significantHeight: 4 * Math.sqrt(this.variance) };
  }
}
