// Finds a sensor whose clock is out. A wave's phase follows the distance and its wavenumber, and a skew's the frequency alone.
import { dot, greatest, mean } from '../numerics/arrays.ts';
import { diagonalOf, type Hermitian, PIECE_LENGTH } from './cross-spectra.ts';
import { lengthOf, type Place } from './layout.ts';
import { arraySteering, loadedInverse } from './maximum-likelihood.ts';

/** In seconds. With more, the pieces of two sensors no longer hold the same waves, and their coherence shows it. */
const LARGEST_SKEW = 16;
/** So many skews are tried in the shortest period. */
const PHASES = 64;
const TURNS = Array.from({ length: PHASES }, (_, i) => (2 * Math.PI * i) / PHASES).map((angle) => ({
  cos: Math.cos(angle),
  sin: Math.sin(angle),
}));
/** Waves from one direction give a peak that falls between coarser directions, or is too sharp with less noise added. */
const ANGLES = Array.from({ length: 180 }, (_, i) => (Math.PI * i) / 90);
const LOADING = 0.005;
/** A current or steep waves change the wavenumbers by such factors, which must not pass for a skew. */
const WAVENUMBER_FACTORS = [1, 0.95, 1.05, 0.9, 1.1, 0.85, 1.15, 0.8, 1.2];
/** A skew is believed if waves then explain this many times as much of what the sensors read. */
const CLEAR_GAIN = 1.4;
/** If waves from one direction explain this share of it as it is stamped, no skew is sought. */
const WELL_EXPLAINED = 0.9;

/** In seconds. A smaller skew cannot be told from an error in a position. */
const LEAST_SKEW = 0.1;
/** Groups of waves travel at no less than half their celerity. Their delay is measured only to within these seconds. */
const GROUP_DELAY_ERROR = 3;

/** One bin: its frequency in Hz, that of the waves in it, their wavenumber in 1/m, and its matrix. */
export interface Band {
  readonly frequency: number;
  readonly meanFrequency: number;
  readonly wavenumber: number;
  readonly matrix: Hermitian;
}

/** The sensor whose times are most surely out, and by how many seconds they are ahead. */
export interface Skew {
  readonly index: number;
  readonly seconds: number;
}

/** `bands` are the strong ones. The first place is the origin. Undefined if no clock is clearly out. */
export function clockSkew(bands: readonly Band[], places: readonly Place[]): Skew | undefined {
  return skewOfWaves(bands, places) ?? skewOfGroups(bands, places);
}

function skewOfWaves(bands: readonly Band[], places: readonly Place[]): Skew | undefined {
  const inverses = bands.map(({ matrix }) => loadedInverse(matrix, LOADING));
  const fitAsStamped = (factor: number): number =>
    meanOf(bands, ({ wavenumber }, i) =>
      Math.log(
        arraySteering(places, factor * wavenumber, ANGLES).reduce((power, one) => power + 1 / dot(inverses[i], one), 0),
      ),
    );

  const steerings = bands.map(({ wavenumber }) => arraySteering(places, wavenumber, ANGLES));
  // A skew can mirror a narrow swell in a triangle's side, and the blunter peak there would pass for a better fit.
  const explained = meanOf(bands, ({ matrix }, i) => {
    const strongest = greatest(steerings[i].map((one) => 1 / dot(inverses[i], one)));
    return Math.log(strongest / mean(diagonalOf(matrix)));
  });
  if (explained > Math.log(WELL_EXPLAINED)) return undefined;

  const step = 1 / (PHASES * Math.max(...bands.map(({ frequency }) => frequency)));
  let best = { fit: -Infinity, index: 0, seconds: 0 };
  for (const index of places.keys()) {
    const powers = bands.map((_, i) => powerByPhase(inverses[i], steerings[i], index, places.length));
    for (let seconds = -LARGEST_SKEW; seconds <= LARGEST_SKEW; seconds += step) {
      const fit = meanOf(bands, ({ meanFrequency }, i) => powers[i](meanFrequency * seconds));
      if (fit > best.fit) best = { fit, index, seconds };
    }
  }
  const isBetterThan = (factor: number): boolean => best.fit - fitAsStamped(factor) > Math.log(CLEAR_GAIN);
  return Math.abs(best.seconds) >= LEAST_SKEW && WAVENUMBER_FACTORS.every(isBetterThan) ? best : undefined;
}

/** A skew of a whole period leaves the phases at the peak as they were, and shows in how they change with frequency. */
function skewOfGroups(bands: readonly Band[], places: readonly Place[]): Skew | undefined {
  const slowest = Math.min(...bands.map(({ frequency, wavenumber }) => (Math.PI * frequency) / wavenumber));
  for (let index = 1; index < places.length; index++) {
    let [re, im] = [0, 0];
    for (const [i, { frequency, matrix: high }] of bands.entries()) {
      if (frequency - bands[i - 1]?.frequency !== 1 / PIECE_LENGTH) continue;
      const low = bands[i - 1].matrix;
      re += high.re[index] * low.re[index] + high.im[index] * low.im[index];
      im += high.im[index] * low.re[index] - high.re[index] * low.im[index];
    }
    const seconds = (Math.atan2(im, re) * PIECE_LENGTH) / (2 * Math.PI);
    if (Math.abs(seconds) > lengthOf(places[index]) / slowest + GROUP_DELAY_ERROR) return { index, seconds };
  }
  return undefined;
}

function meanOf(bands: readonly Band[], measure: (band: Band, index: number) => number): number {
  return bands.reduce((total, band, i) => total + measure(band, i), 0) / bands.length;
}

/** The logarithm of Σ 1/(aᴴC⁻¹a) over the directions, if one sensor's phase is taken to be late by some cycles. */
function powerByPhase(
  inverse: Float64Array,
  steering: readonly Float64Array[],
  sensor: number,
  size: number,
): (cycles: number) => number {
  const powers = new Float64Array(PHASES);
  for (const product of steering) {
    // Only the sensor's own row and column turn with its phase.
    let [along, across] = [0, 0];
    for (let j = 0; j < size; j++) {
      if (j === sensor) continue;
      const [re, im] = [sensor * size + j, (size + sensor) * size + j];
      along += 2 * (inverse[re] * product[re] + inverse[im] * product[im]);
      across += 2 * (inverse[re] * product[im] - inverse[im] * product[re]);
    }
    const rest = dot(inverse, product) - along;
    for (let i = 0; i < PHASES; i++) powers[i] += 1 / (rest + along * TURNS[i].cos + across * TURNS[i].sin);
  }
  const logarithms = powers.map(Math.log);
  return (cycles) => logarithms.at(Math.round(PHASES * cycles) % PHASES) ?? Number.NaN;
}
