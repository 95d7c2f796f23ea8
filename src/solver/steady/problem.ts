import { linearGain, wavenumberAt } from '../dispersion.ts';
import { standardDeviation } from '../numerics/arrays.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';
import type { Branch } from './equations.ts';
import { type Failure, failure } from './failure.ts';
import { linearGuess, solitaryBox, solitaryGuess } from './guess.ts';
import type { PeriodicSegment, Segment, SolitarySegment } from './segment.ts';
import type { Shape } from './shape.ts';

/** Height, crest time and level are fitted, and a misfit needs samples to spare. */
const MIN_SAMPLES = 5;
/** Beyond this gain, a millimetre of noise in the head would pass for a decimetre of wave. */
const MAX_GAIN = 100;
/** A pressure peak under this share of the depth is rounding error. */
const MIN_HEIGHT = 1e-9;

/** A segment, with what simple theory makes of it in units where gravity and the depth are 1. */
export interface Problem {
  readonly segment: Segment;
  readonly water: Water;
  /** The depth in metres, before the waves' own effect on the mean pressure is known. */
  readonly depth: number;
  /** In seconds, like the segment's times. */
  readonly crestTime: number;
  readonly height: number;
  /** The wavenumber of the wavelength, or of a solitary wave's box. */
  readonly wavenumber: number;
  readonly guess: Shape;
}

export function poseProblem(segment: Segment, water: Water): Problem | Failure {
  if (segment.time.length < MIN_SAMPLES) return failure('too-few-samples');
  if (!(segment.level > 0)) return failure('sensor-exposed');
  const depth = segment.level + water.sensorHeight;
  return segment.kind === 'periodic' ? posePeriodic(segment, water, depth) : poseSolitary(segment, water, depth);
}

/** The problem's branch if the water is this deep. */
export function branchAt({ segment, water, wavenumber }: Problem, depth: number): Branch {
  return {
    water: toUnitWater(water, depth),
    extent:
      segment.kind === 'periodic'
        ? { kind: 'periodic', period: segment.period / timeScale(depth, water.gravity) }
        : { kind: 'solitary', length: (2 * Math.PI) / wavenumber },
  };
}

function posePeriodic(segment: PeriodicSegment, water: Water, depth: number): Problem | Failure {
  const unitWater = toUnitWater(water, depth);
  const frequency = (2 * Math.PI) / segment.period;
  const wavenumber = wavenumberAt(frequency * timeScale(depth, water.gravity), unitWater);
  if (wavenumber === undefined) return failure('blocked');
  const gain = linearGain(wavenumber, unitWater);
  if (!(gain > 0 && gain < MAX_GAIN)) return failure('too-short');

  // A sinusoid's range is √8 times its standard deviation, and a cnoidal wave's is nearly so.
  const height = (gain * Math.sqrt(8) * standardDeviation(segment.anomaly)) / depth;
  if (!(height > MIN_HEIGHT)) return failure('no-wave');

  const guess = linearGuess(wavenumber, height, unitWater.vorticity);
  return { segment, water, depth, crestTime: fundamentalCrest(segment), height, wavenumber, guess };
}

/** The crest of the first harmonic that lies nearest the middle of the segment. */
function fundamentalCrest({ time, anomaly, period }: PeriodicSegment): number {
  const frequency = (2 * Math.PI) / period;
  const middle = (time[0] + time[time.length - 1]) / 2;
  let inPhase = 0;
  let quadrature = 0;
  for (let i = 0; i < time.length; i++) {
    inPhase += anomaly[i] * Math.cos(frequency * (time[i] - middle));
    quadrature += anomaly[i] * Math.sin(frequency * (time[i] - middle));
  }
  return middle + Math.atan2(quadrature, inPhase) / frequency;
}

function poseSolitary(segment: SolitarySegment, water: Water, depth: number): Problem | Failure {
  const unitWater = toUnitWater(water, depth);
  if (wavenumberAt(MIN_HEIGHT, unitWater) === undefined) return failure('blocked');
  const peak = segment.peak / depth;
  if (!(peak > MIN_HEIGHT)) return failure('no-wave');

  // To second order, the head under the crest falls short of the height by half its square.
  const height = peak * (1 + peak / 2);
  const length = solitaryBox(height, unitWater.vorticity);
  const guess = solitaryGuess(length, height, unitWater.vorticity);
  return { segment, water, depth, crestTime: segment.peakTime, height, wavenumber: (2 * Math.PI) / length, guess };
}
