import * as z from 'zod';

/** In metres. */
const EARTH_RADIUS = 6_371_000;
/** A place is on a line if it lies within this share of the line's length from it. */
const LINE_WIDTH = 0.1;
/** An array is a line if more than this share of it is on one. Any two corners of a triangle are. */
const LEAST_SHARE_ON_LINE = 2 / 3;

export const positionSchema = z.union(
  [
    z.strictObject({ x: z.number(), y: z.number() }),
    z.strictObject({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-360).max(360) }),
  ],
  { error: 'expected { x, y } in metres east and north, or { latitude, longitude } in degrees' },
);

export type Position = z.output<typeof positionSchema>;

/** In metres. */
export interface Place {
  readonly east: number;
  readonly north: number;
}

/** Another sensor of an array, with its place from the first. */
export interface Member extends Place {
  readonly sensor: string;
}

/** In metres. The Earth is taken as flat between the two. NaN if one is local and the other is not. */
export function offsetBetween(from: Position, to: Position): Place {
  if ('x' in from && 'x' in to) return { east: to.x - from.x, north: to.y - from.y };
  if ('x' in from || 'x' in to) return { east: Number.NaN, north: Number.NaN };
  const radians = (degrees: number): number => (Math.PI * degrees) / 180;
  const turn = Math.asin(Math.sin(radians(to.longitude - from.longitude)));
  return {
    east: EARTH_RADIUS * turn * Math.cos(radians((from.latitude + to.latitude) / 2)),
    north: EARTH_RADIUS * radians(to.latitude - from.latitude),
  };
}

/** How far a place lies along the line from one place toward another, and whether it is near enough to count as on it. */
export function placeBeside(from: Place, to: Place, place: Place): { distance: number; isOnLine: boolean } {
  const [east, north] = [to.east - from.east, to.north - from.north];
  const [placeEast, placeNorth] = [place.east - from.east, place.north - from.north];
  const length = Math.hypot(east, north);
  const across = Math.abs(east * placeNorth - north * placeEast) / length;
  return { distance: (east * placeEast + north * placeNorth) / length, isOnLine: across <= LINE_WIDTH * length };
}

/**
 * Each place's distance along the line between the two that are furthest apart, from the earlier of those. It is
 * undefined for a place beside that line, and for all of them unless most are on it.
 */
export function distancesAlongLine(places: readonly Place[]): (number | undefined)[] {
  let ends = { from: places[0], to: places[0], length: 0 };
  for (const [i, from] of places.entries()) {
    for (const to of places.slice(i + 1)) {
      const length = Math.hypot(to.east - from.east, to.north - from.north);
      if (length > ends.length) ends = { from, to, length };
    }
  }
  const along = places.map((place) => placeBeside(ends.from, ends.to, place));
  const isLine = along.filter(({ isOnLine }) => isOnLine).length > LEAST_SHARE_ON_LINE * places.length;
  return along.map(({ distance, isOnLine }) => (isLine && isOnLine ? Math.abs(distance) : undefined));
}
