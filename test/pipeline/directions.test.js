import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recoverSea } from '../../src/index.ts';
import { distancesAlongLine } from '../../src/model/position.ts';
import { siteFrom } from '../../src/model/site.ts';
import { transectsOf } from '../../src/model/transect.ts';
import { resample } from '../../src/pipeline/array/resample.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea } from '../../src/simulation/seas.ts';
import { waveSystems } from '../../src/solver/array/wave-systems.ts';
import { sum } from '../../src/solver/numerics/arrays.ts';
import { DEPTH, degreesApart, LAYOUT, readingsUnder, SWELL, WIND_SEA } from '../support/directional-seas.js';
import { between, expectWithin, largest, range } from '../support/numbers.js';
import { ofType, START, slice, through } from '../support/pipeline.js';
import { SimulatedService } from '../support/simulated-service.js';

const SECONDS = 900;
const random = new Random(3);
const under = (...systems) =>
  readingsUnder(
    systems.map((system) => irregularSea({ depth: DEPTH, ...system }, siteFrom(), random)),
    random,
    { seconds: SECONDS, start: START },
  );
const defaults = { shoreNormal: 270 };
const alerts = [{ name: 'silent', silent: true }];

/** The last sea state of the first sensor. */
function stateOf(readings, facts = {}) {
  const placed = readings.map(({ sensor }) => [sensor, { position: LAYOUT[sensor], ...facts[sensor] }]);
  const options = { defaults, sensors: Object.fromEntries(placed), alerts, method: 'linear' };
  const states = ofType(through(recoverSea(options), readings), 'sea-state');
  return states.findLast(({ sensor }) => sensor === readings[0].sensor);
}

describe('swell under a wind sea', () => {
  const { array, puv } = under(SWELL, WIND_SEA);
  const states = { 'an array': stateOf(array), velocities: stateOf([puv]) };

  it.each(Object.keys(states))('is told apart by %s', (source) => {
    const state = states[source];
    for (const [name, truth] of Object.entries({ swell: SWELL, windSea: WIND_SEA })) {
      expect(degreesApart(state[`${name}Direction`], truth.direction)).toBeLessThan(8);
      expect(Math.abs(state[`${name}Spread`] - truth.spread)).toBeLessThan(8);
      expectWithin(state[`${name}Hm0`], truth.significantHeight, 0.12);
      expectWithin(state[`${name}Tp`], truth.peakPeriod, 0.08);
    }
    expect([state.direction, state.reflection < 0.2]).toEqual([state.swellDirection, true]);
  });

  it.each(Object.keys(states))(
    'has a spectrum from %s that holds its energy, and moments that point its way',
    (source) => {
      const { hm0, directionalSpectrum } = states[source];
      const { frequency, density, a1, b1, a2, b2 } = directionalSpectrum;
      expectWithin(4 * Math.sqrt((sum(density.flat()) * 5) / 64), hm0, 0.06);
      const peak = frequency.indexOf(5 / 64);
      const degrees = (b, a) => (180 * Math.atan2(b[peak], a[peak])) / Math.PI;
      expect(degreesApart(degrees(b1, a1), SWELL.direction)).toBeLessThan(6);
      expect(degreesApart(degrees(b2, a2), (2 * SWELL.direction) % 360)).toBeLessThan(12);
    },
  );

  it.each([
    [0.4, /b seems to be 0\.[345] s ahead/],
    [-13, /b seems to be 1[23]\.\d s behind/],
    [90, /b is left out/],
  ])('gives a reason and no figure when a clock is %d s out', (clockOffset, note) => {
    const state = stateOf(array, { b: { clockOffset } });
    expect(state).toMatchObject({ direction: null, swellDirection: null, measuredCelerity: null, reflection: null });
    expect([state.directionalSpectrum, state.neighbours.filter(({ celerity }) => celerity)]).toEqual([undefined, []]);
    expect(state.arrayNote).toMatch(note);
  });

  it('keeps its direction through spikes and holes in the velocities', () => {
    const damaged = puv.velocityEast.map((speed, i) => (i % 97 === 0 ? 9 : i % 13 === 0 ? Number.NaN : speed));
    const { swellDirection } = stateOf([{ ...puv, velocityEast: damaged }]);
    expect(degreesApart(swellDirection, states.velocities.swellDirection)).toBeLessThan(2);
  });

  it.each([
    ['noise', () => random.normal(), /do not follow the pressure/],
    ['stuck', () => 0, /do not follow the pressure/],
    ['mostly missing', (_, i) => (i % 100 < 50 ? Number.NaN : 0.1), /too few of the readings have velocities/],
  ])('has no direction from velocities that are %s, and says why', (_, speed, note) => {
    const [velocityEast, velocityNorth] = [0, 1].map(() => puv.time.map(speed));
    const state = stateOf([{ ...puv, velocityEast, velocityNorth }]);
    expect(state).toMatchObject({ direction: null, arrayNote: expect.stringMatching(note) });
  });

  it('has the same sea state live, across a restart', () => {
    const service = new SimulatedService({ defaults, alerts });
    service.stream('puv', slice(puv, 0, 600), 20);
    service.restart();
    service.stream('puv', slice(puv, 600, 1200), 20);
    const [recorded] = ofType(through(recoverSea({ defaults, alerts, sensors: { puv: {} } }), [puv]), 'sea-state');
    expect([service.records('puv', 'sea-state'), recorded.direction > 0]).toEqual([[recorded], true]);
  });
});

it('a reflected swell gives its reflection, and the direction of the incident waves', () => {
  const { array, puv } = under(SWELL, { ...SWELL, significantHeight: 0.5, direction: 120 });
  for (const { reflection, direction } of [stateOf(array), stateOf([puv])]) {
    expect(Math.abs(reflection - 0.5)).toBeLessThan(0.1);
    expect(degreesApart(direction, SWELL.direction)).toBeLessThan(4);
  }
});

describe('a spectrum', () => {
  const withPeaks = (...peaks) => ({
    step: 1 / 256,
    values: new Float64Array(128).map((_, bin) =>
      sum(peaks.map(([period, height]) => height * Math.exp(-(((bin / 256 - 1 / period) / 0.012) ** 2)))),
    ),
  });
  const periodsOf = (density, skewness = 0) => {
    const { swell, windSea } = waveSystems(density, 0.4, skewness);
    return [swell, windSea].map((system) => system && Math.round(1 / system.peakFrequency));
  };

  it.each([
    ['one long peak is swell', withPeaks([12, 1]), [12, undefined]],
    ['one short peak is a wind sea', withPeaks([6, 1]), [undefined, 6]],
    ['two peaks has both, whichever is higher', withPeaks([14, 0.2], [5, 1]), [14, 5]],
    ['a second peak under 5 % has one system', withPeaks([12, 1], [5, 0.03]), [12, undefined]],
  ])('with %s', (_, density, periods) => {
    expect(periodsOf(density)).toEqual(periods);
  });

  it('of a steep swell does not have its harmonic taken for a wind sea', () => {
    expect(periodsOf(withPeaks([12, 1], [6, 0.2]), 0.8)).toEqual([12, undefined]);
  });
});

it('resampling gives any cubic exactly, and nothing in a gap', () => {
  fc.assert(
    fc.property(fc.array(between(-1, 1), { minLength: 4, maxLength: 4 }), between(0, 1), (factors, offset) => {
      const cubic = (x) => factors.reduce((value, factor) => value * x + factor);
      const time = Float64Array.from(range(12), (i) => (i < 8 ? i : i + 3));
      const sampled = { time, opens: time.map((_, i) => Number(i % 8 === 0)) };
      const values = resample(sampled, time.map(cubic), { start: 1 + offset, step: 0.5, count: 16 });
      expect(largest(values.slice(0, 8).map((value, i) => value - cubic(1 + offset + i / 2)))).toBeLessThan(1e-9);
      expect(values[14]).toBeNaN();
    }),
  );
});

describe('a line', () => {
  const along = (...places) => distancesAlongLine(places.map(([east, north]) => ({ east, north })));

  it('has distances from the end that is named first, but a triangle or a sensor beside it has none', () => {
    expect(along([30, 40], [60, 80], [0, 0], [40, 10])).toEqual([50, 0, 100, undefined]);
    expect(along([0, 0], [12, 0], [6, 9])).toEqual([undefined, undefined, undefined]);
  });

  it.each([1, -1])('loses energy toward its shallow end, whichever that is: %d', (way) => {
    const states = [
      { sensor: 'outer', time: 0, distance: 0, depth: 9, energyFlux: 9000 },
      { sensor: 'inner', time: 250, distance: 100 * way, depth: 3, energyFlux: 4000 },
      { sensor: 'outer', time: 300_000, distance: 0, depth: 9, energyFlux: 1 },
    ];
    const losses = transectsOf(states).map(({ stations }) =>
      Object.fromEntries(stations.map((one) => [one.sensor, one.fluxLoss])),
    );
    expect(losses).toEqual([{ outer: null, inner: 50 }]);
  });
});
