import { identity, type MonoTypeOperatorFunction, map } from 'rxjs';
import { standardDeviation } from '../../solver/numerics/arrays.ts';
import { asymmetryOf } from '../../solver/steady/stream/segment.ts';
import { type Stage, staged } from '../stage.ts';
import { continuesTrain, MAX_MISFIT, type SteadyPolicy } from './judge-steadiness.ts';
import type { FoundWave, WaveBatch } from './segment.ts';

/** The asymmetry is taken about the crest of the first harmonic, and the best fit's crest may lie a little off that. */
const ASYMMETRY_MARGIN = 2;

type Batch = WaveBatch<FoundWave>;

/** Leaves out the waves whose profiles could not become the surface. Where no segments are wanted, they need no solving. */
export function mayBeSteady(policy: SteadyPolicy): MonoTypeOperatorFunction<Batch> {
  if (policy === 'always') return identity;
  return policy === 'never'
    ? map(({ settledUntil }) => ({ waves: [], settledUntil }))
    : staged(() => new TrainFilter());
}

/** A periodic wave is steady only beside one of the same period, and if both are symmetric. In an irregular sea, few are. */
class TrainFilter implements Stage<Batch, Batch> {
  private previous: FoundWave | undefined;
  /** Whether that one still waits for the next. */
  private isUndecided = false;

  push({ waves, settledUntil }: Batch): Batch[] {
    const kept: FoundWave[] = [];
    for (const wave of waves) {
      const { previous } = this;
      const isInTrain = previous && continuesTrain(previous, wave) && maySuit(previous) && maySuit(wave);
      if (isInTrain && this.isUndecided) kept.push(previous);
      this.isUndecided = !isInTrain && wave.samples.kind === 'periodic';
      if (!this.isUndecided) kept.push(wave);
      this.previous = wave;
    }
    const last = this.previous;
    if (this.isUndecided && last && settledUntil <= last.end) {
      return [{ waves: kept, settledUntil: Math.min(settledUntil, last.start) }];
    }
    this.isUndecided = false;
    return [{ waves: kept, settledUntil }];
  }
}

/** A steady wave's pressure is the same before its crest as after, so what differs is a part of any fit's misfit. */
function maySuit({ samples, noise }: FoundWave): boolean {
  if (samples.kind !== 'periodic') return true;
  const allowed = Math.hypot(MAX_MISFIT.periodic * standardDeviation(samples.anomaly), noise);
  return !(asymmetryOf(samples) > ASYMMETRY_MARGIN * allowed);
}
