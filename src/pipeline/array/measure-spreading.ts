// Gathers the readings that give a directional spectrum, and says in words why there is none.
import type { Member } from '../../model/position.ts';
import type { SeaStateRecord } from '../../model/results.ts';
import type { Site } from '../../model/site.ts';
import { CHANNEL_STEP } from '../../solver/array/cross-spectra.ts';
import {
  arraySpreading,
  type Gauge,
  type Spreading,
  velocitySpreading,
} from '../../solver/array/directional-spectrum.ts';
import { lengthOf } from '../../solver/array/layout.ts';
import { mean, median } from '../../solver/numerics/arrays.ts';
import { runningMean } from '../../solver/numerics/density.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { ArraySamples } from './array-samples.ts';
import { resample } from './resample.ts';

const STEP = CHANNEL_STEP * MS_PER_SECOND;
/** A neighbour is used within this many peak wavelengths, and this share of the sensor's depth. Beyond, its sea is another. */
const SAME_SEA = { wavelengths: 1, depth: 0.2 };
/** A neighbour must have this share of the sensor's own readings, or all would lose the times that it lacks. */
const LEAST_COVERAGE = 0.7;
/** Three give a direction, but can take a small skew for one. */
const FEWEST_SENSORS = { direction: 3, skew: 4 };
/** In median departures, which is about six standard deviations. A faster velocity is a fish, or a phase that wrapped. */
const WILD_VELOCITY = 9;

export interface Measured {
  readonly spreadings: readonly Spreading[];
  /** Why there are none, where something could have given them. */
  readonly note?: string;
  /** Undefined if it cannot tell. */
  readonly clocks?: 'agree' | 'disagree';
}

/** The span of a sea state, and its water. */
export interface Occasion extends Pick<SeaStateRecord, 'sensor' | 'start' | 'time'> {
  readonly depth: number;
  readonly site: Site;
}

function gridOf({ start, time }: Occasion): { start: number; step: number; count: number } {
  const first = STEP * Math.ceil(start / STEP);
  return { start: first, step: STEP, count: Math.max(0, Math.floor((time - first) / STEP)) };
}

function countKnown(values: Float64Array): number {
  return values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0);
}

export function spreadingByArray(
  occasion: Occasion,
  neighbours: readonly Member[],
  wavelength: number,
  samples: ArraySamples,
): Measured {
  const { sensor, start, time, depth, site } = occasion;
  const gaugeOf = (member: Member): Member & Gauge => {
    const own = samples.between(member.sensor, start, time);
    const water = { ...site, sensorHeight: (samples.siteOf(member.sensor, start) ?? site).sensorHeight };
    return {
      ...member,
      water,
      depth: mean(own.head) + water.sensorHeight,
      heads: resample(own, own.head, gridOf(occasion)),
    };
  };
  const own = gaugeOf({ sensor, east: 0, north: 0 });
  const others = neighbours
    .filter((member) => lengthOf(member) <= SAME_SEA.wavelengths * wavelength)
    .map(gaugeOf)
    .filter((gauge) => Math.abs(gauge.depth / depth - 1) <= SAME_SEA.depth)
    .filter(({ heads }) => countKnown(heads) >= LEAST_COVERAGE * countKnown(own.heads));
  return spreadingAmong([own, ...others]);
}

/** The first is the sensor itself. The notes on the lags say what a pair or a line cannot resolve. */
function spreadingAmong(sensors: readonly (Member & Gauge)[]): Measured {
  if (sensors.length < FEWEST_SENSORS.direction) return { spreadings: [] };
  const found = arraySpreading(sensors);
  const canTell = sensors.length >= FEWEST_SENSORS.skew;
  if (!('fault' in found)) return { spreadings: found, clocks: canTell ? 'agree' : undefined };

  if (found.fault === 'incoherent') {
    const note = `${sensors[found.index].sensor} is left out, as no other sensor has its waves: check its clock`;
    const rest: Measured = found.index === 0 ? { spreadings: [] } : spreadingAmong(sensors.toSpliced(found.index, 1));
    return { note, ...rest, clocks: rest.clocks === 'disagree' ? 'disagree' : undefined };
  }
  if (found.fault === 'clock') {
    const skew = `${Math.abs(found.seconds).toFixed(1)} s ${found.seconds > 0 ? 'ahead' : 'behind'}`;
    const suspect = canTell ? `: ${sensors[found.index].sensor} seems to be ${skew}` : '';
    return { spreadings: [], note: `the clocks disagree, or a position is wrong${suspect}`, clocks: 'disagree' };
  }
  const note = 'the sensors have too few readings in common for a directional spectrum';
  return { spreadings: [], note: found.fault === 'too-few-readings' ? note : undefined };
}

export function spreadingByVelocities(occasion: Occasion, samples: ArraySamples): Measured {
  const own = samples.velocitiesBetween(occasion.sensor, occasion.start, occasion.time);
  if (own.time.length === 0) return { spreadings: [] };

  // A fast instrument's noise would otherwise be folded into the waves' band.
  const width = 1 + 2 * Math.floor(STEP / median(own.interval) / 2);
  const channels = [own.head, withoutWild(own.east), withoutWild(own.north)].map((values) =>
    resample(own, runningMean(values, width), gridOf(occasion)),
  );
  const found = velocitySpreading(channels, occasion.depth, occasion.site);
  if (!('fault' in found)) return { spreadings: found };
  const note =
    found.fault === 'velocities'
      ? 'the velocities do not follow the pressure: check the instrument'
      : 'too few of the readings have velocities for a directional spectrum';
  return { spreadings: [], note };
}

/** Each wild value is replaced by the one before it. */
function withoutWild(velocities: Float64Array): Float64Array {
  const current = median(velocities);
  const limit = WILD_VELOCITY * median(velocities.map((value) => Math.abs(value - current)));
  let last = current;
  return velocities.map((value) => {
    if (Math.abs(value - current) <= limit) last = value;
    return last;
  });
}
