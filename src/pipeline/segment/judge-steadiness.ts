import { map, type OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import type { Segment } from '../../solver/steady/stream/segment.ts';
import type { FittedWave, SegmentSolution } from '../../solver/steady/stream/solve-segment.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { type Stage, staged } from '../stage.ts';
import type { Span } from './crossings.ts';
import type { WaveBatch } from './segment.ts';
import type { SolvedWave } from './solve.ts';

/** The misfit beyond the noise. Waves of an irregular sea rarely come so low, and real solitary waves trail a tail. */
export const MAX_MISFIT = { periodic: 0.03, solitary: 0.15 };
/** Neighbours in a steady train agree this closely in height and in period. */
const MAX_DISAGREEMENT = 0.02;

export interface JudgedWave extends SolvedWave {
  /** Whether its profile becomes the surface. */
  readonly steady: boolean;
}

export interface SteadyProfile extends JudgedWave {
  readonly solution: SegmentSolution & FittedWave;
}

/** Only a wave whose fit converged is judged steady. */
export function isSteady(wave: JudgedWave): wave is SteadyProfile {
  return wave.steady;
}

export function ofKind(profiles: readonly SteadyProfile[], kind: Segment['kind']): SteadyProfile[] {
  return profiles.filter(({ samples }) => samples.kind === kind);
}

/** Seconds from a profile's crest to a time. */
export function sinceCrest({ peakTime, solution }: SteadyProfile, time: number): number {
  return (time - peakTime) / MS_PER_SECOND - solution.crest;
}

/** Which profiles become the surface. */
export type SteadyPolicy = 'where-steady' | 'always' | 'never';

/** Decides for each wave whether it is of permanent form. A periodic wave may wait for the next one. */
export function judgeSteadiness(policy: SteadyPolicy): OperatorFunction<WaveBatch<SolvedWave>, WaveBatch<JudgedWave>> {
  if (policy === 'where-steady') return staged(() => new Judge());
  return map(({ waves, settledUntil }) => ({
    waves: waves.map((wave) => judged(wave, policy === 'always' && canBeSurface(wave))),
    settledUntil,
  }));
}

class Judge implements Stage<WaveBatch<SolvedWave>, WaveBatch<JudgedWave>> {
  private previous: SolvedWave | undefined;
  /** A wave that fits well, but still needs a neighbour that agrees. */
  private undecided: SolvedWave | undefined;

  push({ waves, settledUntil }: WaveBatch<SolvedWave>): WaveBatch<JudgedWave>[] {
    const decided: JudgedWave[] = [];
    for (const wave of waves) this.judge(wave, decided);
    if (this.undecided && settledUntil > this.undecided.end) this.decide(false, decided);
    return [{ waves: decided, settledUntil: Math.min(settledUntil, this.undecided?.start ?? Infinity) }];
  }

  private judge(wave: SolvedWave, decided: JudgedWave[]): void {
    const inTrain = this.previous !== undefined && agree(this.previous, wave);
    this.previous = wave;
    this.decide(inTrain, decided);

    const fits = fitsWell(wave);
    if (fits && !inTrain && wave.samples.kind === 'periodic') this.undecided = wave;
    else decided.push(judged(wave, fits));
  }

  private decide(steady: boolean, decided: JudgedWave[]): void {
    if (this.undecided) decided.push(judged(this.undecided, steady));
    this.undecided = undefined;
  }
}

function judged({ start, end, peakTime, samples, noise, quality, solution }: SolvedWave, steady: boolean): JudgedWave {
  return { start, end, peakTime, samples, noise, quality, solution, steady };
}

/** A surface has one value at a time, so an overhanging profile cannot give it. */
function canBeSurface({ solution }: SolvedWave): boolean {
  return solution.converged && !solution.wave.overhanging;
}

function fitsWell(wave: SolvedWave): boolean {
  const { solution, noise, samples } = wave;
  if (!solution.converged || !canBeSurface(wave) || wave.quality !== QUALITY.good) return false;
  return solution.residual ** 2 - noise ** 2 < (MAX_MISFIT[samples.kind] * solution.signal) ** 2;
}

function isNear(first: number, second: number): boolean {
  return Math.abs(second / first - 1) < MAX_DISAGREEMENT;
}

/** Whether one wave follows straight on from another, with the same period. */
export function continuesTrain(first: Span, second: Span): boolean {
  return first.end === second.start && isNear(first.end - first.start, second.end - second.start);
}

function agree(first: SolvedWave, second: SolvedWave): boolean {
  const heightOf = ({ solution }: SolvedWave): number => (solution.converged ? solution.wave.height : Number.NaN);
  return (
    continuesTrain(first, second) && fitsWell(first) && fitsWell(second) && isNear(heightOf(first), heightOf(second))
  );
}
