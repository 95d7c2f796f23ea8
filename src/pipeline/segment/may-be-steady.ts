import { identity, type MonoTypeOperatorFunction, map } from 'rxjs';
import { type Stage, staged } from '../stage.ts';
import { continuesTrain, type SteadyPolicy } from './judge-steadiness.ts';
import type { FoundWave, WaveBatch } from './segment.ts';

type Batch = WaveBatch<FoundWave>;

/** Leaves out the waves whose profiles could not become the surface. Where no segments are wanted, they need no solving. */
export function mayBeSteady(policy: SteadyPolicy): MonoTypeOperatorFunction<Batch> {
  if (policy === 'always') return identity;
  return policy === 'never'
    ? map(({ settledUntil }) => ({ waves: [], settledUntil }))
    : staged(() => new TrainFilter());
}

/** A periodic wave is steady only beside one of the same period. In an irregular sea, few are. */
class TrainFilter implements Stage<Batch, Batch> {
  private previous: FoundWave | undefined;
  /** Whether that one still waits for the next. */
  private isUndecided = false;

  *push({ waves, settledUntil }: Batch): Iterable<Batch> {
    const kept: FoundWave[] = [];
    for (const wave of waves) {
      const { previous } = this;
      const isInTrain = previous !== undefined && continuesTrain(previous, wave);
      if (isInTrain && this.isUndecided) kept.push(previous);
      this.isUndecided = !isInTrain && wave.samples.kind === 'periodic';
      if (!this.isUndecided) kept.push(wave);
      this.previous = wave;
    }
    const { start = Infinity, end = Infinity } = this.previous ?? {};
    this.isUndecided &&= settledUntil <= end;
    yield { waves: kept, settledUntil: this.isUndecided ? Math.min(settledUntil, start) : settledUntil };
  }
}
