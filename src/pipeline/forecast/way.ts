// The water between a forecast's source and its target.
import { type Member, placeBeside } from '../../model/position.ts';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { March, travelTime } from '../../solver/forecast/march.ts';
import { PREDICTED, sourceGains } from '../../solver/forecast/source-surface.ts';
import { powerOfTwoFrom } from '../../solver/numerics/fourier.ts';
import type { ArraySamples } from '../array/array-samples.ts';
import { MS_PER_SECOND } from '../blocks.ts';

/** In ms between a forecast's samples. That draws any wave that keeps its shape from one sensor to the next. */
export const FORECAST_STEP = 500;
/** In ms: depths are means over this span. */
const DEPTH_SPAN = 300_000;
/** In metres. In less, a sensor is in the swash. */
const LEAST_DEPTH = 0.3;
/** In seconds. The window holds the prediction, and twice the travel time, which is what its slowest waves take. */
const SHORTEST_WINDOW = 128;

/** A sensor on the way, with its distance from the source in metres. */
interface Stop {
  readonly sensor: string;
  readonly distance: number;
}

export interface Way {
  readonly march: March;
  /** By bin: the source's surface over its head. */
  readonly gains: Float64Array;
  /** In ms. */
  readonly travelTime: number;
}

/** The source, and the others of the target's array that lie on the way from it, in order. Empty without the source. */
export function stopsFrom(source: string | undefined, members: readonly Member[]): Stop[] {
  const start = members.find(({ sensor }) => sensor === source);
  if (!start) return [];
  const length = Math.hypot(start.east, start.north);
  return members
    .map((member) => ({ sensor: member.sensor, ...placeBeside(start, { east: 0, north: 0 }, member) }))
    .filter(({ sensor, distance, isOnLine }) => sensor === source || (isOnLine && distance > 0 && distance < length))
    .map(({ sensor, distance }) => ({ sensor, distance }))
    .sort((a, b) => a.distance - b.distance);
}

/** As the depths stood up to a time. `stops` end with the target. Undefined unless both ends have readings, under water. */
export function wayAt(time: number, stops: readonly Stop[], samples: ArraySamples, { gravity }: Site): Way | undefined {
  const sounded = stops.map((stop) => ({ ...stop, depth: samples.meanDepth(stop.sensor, time - DEPTH_SPAN, time) }));
  const known = sounded.filter(({ depth }) => depth >= LEAST_DEPTH);
  const [source] = sounded;
  const site = samples.siteOf(source.sensor, time);
  if (!site || known[0] !== source || known.at(-1) !== sounded.at(-1)) return undefined;

  const profile = { distance: known.map(({ distance }) => distance), depth: known.map(({ depth }) => depth) };
  const seconds = travelTime(profile, gravity);
  const interval = FORECAST_STEP / MS_PER_SECOND;
  const size = powerOfTwoFrom(Math.max(SHORTEST_WINDOW, PREDICTED + 2 * seconds) / interval);
  return {
    march: new March(profile, gravity, size, interval),
    gains: sourceGains(source.depth, withCurrentAt(site, time), size, interval),
    travelTime: seconds * MS_PER_SECOND,
  };
}
