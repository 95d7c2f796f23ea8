import { group } from 'd3-array';
import { distancesAlongLine, type Member, offsetBetween } from '../model/position.ts';
import type { Settings } from './schema.ts';

/** The array of every sensor that has a position and names none. */
const UNNAMED = 'array';

/** Undefined for a sensor with no position. */
export function arrayOf({ sensors }: Settings, sensor: string): string | undefined {
  const own = Object.hasOwn(sensors, sensor) ? sensors[sensor] : undefined;
  return own?.position && (own.array ?? UNNAMED);
}

/** The same for sensors that must be worked on together, which are those of one array, and for no others. */
export function groupOf(settings: Settings, sensor: string): string {
  const array = arrayOf(settings, sensor);
  return array === undefined ? sensor : `array/${array}`;
}

/** The others of a sensor's array, the nearest first. */
export function membersAround(settings: Settings, sensor: string): Member[] {
  const array = arrayOf(settings, sensor);
  const here = array === undefined ? undefined : settings.sensors[sensor].position;
  if (!here) return [];
  return Object.entries(settings.sensors)
    .flatMap(([other, { position }]) =>
      position && other !== sensor && arrayOf(settings, other) === array
        ? { sensor: other, ...offsetBetween(here, position) }
        : [],
    )
    .sort((a, b) => Math.hypot(a.east, a.north) - Math.hypot(b.east, b.north));
}

/** What a sensor's pipeline needs to know of its array, or of the part of it that `isPresent`. */
export function arrayOptionsOf(
  settings: Settings,
  sensor: string,
  isPresent: (sensor: string) => boolean = () => true,
): {
  members: Member[];
  forecastFrom: string | undefined;
  isForecastSource: boolean;
  lineDistance: number | undefined;
} {
  const members = membersAround(settings, sensor).filter((member) => isPresent(member.sensor));
  return {
    members,
    forecastFrom: Object.hasOwn(settings.sensors, sensor) ? settings.sensors[sensor].forecastFrom : undefined,
    isForecastSource: members.some((member) => settings.sensors[member.sensor].forecastFrom === sensor),
    lineDistance: members.length > 0 ? lineDistances(settings).get(sensor) : undefined,
  };
}

/** Every sensor asks, and finding a line's ends takes each pair. */
const knownDistances = new WeakMap<Settings, Map<string, number | undefined>>();

function lineDistances(settings: Settings): Map<string, number | undefined> {
  const known = knownDistances.get(settings);
  if (known) return known;
  const placed = Object.keys(settings.sensors).flatMap((sensor) => {
    const place = placeOf(settings, sensor);
    return place ? { sensor, ...place } : [];
  });
  const distances = new Map<string, number | undefined>();
  for (const array of group(placed, ({ sensor }) => arrayOf(settings, sensor)).values()) {
    for (const [i, distance] of distancesAlongLine(array).entries()) distances.set(array[i].sensor, distance);
  }
  knownDistances.set(settings, distances);
  return distances;
}

/** In metres, from the first sensor that has a position. */
export function placeOf({ sensors }: Settings, sensor: string): { east: number; north: number } | undefined {
  const here = Object.hasOwn(sensors, sensor) ? sensors[sensor].position : undefined;
  return here && offsetBetween(Object.values(sensors).find(({ position }) => position)?.position ?? here, here);
}
