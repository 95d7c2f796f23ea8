import { linearGain, nearestWavenumber, wavenumberAt } from '../../dispersion.ts';
import { standardDeviation } from '../../numerics/arrays.ts';
import { submergence, timeScale, toUnitWater, type UnitWater, type Water } from '../../water.ts';
import { type Failure, failure } from '../failure.ts';
import type { Observations } from '../fit/observations.ts';
import { decayRate, guessableHeight, linearGuess, SOLITARY_BOX, solitaryGuess, solitaryHeight } from '../guess.ts';
import type { Shape } from '../model/shape.ts';
import { fundamentalCrest, type PeriodicSegment, type Segment, type SolitarySegment } from './segment.ts';

/** Height, crest time and level are fitted, and a misfit needs samples to spare. */
export const MIN_SAMPLES = 5;
/** Beyond this gain, a millimetre of noise in the head would pass for a decimetre of wave. */
const MAX_GAIN = 100;
/** A pressure peak under this share of the depth is rounding error. */
const MIN_HEIGHT = 1e-9;
/** The highest wave has kH = 0.88 tanh kd, and a wavenumber of no less than this share of the linear one. */
const MICHE_STEEPNESS = 0.88;
const LONGEST_WAVE_SHARE = 0.78;

/** What simple theory makes of a segment, in units where gravity and the depth are 1. */
export interface Estimate {
  readonly height: number;
  /** Of the wavelength, or of a solitary wave's box. */
  readonly wavenumber: number;
  readonly guess: Shape;
}

export interface Problem extends Estimate {
  readonly observations: Observations;
  /** In metres, before the waves' own effect on the mean pressure is known. */
  readonly depth: number;
  /** In seconds, like the segment's times. */
  readonly crest: number;
  /** The head's range from crest to trough, in metres. */
  readonly range: number;
}

export function poseProblem(segment: Segment, water: Water): Problem | Failure {
  if (segment.time.length < MIN_SAMPLES) return failure('too-few-samples');
  if (!(submergence(segment.level, water) > 0)) return failure('sensor-exposed');
  const depth = segment.level + water.sensorHeight;
  return segment.kind === 'periodic' ? posePeriodic(segment, water, depth) : poseSolitary(segment, water, depth);
}

function observationsOf(
  { kind, time, anomaly, level }: Segment,
  water: Water,
  { extent, extentError, levelError, depth }: Pick<Observations, 'extent' | 'extentError' | 'levelError' | 'depth'>,
): Observations {
  const position = time;
  return {
    kind,
    water,
    axis: 'time',
    position,
    anomaly,
    level,
    fitVorticity: false,
    extent,
    extentError,
    levelError,
    depth,
  };
}

function posePeriodic(segment: PeriodicSegment, water: Water, depth: number): Problem | Failure {
  const unitWater = toUnitWater(water, depth);
  const wavenumber = nearestWavenumber((2 * Math.PI * timeScale(depth, water.gravity)) / segment.period, unitWater);
  if (wavenumber === undefined) return failure('blocked');
  const gain = linearGain(wavenumber, unitWater);
  if (!(gain > 0 && gain < MAX_GAIN)) return failure('too-short');

  // A sinusoid's range is √8 times its standard deviation, and a cnoidal wave's is nearly so.
  const range = Math.sqrt(8) * standardDeviation(segment.anomaly);
  if (isPlainlyTooHigh(range / depth, wavenumber, unitWater)) return failure('too-steep');
  const height = guessableHeight(wavenumber, (gain * range) / depth);
  if (!(height > MIN_HEIGHT)) return failure('no-wave');

  return {
    observations: observationsOf(segment, water, {
      extent: segment.period,
      extentError: segment.periodError,
      depth: 'offset',
    }),
    depth,
    crest: fundamentalCrest(segment),
    range,
    height,
    wavenumber,
    guess: linearGuess(wavenumber, height, unitWater.vorticity),
  };
}

/** Spares the budget where even the longest wave of this period would pass Miche's limit. It holds for no positive shear or opposing current. */
function isPlainlyTooHigh(range: number, linearWavenumber: number, water: UnitWater): boolean {
  const k = LONGEST_WAVE_SHARE * linearWavenumber;
  return (
    water.vorticity <= 0 && water.current >= 0 && range * linearGain(k, water) > (MICHE_STEEPNESS * Math.tanh(k)) / k
  );
}

function poseSolitary(segment: SolitarySegment, water: Water, depth: number): Problem | Failure {
  const unitWater = toUnitWater(water, depth);
  if (wavenumberAt(MIN_HEIGHT, unitWater) === undefined) return failure('blocked');
  const height = solitaryHeight(segment.peak / depth);
  if (!(height > MIN_HEIGHT)) return failure('no-wave');

  const length = SOLITARY_BOX.measured / decayRate(height, unitWater.vorticity);
  return {
    observations: observationsOf(segment, water, { extent: length, levelError: segment.levelError, depth: 'known' }),
    depth,
    crest: segment.peakTime,
    range: segment.peak,
    height,
    wavenumber: (2 * Math.PI) / length,
    guess: solitaryGuess(length, height, unitWater.vorticity),
  };
}
