import { standardDeviation } from '../numerics/arrays.ts';
import type { Fit } from '../steady/fit/fit.ts';
import { searchForWave } from '../steady/recover/search.ts';
import type { BedRecord, Survey } from '../steady/recover/survey.ts';
import { harmonicsOf } from '../steady/recover/symmetry.ts';
import { fixesVorticity } from '../steady/vorticity.ts';
import { isNearHighest } from '../steady/wave.ts';
import { type BedPressure, bedRecordOf } from './bed-pressure.ts';
import { DEFAULT_DENSITY, DEFAULT_GRAVITY, finite, positive, WaveInputError } from './checks.ts';
import { type Wave, waveOf } from './solved-wave.ts';

/** A record that varies by less than this share of its mean holds only rounding error. */
const FLAT_SHARE = 1e-12;
/** A height of fewer standard errors than this can be found in pure noise, given the choice of the crest's place. */
const MIN_HEIGHT_IN_ERRORS = 5;
/** A fit is refused if what it leaves exceeds both: this share of the signal beyond the noise, and this many noises. */
const MAX_MISFIT = { shareOfSignal: 0.15, noises: 2 };
/** A smaller misfit, as a share of the signal, can come from the solver's own tolerance. */
const NOTABLE_MISFIT = 1e-3;
/** The wave is symmetric, so half of it fixes the rest. */
const MAX_GAP_SHARE = 0.5;

export interface RecoveredWave extends Wave {
  readonly converged: true;
  readonly iterations: number;
  /** The rms difference from the measured pressure, as a share of that pressure's standard deviation. */
  readonly misfit: number;
  /** Standard errors, from the scatter about the fit. That of the vorticity is null if it was given. */
  readonly heightError: number;
  readonly bernoulliSurfaceError: number;
  readonly vorticityError: number | null;
  /** Reasons to trust the wave less than its standard errors say. */
  readonly warnings: readonly string[];
}

export interface WaveNotRecovered {
  readonly converged: false;
  readonly reason: 'flat-record' | 'no-steady-wave' | 'vorticity-undetermined';
  readonly message: string;
}

export type Recovery = RecoveredWave | WaveNotRecovered;

const FLAT: WaveNotRecovered = {
  converged: false,
  reason: 'flat-record',
  message: 'The record is flat: no wave stands out from its noise.',
};

/**
 * Labarbe and Clamond's problem: the steady wave over a record of bed pressure, from a cold start.
 * @throws {WaveInputError} if the record is malformed.
 */
export function recoverWave(input: BedPressure): Recovery {
  const gravity = positive('gravity', input.gravity ?? DEFAULT_GRAVITY);
  const density = positive('density', input.density ?? DEFAULT_DENSITY);
  const vorticity = input.vorticity === 'unknown' ? undefined : finite('vorticity', input.vorticity ?? 0);
  const record = bedRecordOf(input, density * gravity);
  checkCoverage(record);
  if (standardDeviation(record.head) < FLAT_SHARE * Math.abs(record.head[0])) return FLAT;

  const { best, survey, iterations } = searchForWave(record, gravity, vorticity);
  const found = best && fitsWell(best, survey) && best.wave.height > MIN_HEIGHT_IN_ERRORS * best.errors.height;
  if (vorticity === undefined && !(found && fixesVorticity(best, gravity))) {
    // If a wave without vorticity fits, the fault lies with the vorticity alone.
    const without = found ? undefined : recoverWave({ ...input, vorticity: 0 });
    return without?.converged === false ? without : undetermined(best);
  }
  if (found) {
    const { shape, branch, depth, errors } = best;
    return {
      converged: true,
      iterations,
      misfit: best.residual / survey.signal,
      heightError: errors.height,
      bernoulliSurfaceError: errors.bernoulliSurface,
      vorticityError: errors.vorticity,
      warnings: warningsAbout(best, survey),
      ...waveOf({ shape, branch, depth, crestX: crestNearMiddle(best, record), gravity, density }),
    };
  }
  return survey.signal < MAX_MISFIT.noises * survey.noise ? FLAT : noSteadyWave(best, survey);
}

function checkCoverage({ x, head, wavelength }: BedRecord): void {
  if (wavelength === undefined) return;
  const { widestGap } = harmonicsOf(x, head, wavelength, 0);
  if (widestGap <= MAX_GAP_SHARE) return;
  throw new WaveInputError(
    `x leaves ${Math.round(100 * widestGap)} % of the wavelength bare. Cover at least half, and check the wavelength.`,
  );
}

function fitsWell({ residual }: Fit, { signal, noise }: Survey): boolean {
  return residual ** 2 - noise ** 2 < (MAX_MISFIT.shareOfSignal * signal) ** 2 || residual < MAX_MISFIT.noises * noise;
}

function warningsAbout(fit: Fit, { signal, noise }: Survey): string[] {
  const warnings: string[] = [];
  if (fit.residual > Math.max(MAX_MISFIT.noises * noise, NOTABLE_MISFIT * signal)) {
    const percent = ((100 * fit.residual) / signal).toPrecision(2);
    warnings.push(
      `The fit misses ${percent} % of the pressure, which is more than its noise. The wave is not quite steady.`,
    );
  }
  if (isNearHighest(fit.wave)) {
    warnings.push(
      'The wave is near the highest, where another a few percent higher or lower gives nearly the same pressure.',
    );
  }
  return warnings;
}

function crestNearMiddle({ crest }: Fit, { x, wavelength }: BedRecord): number {
  if (wavelength === undefined) return crest;
  return crest - wavelength * Math.round((crest - (x[0] + x[x.length - 1]) / 2) / wavelength);
}

function undetermined(fit: Fit | undefined): WaveNotRecovered {
  const error = fit?.errors.vorticity ? `: its standard error is ${fit.errors.vorticity.toPrecision(2)} 1/s` : '';
  const message = `The record cannot fix the vorticity${error}. That takes a steeper wave or less noise, so give the vorticity.`;
  return { converged: false, reason: 'vorticity-undetermined', message };
}

function noSteadyWave(best: Fit | undefined, { signal }: Survey): WaveNotRecovered {
  const miss = best ? `: the best misses ${Math.round((100 * best.residual) / signal)} % of it` : '';
  const message = `No steady wave fits this pressure${miss}. Check its kind, wavelength, vorticity and unit.`;
  return { converged: false, reason: 'no-steady-wave', message };
}
