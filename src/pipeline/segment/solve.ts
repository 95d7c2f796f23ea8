import type { OperatorFunction } from 'rxjs';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { withFittedVorticity } from '../../solver/steady/stream/fit-vorticity.ts';
import { type SegmentSolution, solveSegment } from '../../solver/steady/stream/solve-segment.ts';
import type { PreviousWave } from '../../solver/steady/stream/warm-start.ts';
import { type Stage, staged } from '../stage.ts';
import type { FoundWave, WaveBatch } from './segment.ts';

/**
 * In ms. A solution's last digits depend on its start, so the first wave of each such spell starts cold. Then a
 * restart, or another thread, that joins the record midway gives the very same records.
 */
const WARM_SPELL = 900_000;

export interface SolvedWave extends FoundWave {
  readonly solution: SegmentSolution;
}

/** Fits a steady wave to each segment, starting from the last one of its kind that converged. */
export function solve(site: Site): OperatorFunction<WaveBatch<FoundWave>, WaveBatch<SolvedWave>> {
  return staged(() => new WarmSolver(site));
}

class WarmSolver implements Stage<WaveBatch<FoundWave>, WaveBatch<SolvedWave>> {
  private readonly lastOfKind = new Map<string, { readonly spell: number; readonly wave: PreviousWave }>();

  constructor(private readonly site: Site) {}

  push({ waves, settledUntil }: WaveBatch<FoundWave>): Iterable<WaveBatch<SolvedWave>> {
    return [{ waves: waves.map((wave) => this.solve(wave)), settledUntil }];
  }

  private solve(wave: FoundWave): SolvedWave {
    const { start, end, peakTime, samples, noise, quality } = wave;
    const water = withCurrentAt(this.site, peakTime);
    const spell = Math.floor(peakTime / WARM_SPELL);
    const last = this.lastOfKind.get(samples.kind);

    let solution = solveSegment(samples, water, last?.spell === spell ? last.wave : undefined);
    // A train near the highest wave may be out of a cold start's reach.
    if (!solution.converged && last?.spell === spell - 1) solution = solveSegment(samples, water, last.wave);
    if (solution.converged) this.lastOfKind.set(samples.kind, { spell, wave: solution.asPrevious });
    if (this.site.fitVorticity) solution = withFittedVorticity(solution, noise);
    return { start, end, peakTime, samples, noise, quality, solution };
  }
}
