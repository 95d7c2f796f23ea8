import { expect, it } from 'vitest';
import { siteFrom } from '../../src/model/site.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';
import { CHANNEL_STEP } from '../../src/solver/array/cross-spectra.ts';
import { arraySpreading } from '../../src/solver/array/directional-spectrum.ts';

const water = siteFrom();
const TRIANGLE = [
  { east: 0, north: 0 },
  { east: 8, north: 13 },
  { east: 15, north: -8 },
];

it.each([
  [0, undefined],
  [1, 'clock'],
])('under a very narrow swell, a triangle with a skew of %d s has the fault %s', (skew, fault) => {
  const swell = { depth: 10, significantHeight: 1, peakPeriod: 10, direction: 258, spread: 1 };
  const random = new Random(259);
  const sea = irregularSea(swell, water, random);
  const gauges = TRIANGLE.map((place, index) => {
    const { headAt } = sea.at(place.east, place.north);
    const headAtStamp = (_, i) => headAt(i * CHANNEL_STEP - (index === 1 ? skew : 0)) + 0.001 * random.normal();
    return { ...place, depth: 10, water, heads: Float64Array.from({ length: 600 / CHANNEL_STEP }, headAtStamp) };
  });
  expect(arraySpreading(gauges).fault).toBe(fault);
});
