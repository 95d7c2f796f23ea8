import { submergence } from '../../solver/water.ts';
import type { Check, Pass } from './check.ts';
import { isSlow, isUsable, type Sample } from './sample.ts';

/**
 * In metres: less head than this may be the sensor's zero error. Weather and drift give an absolute sensor up to
 * 30 mbar. A sensor that samples at a laboratory's rate has been zeroed, and may have only centimetres of water.
 */
const ZERO_ERROR = { absolute: 0.3, gauge: 0.05, laboratory: 0.005 };
/** In ms. */
const LABORATORY_INTERVAL = 50;
/** In ms: half of the longest swell. */
const LONGEST_TROUGH = 10_000;

function dryBelow({ site, absolute, interval }: Sample): number {
  const gauge = interval <= LABORATORY_INTERVAL ? ZERO_ERROR.laboratory : ZERO_ERROR.gauge;
  return site.dryBelow ?? (absolute ? ZERO_ERROR.absolute : gauge);
}

/** Sets aside what is read in the air. A sensor that is only bared by a trough keeps its stretch, and the wave that follows. */
export class OutOfWater implements Check {
  /** The last sample, if it was under water. */
  private wet: Sample | undefined;
  /** The dry ones since, while they may yet prove to be a trough. */
  private held: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    // A sensor in air is often flat, and that is not its fault.
    const hasHead = isUsable(sample) || sample.condition === 'flat';
    const isDry = hasHead && submergence(sample.head, sample.site) < dryBelow(sample);
    if (isDry && this.mayBeInTrough(sample)) {
      this.held.push(sample);
      return;
    }

    const isWet = !isDry && isUsable(sample);
    this.release(isWet && !sample.opens ? 'exposed' : 'out-of-water');
    this.wet = isWet ? sample : undefined;
    if (isDry) sample.condition = 'out-of-water';
    this.pass(sample);
  }

  flush(): void {
    this.release('out-of-water');
  }

  /** Water drains away smoothly. A reading that drops to nothing at once is a fault. */
  private mayBeInTrough(sample: Sample): boolean {
    const [first = sample] = this.held;
    if (!this.wet || sample.opens || isSlow(sample) || first.condition === 'flat') return false;
    return sample.time - this.wet.time <= LONGEST_TROUGH;
  }

  private release(condition: 'exposed' | 'out-of-water'): void {
    if (this.held.length === 0) return;
    for (const sample of this.held.splice(0)) {
      sample.condition = condition;
      this.pass(sample);
    }
  }
}
