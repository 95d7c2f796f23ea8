import { clamp, mean, quantile } from '../numerics/arrays.ts';
import { type BedRecord, STILL_QUANTILE } from '../steady/recover/survey.ts';
import { checkKind, positive, pressureSeries, WaveInputError } from './checks.ts';
import type { Wave } from './solved-wave.ts';

/** The fit has up to four parameters, and the noise is judged from seven points at a time. */
const POINT_LIMITS = { least: 12, greatest: 20_000 };

/** Pressure on the bed at one instant, in SI units. The depth and the crest's place are not needed. */
export interface BedPressure {
  readonly kind: 'periodic' | 'solitary';
  /** Needed if periodic. */
  readonly wavelength?: number;
  /** Increasing, at any steps. For a periodic wave they must cover at least half of the wavelength. */
  readonly x: ArrayLike<number>;
  /** Gauge pressure, in Pa. */
  readonly pressure: ArrayLike<number>;
  /** ω = v_x − u_y. 0 by default. */
  readonly vorticity?: number | 'unknown';
  /** 9.81 and 1025 by default. */
  readonly gravity?: number;
  readonly density?: number;
}

/** Checks the record, and turns its pressure into head. */
export function bedRecordOf({ kind, wavelength, ...arrays }: BedPressure, specificWeight: number): BedRecord {
  checkKind(kind);
  const [x, pressure] = pressureSeries('x', arrays.x, arrays.pressure, POINT_LIMITS);
  const head = pressure.map((value) => value / specificWeight);
  // Strong vorticity can draw the pressure below the air's in places, but not on the whole.
  if (!((kind === 'periodic' ? mean(head) : quantile(head, STILL_QUANTILE)) > 0)) {
    throw new WaveInputError('The pressure gives a depth of zero or less. Give gauge pressure, with its mean left in.');
  }
  return { kind, x, head, wavelength: kind === 'periodic' ? positive('wavelength', wavelength) : undefined };
}

/** The bed's pressure has no feature much narrower than the depth, so this step, in depths, resolves it. */
const BED_STEP = 1 / 8;
const MIN_BED_POINTS = 128;

/** A wave's pressure on the bed, at even steps from trough to trough, in the form that `recoverWave` takes. */
export function bedPressureUnder(wave: Wave): BedPressure & { readonly x: number[]; readonly pressure: number[] } {
  const { kind, vorticity, gravity, density, depth, wavelength } = wave;
  const span = wave.x[wave.x.length - 1] - wave.x[0];
  const count = clamp(2 * Math.ceil(span / (2 * BED_STEP * depth)), MIN_BED_POINTS, POINT_LIMITS.greatest);
  const x = Array.from({ length: count }, (_, i) => wave.x[0] + (span * i) / count);
  const pressure = x.map((at) => wave.flowAt(at, -depth)?.pressure ?? Number.NaN);
  return { kind, wavelength: wavelength ?? undefined, vorticity, gravity, density, x, pressure };
}
