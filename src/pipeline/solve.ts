import { defer, map, type OperatorFunction } from 'rxjs';
import { type SegmentSolution, solveSegment } from '../solver/steady/solve-segment.ts';
import type { PreviousWave } from '../solver/steady/warm-start.ts';
import type { Water } from '../solver/water.ts';
import type { FoundWave, Progress } from './segment/segment.ts';

export interface SolvedWave extends FoundWave {
  readonly solution: SegmentSolution;
}

/** Fits a steady wave to each segment, starting from the last one of its kind that converged. */
export function solve(water: Water): OperatorFunction<Progress<FoundWave>, Progress<SolvedWave>> {
  return (source) =>
    defer(() => {
      const previous = new Map<string, PreviousWave>();
      const solveWarm = (wave: FoundWave): SolvedWave => {
        const { kind } = wave.samples;
        const solution = solveSegment(wave.samples, water, previous.get(kind));
        if (solution.converged) previous.set(kind, solution.asPrevious);
        return { ...wave, solution };
      };
      return source.pipe(map(({ waves, settledUntil }) => ({ waves: waves.map(solveWarm), settledUntil })));
    });
}
