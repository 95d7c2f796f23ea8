import { defer, map, type OperatorFunction } from 'rxjs';
import { type Site, withCurrentAt } from '../../records/site.ts';
import { withFittedVorticity } from '../../solver/steady/stream/fit-vorticity.ts';
import { type SegmentSolution, solveSegment } from '../../solver/steady/stream/solve-segment.ts';
import type { PreviousWave } from '../../solver/steady/stream/warm-start.ts';
import type { FoundWave, Progress } from './segment.ts';

export interface SolvedWave extends FoundWave {
  readonly solution: SegmentSolution;
}

/** Fits a steady wave to each segment, starting from the last one of its kind that converged. */
export function solve(site: Site): OperatorFunction<Progress<FoundWave>, Progress<SolvedWave>> {
  return (source) =>
    defer(() => {
      const previous = new Map<string, PreviousWave>();
      const solveWarm = (wave: FoundWave): SolvedWave => {
        const { kind } = wave.samples;
        const solution = solveSegment(wave.samples, withCurrentAt(site, wave.peakTime), previous.get(kind));
        if (solution.converged) previous.set(kind, solution.asPrevious);
        return { ...wave, solution: site.fitVorticity ? withFittedVorticity(solution, wave.noise) : solution };
      };
      return source.pipe(map(({ waves, settledUntil }) => ({ waves: waves.map(solveWarm), settledUntil })));
    });
}
