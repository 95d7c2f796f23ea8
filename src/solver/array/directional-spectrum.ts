// How each frequency's energy is spread over the directions, from an array or from one instrument with velocities.
import { linearGain, wavenumberAt } from '../dispersion.ts';
import { greatest, mean, sum } from '../numerics/arrays.ts';
import { timeScale, toUnitWater, type Water } from '../water.ts';
import { type Band, clockSkew, type Skew } from './clock-skew.ts';
import { CrossSpectra, diagonalOf, type Hermitian, normalised, PIECE_LENGTH } from './cross-spectra.ts';
import { type Place, resolves } from './layout.ts';
import { arraySteering, RADIANS, spreading, VELOCITY_STEERING } from './maximum-likelihood.ts';

/** The bins of sea and swell, from 0.047 to 0.5 Hz. */
const BINS = Array.from({ length: 30 }, (_, i) => i + 3);
const FREQUENCIES = BINS.map((bin) => bin / PIECE_LENGTH);
/** Where the surface is more than this many times the head, the head is mostly noise and harmonics. */
const GREATEST_GAIN = 6;
/** A matrix of n channels needs well over n pieces, or chance passes for a direction. */
const PIECES_PER_CHANNEL = 1.5;
/** The clocks are judged at the frequencies that have this share of the head's greatest density. */
const STRONG_SHARE = 0.1;
/** A channel with less in common with the others is not of the same waves. Spread and reflection lower the velocities' more. */
const LEAST_COHERENCE = { sensors: 0.5, velocities: 0.3 };

/** For one frequency, in Hz: each direction's share of its energy. */
export interface Spreading {
  readonly frequency: number;
  readonly shares: Float64Array;
}

export type DirectionalFault =
  | { readonly fault: 'too-few-readings' | 'layout' | 'velocities' }
  | { readonly fault: 'incoherent'; readonly index: number }
  | ({ readonly fault: 'clock' } & Skew);

/** Those that a sensor can see. Undefined if the channels have too little time in common. */
function bandsOf(channels: readonly Float64Array[], depth: number, water: Water): Band[] | undefined {
  const spectra = new CrossSpectra(channels);
  if (spectra.pieceCount < PIECES_PER_CHANNEL * channels.length) return undefined;
  const unitWater = toUnitWater(water, depth);
  return BINS.flatMap((bin, i) => {
    const meanFrequency = spectra.meanFrequencyAt(bin);
    const kd = wavenumberAt(2 * Math.PI * meanFrequency * timeScale(depth, water.gravity), unitWater);
    if (kd === undefined || linearGain(kd, unitWater) > GREATEST_GAIN) return [];
    return { frequency: FREQUENCIES[i], meanFrequency, wavenumber: kd / depth, matrix: spectra.at(bin) };
  });
}

function strongest<One extends Band>(bands: readonly One[]): One[] {
  const peak = greatest(bands.map(({ matrix }) => matrix.re[0]));
  return bands.filter(({ matrix }) => matrix.re[0] >= STRONG_SHARE * peak);
}

/** A sensor of an array: its heads, `CHANNEL_STEP` apart, and its water. */
export interface Gauge extends Place {
  readonly heads: Float64Array;
  readonly depth: number;
  readonly water: Water;
}

/** Divides each sensor's heads by their linear response. Their own spectra would not do: a reflection makes those differ. */
function atSurface({ matrix, ...band }: Band, gauges: readonly Gauge[]): Band {
  const responses = gauges.map(
    ({ depth, water }) => linearGain(band.wavenumber * depth, toUnitWater(water, depth)) ** -2,
  );
  return { ...band, matrix: normalised(matrix, responses) };
}

/** With whichever other sensor it has the most in common. */
function bestCoherence(coherences: readonly Hermitian[], sensor: number): number {
  const [{ size }] = coherences;
  const coherenceWith = (other: number): number =>
    mean(coherences.map(({ re, im }) => Math.hypot(re[sensor * size + other], im[sensor * size + other])));
  return greatest(Array.from({ length: size }, (_, other) => (other === sensor ? 0 : coherenceWith(other) || 0)));
}

/** For the first gauge. It gives only the frequencies that the layout resolves. */
export function arraySpreading(gauges: readonly Gauge[]): Spreading[] | DirectionalFault {
  const [{ depth, water }] = gauges;
  const bands = bandsOf(
    gauges.map(({ heads }) => heads),
    depth,
    water,
  );
  if (!bands) return { fault: 'too-few-readings' };
  const strong = strongest(bands);
  if (strong.length === 0) return { fault: 'layout' };
  const coherences = strong.map(({ matrix }) => normalised(matrix, diagonalOf(matrix)));
  const stranger = gauges.findIndex((_, index) => bestCoherence(coherences, index) < LEAST_COHERENCE.sensors);
  if (stranger >= 0) return { fault: 'incoherent', index: stranger };
  const skew = clockSkew(
    strong.map((band) => atSurface(band, gauges)),
    gauges,
  );
  if (skew) return { fault: 'clock', ...skew };

  const resolved = bands.filter(({ wavenumber }) => resolves(gauges, (2 * Math.PI) / wavenumber));
  if (resolved.length === 0) return { fault: 'layout' };
  return resolved.map((band) => ({
    frequency: band.frequency,
    shares: spreading(atSurface(band, gauges).matrix, arraySteering(gauges, band.wavenumber)),
  }));
}

/** The velocities are scaled by their own spectrum, so that the height at which they are measured does not matter. */
export function velocitySpreading(
  [head, east, north]: readonly Float64Array[],
  depth: number,
  water: Water,
): Spreading[] | DirectionalFault {
  const bands = bandsOf([head, east, north], depth, water)?.map((band) => {
    const [ofHead, ofEast, ofNorth] = diagonalOf(band.matrix);
    return { ...band, scaled: normalised(band.matrix, [ofHead, ofEast + ofNorth, ofEast + ofNorth]) };
  });
  if (!bands) return { fault: 'too-few-readings' };
  const coherences = strongest(bands).map(({ scaled: { re, im } }) => Math.hypot(re[1], im[1], re[2], im[2]));
  if (!(mean(coherences) >= LEAST_COHERENCE.velocities)) return { fault: 'velocities' };
  return bands.map(({ frequency, scaled }) => ({ frequency, shares: spreading(scaled, VELOCITY_STEERING) }));
}

/** ∫ D cos nθ and ∫ D sin nθ, over ∫ D. */
export function circularMoment(energy: Float64Array, order: number): { a: number; b: number } {
  const weighted = (wave: (angle: number) => number): number =>
    sum(RADIANS.map((angle, i) => energy[i] * wave(order * angle))) / sum(energy);
  return { a: weighted(Math.cos), b: weighted(Math.sin) };
}

/** In degrees, from the first moment m: arg m, and √(2(1 − |m|)). */
export function directionAndSpread(energy: Float64Array): { direction: number; spread: number } {
  const { a, b } = circularMoment(energy, 1);
  const degrees = (radians: number): number => (180 * radians) / Math.PI;
  return {
    direction: (degrees(Math.atan2(b, a)) + 360) % 360,
    spread: degrees(Math.sqrt(2 * Math.max(0, 1 - Math.hypot(a, b)))),
  };
}
