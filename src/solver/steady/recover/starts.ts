import type { Effort, Start } from '../fit/fit.ts';
import { branchFor, type Observations } from '../fit/observations.ts';
import { type Branch, evaluate } from '../model/equations.ts';
import { isTrueWave } from '../model/profile.ts';
import type { Shape } from '../model/shape.ts';
import { walkBranch } from '../walk.ts';
import { solveHybrid } from './hybrid.ts';
import type { Survey } from './survey.ts';
import { about } from './symmetry.ts';

/** A walk goes no further than this many times the estimated height, or this many depths if that is more. */
const WALK_REACH = { share: 2, depths: 3 };

/** The measured amplitudes of cos nkx about a crest, in depths. */
function pressureAbout({ harmonics, depth }: Survey, crest: number): Float64Array {
  return about(harmonics, crest).cosine.map((amplitude) => amplitude / depth);
}

/** Long-wave theory is already close to a solitary wave. */
export function* theoryStarts({ record, guess, crests, depth }: Survey): Iterable<Start> {
  if (record.kind === 'solitary') yield { shape: guess, crest: crests[0], depth };
}

/** The paper's recovery from the guess of simple theory, with the crest in each place that it may be. */
export function* hybridStarts(found: Survey, observations: Observations, effort: Effort): Iterable<Start> {
  const { depth, crests, guess } = found;
  const branch = branchFor(observations, depth);
  for (const crest of crests) {
    const problem = { branch, pressure: pressureAbout(found, crest) };
    const shape = solveHybrid(problem, guess, effort);
    if (shape && isTrueWave(evaluate(shape, branch).surface)) yield { shape, crest, depth };
  }
}

/**
 * The waves along the branch that fit better than their neighbours. Toward an overhanging wave the
 * misfit rises before it falls, so no descent from a low wave can reach it.
 */
export function* walkedStarts(found: Survey, observations: Observations, effort: Effort): Iterable<Start> {
  const { depth, crests, height, record } = found;
  const branch = branchFor(observations, depth);
  const trails = crests.map((crest) => ({
    crest,
    pressure: pressureAbout(found, crest),
    misfit: Infinity,
    falling: true,
  }));
  // A solitary wave's box suits only heights near the estimate.
  const goal = Math.max(WALK_REACH.share * height, record.kind === 'periodic' ? WALK_REACH.depths : 0);

  let last: Shape | undefined;
  for (const { shape } of walkBranch({ branch, ...effort }, goal)) {
    for (const trail of trails) {
      const misfit = misfitOf(shape, branch, trail.pressure);
      if (last && trail.falling && misfit > trail.misfit) yield { shape: last, crest: trail.crest, depth };
      trail.falling = misfit <= trail.misfit;
      trail.misfit = misfit;
    }
    last = shape;
  }
  for (const { crest, falling } of trails) if (last && falling) yield { shape: last, crest, depth };
}

function misfitOf(shape: Shape, branch: Branch, measured: Float64Array): number {
  const { harmonics } = evaluate(shape, branch).pressure;
  return measured.reduce(
    (sum, amplitude, n) => (n > 0 ? sum + (amplitude - (harmonics.at(n)?.value ?? 0)) ** 2 : sum),
    0,
  );
}
