import { timeScale, type Water } from '../../water.ts';
import { Budget } from '../budget.ts';
import { COARSE_TAIL, type Effort, type Fit, fitWave } from '../fit/fit.ts';
import type { Observations } from '../fit/observations.ts';
import { MAX_MODES } from '../model/resolution.ts';
import { hybridStarts, theoryStarts, walkedStarts } from './starts.ts';
import { type BedRecord, type Survey, survey } from './survey.ts';

/** The work that each kind of start, and then the sharpening, may take. Each is a few seconds at most. */
const SEARCH_BUDGET = { iterations: 60, modes: 48 };
const SHARPEN_BUDGET = { iterations: 12, modes: MAX_MODES };
/** A start or a walk needs only a rough wave. */
const ROUGH_TAIL = 1e-2;
/** Rounding error in the series' last terms is a hundred times less. */
const FINEST_TAIL = 1e-10;
/** The series is taken this much further down than the noise, as a share of the signal. */
const TAIL_PER_MISFIT = 1e-2;
/** Where the search for an unknown vorticity starts, in √(g/d). */
const TRIAL_VORTICITIES = [0, 0.7, -0.7, 1.5];

/** A coarse fit that leaves no more than this is the wave, and the search ends. */
const EXPLAINED = { noises: 1.5, shareOfSignal: 2e-3 };

export interface Search {
  readonly survey: Survey;
  readonly best: Fit | undefined;
  readonly iterations: number;
}

/** Finds the steady wave that fits a record best, from a cold start. The vorticity is found too if it is undefined. */
export function searchForWave(record: BedRecord, gravity: number, vorticity: number | undefined): Search {
  const waterWith = (shear: number): Water => ({ gravity, vorticity: shear, sensorHeight: 0, current: 0 });
  const first = survey(record, waterWith(vorticity ?? 0));
  const trials =
    vorticity === undefined ? TRIAL_VORTICITIES.map((trial) => trial / timeScale(first.depth, gravity)) : [vorticity];
  const attempts = trials.map((trial) => {
    const found = survey(record, waterWith(trial));
    return { found, observations: observationsOf(found, waterWith(trial), vorticity === undefined) };
  });

  const enough = Math.max(EXPLAINED.noises * first.noise, EXPLAINED.shareOfSignal * first.signal);

  const budgets: Budget[] = [];
  const spent = (): number => budgets.reduce((sum, { iterations }) => sum + iterations, 0);

  function* fits(): Iterable<{ fit: Fit; observations: Observations }> {
    for (const startsOf of [theoryStarts, hybridStarts, walkedStarts]) {
      for (const { found, observations } of attempts) {
        // Each has its own share, so that a wrong vorticity cannot starve the right one.
        const budget = new Budget({ ...SEARCH_BUDGET, iterations: SEARCH_BUDGET.iterations / attempts.length });
        budgets.push(budget);
        const effortTo = (tolerance: number): Effort => ({
          budget,
          resolution: { tolerance, maxModes: SEARCH_BUDGET.modes },
        });
        for (const start of startsOf(found, observations, effortTo(ROUGH_TAIL))) {
          const fit = fitWave(observations, start, effortTo(COARSE_TAIL));
          if (fit.converged) yield { fit, observations };
        }
      }
    }
  }

  let best: { fit: Fit; observations: Observations } | undefined;
  for (const candidate of fits()) {
    if (!best || candidate.fit.residual < best.fit.residual) best = candidate;
    if (best.fit.residual <= enough) break;
  }
  if (!best) return { survey: first, best: undefined, iterations: spent() };

  const sharpening = new Budget(SHARPEN_BUDGET);
  const sharp = sharpen(best.fit, best.observations, first.signal, sharpening);
  return { survey: first, best: sharp, iterations: spent() + sharpening.iterations };
}

function observationsOf({ record, depth, harmonics }: Survey, water: Water, fitVorticity: boolean): Observations {
  const { kind, x, head } = record;
  const extent = kind === 'periodic' ? harmonics.wavelength : harmonics.wavelength / depth;
  const anomaly = head.map((value) => value - depth);
  return { kind, water, axis: 'space', position: x, anomaly, level: depth, extent, depth: 'fitted', fitVorticity };
}

/** Resolves the wave ever more finely while that still lowers the misfit, so exact data gives an exact wave. */
function sharpen(coarse: Fit, observations: Observations, signal: number, budget: Budget): Fit {
  let fit = coarse;
  let tolerance = COARSE_TAIL;
  while (true) {
    const next = Math.max(FINEST_TAIL, (TAIL_PER_MISFIT * fit.residual) / signal);
    if (next > tolerance / 2) return fit;
    tolerance = next;
    const finer = fitWave(observations, fit, { budget, resolution: { tolerance, maxModes: MAX_MODES } });
    if (!finer.converged) return fit;
    fit = finer;
  }
}
