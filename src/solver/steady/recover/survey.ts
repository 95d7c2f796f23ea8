import { linearGain } from '../../dispersion.ts';
import { dot, quantile, standardDeviation } from '../../numerics/arrays.ts';
import { toUnitWater, type Water } from '../../water.ts';
import { decayRate, guessableHeight, linearGuess, SOLITARY_BOX, solitaryGuess, solitaryHeight } from '../guess.ts';
import type { WaveKind } from '../model/equations.ts';
import type { Shape } from '../model/shape.ts';
import { noiseOf } from './noise.ts';
import { axesOfSymmetry, type Harmonics, harmonicsOf } from './symmetry.ts';

/** The bed's pressure has few harmonics of any size. They only serve to find a start. */
const MAX_HARMONICS = 64;
/** Noise under this share of a solitary wave's peak would show the ends of the shorter box. */
const EXACT_NOISE_SHARE = 1e-5;
/** The water beside a solitary wave is taken to be this low in the record. */
export const STILL_QUANTILE = 0.25;

/** The head on the bed along x, in metres. */
export interface BedRecord {
  readonly kind: WaveKind;
  readonly x: Float64Array;
  readonly head: Float64Array;
  /** Only a periodic wave has one. */
  readonly wavelength: number | undefined;
}

/** What can be read off a record before any wave is solved. Lengths are metres. */
export interface Survey {
  readonly record: BedRecord;
  readonly depth: number;
  /** The standard deviations of the head over the wave, and of its noise. */
  readonly signal: number;
  readonly noise: number;
  /** Of the wavelength, or of a solitary wave's box. */
  readonly harmonics: Harmonics;
  /** Where the crest may be, the likelier first. */
  readonly crests: readonly number[];
  /** In depths. */
  readonly guess: Shape;
  readonly height: number;
}

export function survey(record: BedRecord, water: Water): Survey {
  const noise = noiseOf(record.x, record.head);
  return record.wavelength === undefined
    ? surveySolitary(record, water, noise)
    : surveyPeriodic(record, record.wavelength, water, noise);
}

function harmonicCount(samples: number): number {
  return Math.max(1, Math.min(MAX_HARMONICS, Math.floor(samples / 3)));
}

function surveyPeriodic(record: BedRecord, wavelength: number, water: Water, noise: number): Survey {
  const harmonics = harmonicsOf(record.x, record.head, wavelength, harmonicCount(record.x.length));
  const depth = harmonics.cosine[0];
  const signal = standardDeviation(record.head);

  const unitWater = toUnitWater(water, depth);
  const k = (2 * Math.PI * depth) / wavelength;
  const linearHeight = (Math.abs(linearGain(k, unitWater)) * Math.sqrt(8) * signal) / depth;
  const height = guessableHeight(k, linearHeight);
  const guess = linearGuess(k, height, unitWater.vorticity);
  return { record, depth, signal, noise, harmonics, crests: axesOfSymmetry(harmonics), guess, height };
}

function surveySolitary(record: BedRecord, water: Water, noise: number): Survey {
  const { x, head } = record;
  const depth = quantile(head, STILL_QUANTILE);
  const peak = quantile(head, 1) - depth;
  const upperHalf = head.map((value) => Math.max(0, value - depth - peak / 2));
  const crest = dot(upperHalf, x) / upperHalf.reduce((sum, value) => sum + value);

  const { vorticity } = toUnitWater(water, depth);
  const height = solitaryHeight(peak / depth);
  const box = noise < EXACT_NOISE_SHARE * peak ? SOLITARY_BOX.exact : SOLITARY_BOX.measured;
  const length = box / decayRate(height, vorticity);

  const inBox = (_: number, i: number): boolean => Math.abs(x[i] - crest) < (length * depth) / 2;
  const [boxX, boxHead] = [x.filter(inBox), head.filter(inBox)];
  // Where the record does not reach the box's ends, the water there is taken as still.
  const ends = [crest - (length * depth) / 2, 2 * x[0] - x[1], 2 * x[x.length - 1] - x[x.length - 2]];
  const stillX = ends.filter((at) => Math.abs(at - crest) <= (length * depth) / 2);
  const harmonics = harmonicsOf(
    Float64Array.from([...boxX, ...stillX]),
    Float64Array.from([...boxHead, ...stillX.map(() => depth)]),
    length * depth,
    harmonicCount(boxX.length),
  );
  const guess = solitaryGuess(length, height, vorticity);
  return { record, depth, signal: standardDeviation(head), noise, harmonics, crests: [crest], guess, height };
}
