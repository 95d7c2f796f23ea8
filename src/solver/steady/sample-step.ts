import { dot, removeMean } from '../numerics/arrays.ts';
import type { BranchDirections, SteadyEquations } from './equations.ts';
import type { Segment } from './segment.ts';

/** Newton's curvature in time is used down to this share of Gauss–Newton's, which is always positive. */
const MIN_CURVATURE_SHARE = 0.25;

/** The least-squares step in the two unknowns that the steady equations leave free. */
export interface SampleStep {
  /** The rise along the branch, in depths. */
  readonly rise: number;
  /** The shift of the crest, in seconds. */
  readonly delay: number;
  /** The measured head less the modelled one, in metres: its mean, and its rms about that. */
  readonly offset: number;
  readonly residual: number;
}

/** Where the wave stands against the samples, and the units that turn one into the other. */
export interface Placement {
  readonly crestTime: number;
  readonly depth: number;
  readonly timeScale: number;
}

/**
 * Compares the samples with the pressure of the corrected shape. A periodic segment rides on longer
 * waves, so the mean of its difference is left free. A solitary one stands on still water.
 */
export function stepTowardSamples(
  segment: Segment,
  equations: SteadyEquations,
  { correction, tangent }: BranchDirections,
  { crestTime, depth, timeScale }: Placement,
): SampleStep {
  const { harmonics } = equations.pressure;
  const amplitude = harmonics.map((harmonic) => depth * (harmonic.value + harmonic.changeAlong(correction)));
  const amplitudeByRise = harmonics.map((harmonic) => depth * harmonic.changeAlong(tangent));
  const frequency = (equations.frequency.value + equations.frequency.changeAlong(correction)) / timeScale;
  const frequencyByRise = equations.frequency.changeAlong(tangent) / timeScale;

  const count = segment.time.length;
  const columns = new Float64Array(4 * count);
  const [difference, byRise, byDelay, byDelayTwice] = [0, 1, 2, 3].map((i) =>
    columns.subarray(i * count, (i + 1) * count),
  );

  for (let i = 0; i < count; i++) {
    const elapsed = segment.time[i] - crestTime;
    // Beyond its box a solitary wave leaves the water still.
    if (segment.kind === 'solitary' && Math.abs(frequency * elapsed) > Math.PI) {
      difference[i] = segment.anomaly[i];
      continue;
    }

    const turnCos = Math.cos(frequency * elapsed);
    const turnSin = Math.sin(frequency * elapsed);
    let cos = 1;
    let sin = 0;
    let head = 0;
    let slope = 0;
    let curvature = 0;
    for (let n = 0; n < amplitude.length; n++) {
      head += amplitude[n] * cos;
      slope -= n * amplitude[n] * sin;
      curvature -= n * n * amplitude[n] * cos;
      byRise[i] += amplitudeByRise[n] * cos;
      const nextCos = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = nextCos;
    }
    difference[i] = segment.anomaly[i] - head;
    byRise[i] += slope * frequencyByRise * elapsed;
    byDelay[i] = -slope * frequency;
    byDelayTwice[i] = curvature * frequency ** 2;
  }

  let offset = 0;
  if (segment.kind === 'periodic') {
    offset = removeMean(difference);
    removeMean(byRise);
    removeMean(byDelay);
  }

  // Where the wave fits badly, as in an irregular sea, Gauss–Newton alone closes in on the crest slowly.
  const gaussNewton = dot(byDelay, byDelay);
  const delayDelay = Math.max(gaussNewton - dot(difference, byDelayTwice), MIN_CURVATURE_SHARE * gaussNewton);
  const riseRise = dot(byRise, byRise);
  const riseDelay = dot(byRise, byDelay);
  const risePull = dot(byRise, difference);
  const delayPull = dot(byDelay, difference);
  const determinant = riseRise * delayDelay - riseDelay ** 2;

  return {
    rise: (delayDelay * risePull - riseDelay * delayPull) / determinant,
    delay: (riseRise * delayPull - riseDelay * risePull) / determinant,
    offset,
    residual: Math.sqrt(dot(difference, difference) / count),
  };
}
