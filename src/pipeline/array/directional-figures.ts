// What a sea state says of swell, wind sea and directions.
import type { DirectionalSpectrum, SeaStateRecord } from '../../model/results.ts';
import { PIECE_LENGTH } from '../../solver/array/cross-spectra.ts';
import { circularMoment, directionAndSpread, type Spreading } from '../../solver/array/directional-spectrum.ts';
import { DIRECTION_STEP, DIRECTIONS, RADIANS } from '../../solver/array/maximum-likelihood.ts';
import { type WaveSystem, waveSystems } from '../../solver/array/wave-systems.ts';
import { addMultiple, clamp, dot, sum } from '../../solver/numerics/arrays.ts';
import type { Density } from '../../solver/numerics/density.ts';
import { knownStatistic } from '../to-records.ts';

/** In Hz, between the frequencies of a directional spectrum. */
const BAND_WIDTH = 1 / PIECE_LENGTH;
/** A directional spectrum has many values, none of which is good to a percent. */
const DIGITS = 3;
/** As a share of its highest: a density under this is written as zero. */
const NEGLIGIBLE = 1e-6;

/** No more than this share of a wind sea is put down to the swell's tail. */
const GREATEST_TAIL = 0.2;

interface Band extends Spreading {
  /** In m²/Hz. */
  readonly density: number;
}

/**
 * The figures of a sea state's swell and wind sea, with their directions where `spreadings` has them. With a
 * `shoreNormal`, those are of the waves that come toward the shore.
 */
export function directionalFigures(
  state: SeaStateRecord,
  spreadings: readonly Spreading[],
  shoreNormal: number | undefined,
): Partial<SeaStateRecord> {
  if (state.tp === null) return {};
  const density = { step: state.spectrum.frequency[1], values: new Float64Array(state.spectrum.density) };
  const cutoff = state.cutoffFrequency ?? Infinity;
  const { swell, windSea, main, swellTail } = waveSystems(density, cutoff, state.skewness ?? 0);
  const bands = spreadings
    .filter(({ frequency }) => frequency <= cutoff)
    .map((one) => ({ ...one, density: meanDensityAround(one.frequency, density) }));
  const incident = incidentShares(shoreNormal);

  const swellEnergy = energyOf(coreOf(swell, bands));
  const windSeaCore = coreOf(windSea, bands);
  const windSeaEnergy = energyOf(windSeaCore);
  // The swell's tail lies under the wind sea, and would pull its direction and widen its spread.
  const tail = sum(windSeaCore.map((band) => Math.min(swellTail?.(band.frequency) ?? 0, GREATEST_TAIL * band.density)));
  addMultiple(windSeaEnergy, swellEnergy, sum(swellEnergy) > 0 ? -tail / sum(swellEnergy) : 0);

  const [ofSwell, ofWindSea] = [figuresOf(swell, swellEnergy, incident), figuresOf(windSea, windSeaEnergy, incident)];
  const ofMain = main === swell ? ofSwell : ofWindSea;
  const total = energyOf(bands);
  const reflection = Math.sqrt(Math.max(0, sum(total) / dot(total, incident) - 1));
  // The lags at the peak resolve a narrower spread, but cannot leave out a reflection.
  const isMainBetter = ofMain.direction !== null && (state.direction === null || shoreNormal !== undefined);
  return {
    ...(isMainBetter && { direction: ofMain.direction, spread: ofMain.spread }),
    swellHm0: ofSwell.hm0,
    swellTp: ofSwell.tp,
    swellDirection: ofSwell.direction,
    swellSpread: ofSwell.spread,
    windSeaHm0: ofWindSea.hm0,
    windSeaTp: ofWindSea.tp,
    windSeaDirection: ofWindSea.direction,
    windSeaSpread: ofWindSea.spread,
    reflection: shoreNormal === undefined || ofMain.direction === null ? null : knownStatistic(reflection),
    ...(bands.length > 0 && { directionalSpectrum: spectrumOf(bands) }),
  };
}

/** `energy` and `incident` are by direction. */
function figuresOf(
  system: WaveSystem | undefined,
  energy: Float64Array,
  incident: Float64Array,
): Record<'hm0' | 'tp' | 'direction' | 'spread', number | null> {
  const { direction, spread } = directionAndSpread(energy.map((value, i) => value * incident[i]));
  return {
    hm0: knownStatistic(system?.hm0),
    tp: knownStatistic(system && 1 / system.peakFrequency),
    direction: knownStatistic(direction),
    spread: knownStatistic(spread),
  };
}

/** Over one band of the directional spectrum, whose edges may cut the finer bins. */
function meanDensityAround(frequency: number, { step, values }: Density): number {
  const overlap = (bin: number): number =>
    clamp((BAND_WIDTH + step) / 2 - Math.abs(bin * step - frequency), 0, Math.min(step, BAND_WIDTH));
  return values.reduce((total, value, bin) => total + value * overlap(bin), 0) / BAND_WIDTH;
}

/** For each direction: how much of its sector lies within 90° of the shore's normal. */
function incidentShares(shoreNormal: number | undefined): Float64Array {
  if (shoreNormal === undefined) return new Float64Array(RADIANS.length).fill(1);
  return Float64Array.from(DIRECTIONS, (direction) => {
    const apart = Math.abs(((direction - shoreNormal + 540) % 360) - 180);
    return clamp(0.5 + (90 - apart) / DIRECTION_STEP, 0, 1);
  });
}

/** None if its peak is not resolved, since its flanks alone would mislead. */
function coreOf(system: WaveSystem | undefined, bands: readonly Band[]): Band[] {
  if (!system) return [];
  const { core, peakFrequency } = system;
  const isAtPeak = ({ frequency }: Band): boolean => Math.abs(frequency - peakFrequency) <= BAND_WIDTH / 2;
  if (!bands.some(isAtPeak)) return [];
  return bands.filter((band) => isAtPeak(band) || (band.frequency >= core.from && band.frequency <= core.to));
}

/** By direction. */
function energyOf(bands: readonly Band[]): Float64Array {
  const energy = new Float64Array(DIRECTIONS.length);
  for (const { shares, density } of bands) addMultiple(energy, shares, density);
  return energy;
}

function spectrumOf(bands: readonly Band[]): DirectionalSpectrum {
  const rounded = (value: number): number => Number(value.toPrecision(DIGITS));
  const highest = Math.max(...bands.map(({ shares, density }) => density * Math.max(...shares)));
  const moments = (order: number, part: 'a' | 'b'): number[] =>
    bands.map(({ shares }) => knownStatistic(circularMoment(shares, order)[part]) ?? 0);
  return {
    frequency: bands.map(({ frequency }) => frequency),
    direction: DIRECTIONS,
    density: bands.map(({ shares, density }) =>
      Array.from(shares, (share) =>
        share * density > NEGLIGIBLE * highest ? rounded((share * density) / DIRECTION_STEP) : 0,
      ),
    ),
    a1: moments(1, 'a'),
    b1: moments(1, 'b'),
    a2: moments(2, 'a'),
    b2: moments(2, 'b'),
  };
}
