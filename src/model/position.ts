import { z } from 'zod';

/** In metres. */
const EARTH_RADIUS = 6_371_000;

export const positionSchema = z.union(
  [
    z.strictObject({ x: z.number(), y: z.number() }),
    z.strictObject({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-360).max(360) }),
  ],
  { error: 'expected { x, y } in metres east and north, or { latitude, longitude } in degrees' },
);

export type Position = z.output<typeof positionSchema>;

/** Another sensor of an array, with its place from the first in metres. */
export interface Member {
  readonly sensor: string;
  readonly east: number;
  readonly north: number;
}

/** In metres. The Earth is taken as flat between the two. NaN if one is local and the other is not. */
export function offsetBetween(from: Position, to: Position): { east: number; north: number } {
  if ('x' in from && 'x' in to) return { east: to.x - from.x, north: to.y - from.y };
  if ('x' in from || 'x' in to) return { east: Number.NaN, north: Number.NaN };
  const radians = (degrees: number): number => (Math.PI * degrees) / 180;
  const turn = Math.asin(Math.sin(radians(to.longitude - from.longitude)));
  return {
    east: EARTH_RADIUS * turn * Math.cos(radians((from.latitude + to.latitude) / 2)),
    north: EARTH_RADIUS * radians(to.latitude - from.latitude),
  };
}
