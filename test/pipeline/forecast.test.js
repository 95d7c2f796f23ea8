import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recoverSea } from '../../src/index.ts';
import { alertText } from '../../src/model/alert.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { March, travelTime } from '../../src/solver/forecast/march.ts';
import { mean } from '../../src/solver/numerics/arrays.ts';
import { emptySpectrum } from '../../src/solver/numerics/fourier.ts';
import { beach } from '../support/beaches.js';
import { between, expectWithin, range } from '../support/numbers.js';
import { ofType, START, slice, through } from '../support/pipeline.js';
import { keeping } from '../support/seas.js';
import { SimulatedService } from '../support/simulated-service.js';

const at = (seconds) => START + 1000 * seconds;
const statesOf = (alerts) => alerts.map(({ state }) => state);
const ruleOf = (rule, sensor = 'e') => ({ name: 'high', ahead: true, sensors: [sensor], ...rule });
/** The reasons that a rule has had, in order. */
const reasonsIn = (armings) => armings.map(({ rules }) => rules[0].reason ?? 'armed');

describe('the march', () => {
  const wave = (bin, amplitude) => {
    const eta = emptySpectrum(129);
    eta.re[bin] = amplitude;
    return eta;
  };

  it('shoals a long, low wave by Green’s law, and delays it by the travel time', () => {
    fc.assert(
      fc.property(between(4, 10), between(1, 4), between(20, 150), (outer, inner, length) => {
        const profile = { distance: [0, length], depth: [outer, inner] };
        const eta = wave(1, 1e-6);
        new March(profile, 9.81, 256, 0.5).carry(eta);
        expectWithin(Math.hypot(eta.re[1], eta.im[1]), 1e-6 * (outer / inner) ** 0.25, 0.002);
        expectWithin((-Math.atan2(eta.im[1], eta.re[1]) * 128) / (2 * Math.PI), travelTime(profile, 9.81), 0.002);
      }),
      { numRuns: 10 },
    );
  });

  it('stays within the depth, however high the waves', () => {
    fc.assert(
      fc.property(between(0.5, 4), fc.integer({ min: 5, max: 30 }), between(0.3, 3), (amplitude, bin, depth) => {
        const eta = wave(bin, amplitude);
        new March({ distance: [0, 100], depth: [8, depth] }, 9.81, 256, 0.5).carry(eta);
        expect(Math.hypot(...eta.re, ...eta.im)).toBeLessThan(2 * depth);
      }),
      { numRuns: 10 },
    );
  });
});

describe('a sneaker wave', () => {
  const { settings, readings: whole, crests } = beach('sneaker-wave', 'e', START);
  const [outer, inner] = whole.map((one) => slice(one, 4 * 280, 4 * 700));
  const highest = crests.reduce((a, b) => (b.crest > a.crest ? b : a));
  const alerts = [ruleOf({ crest: 1.65 })];
  const run = (batches, options) => through(recoverSea({ ...settings, alerts, ...options }), batches);
  const rules = [
    ...alerts,
    ruleOf({ name: 'tall', waveHeight: 2.55 }),
    ruleOf({ name: 'flood', level: 1.65 }),
    ruleOf({ name: 'freak', freak: true }),
  ];
  const sensors = { ...settings.sensors, e: { ...settings.sensors.e, elevation: -6.2 } };
  const records = run([outer, inner], { sensors, alerts: rules });
  const alertsOf = (name, from = records) => ofType(from, 'alert').filter(({ rule }) => rule === name);

  it.each(['high', 'tall', 'flood', 'freak'])(
    'is expected by the rule %s 20 s ahead, and followed under one id',
    (name) => {
      const own = alertsOf(name).filter(({ time }) => Math.abs(time - highest.time) < 1000);
      expect(statesOf(own)).toEqual(['expected', 'early', 'confirmed']);
      expect(new Set(own.map(({ alertId }) => alertId)).size).toBe(1);
      expect(highest.time - own[0].seenUntil).toBeGreaterThan(20_000);
      expectWithin(own[0].value, own[2].value, 0.1);
    },
  );

  it('is told of with its height and the seconds to go', () => {
    expect(alertText(alertsOf('high')[0])).toMatch(/expected, .* a crest of about 1\.\d+ m .* It arrives in 2\d s\./);
  });

  it('has its warning retracted if it falls short', () => {
    const level = mean(inner.pressure);
    const lowered = inner.pressure.map((pascals, i) => (i < 4 * 312 ? pascals : level + 0.7 * (pascals - level)));
    const own = alertsOf('high', run([outer, { ...inner, pressure: lowered }]));
    expect([statesOf(own), own[1].alertId]).toEqual([['expected', 'retracted'], own[0].alertId]);
    expectWithin(own[1].value, 0.7 * highest.crest, 0.1);
  });

  it('has the same forecasts however the two records are interleaved', () => {
    const batches = range(42).flatMap((i) => [inner, outer].map((one) => slice(one, 40 * i, 40 * (i + 1))));
    expect(ofType(run(batches), 'forecast')).toEqual(ofType(records, 'forecast'));
  });

  it('is expected through a rising tide, and a gap of 4 s at the source', () => {
    const rising = (one) => ({ ...one, pressure: one.pressure.map((pascals, i) => pascals + 0.7 * (i - 1300)) });
    const withGap = keeping(rising(outer), (second) => second < 270 || second >= 274);
    const [warning] = alertsOf('high', run([withGap, rising(inner)]));
    expect(warning).toMatchObject({ state: 'expected', quality: 3 });
    expectWithin(warning.value, highest.crest, 0.1);
  });

  it('is still alerted as it passes when the source is down, which is told', () => {
    const defaults = { ...settings.defaults, unarmedAfter: 30 };
    const found = run([slice(outer, 0, 4 * 270), inner], { defaults });
    expect(statesOf(alertsOf('high', found))).toEqual(['early', 'confirmed']);
    expect(reasonsIn(ofType(found, 'arming'))).toEqual(['starting', 'learning-forecast', 'armed', 'no-source']);
    expect(alertsOf('crestline:unarmed-ahead', found)).toMatchObject([{ detail: expect.stringMatching(/source/) }]);
    expect(alertsOf('crestline:unarmed', found)).toEqual([]);
  });

  it('is not called off as too low when the sensor itself stops first', () => {
    const found = alertsOf('high', run([outer, slice(inner, 0, 4 * 315)]));
    expect(found).toMatchObject([{ state: 'expected' }, { state: 'retracted', quality: 3 }]);
    expect(alertText(found[1])).toMatch(/may have come/);
  });

  it('is not called off as too low by a level rule when a gap hides it', () => {
    const found = run([outer, keeping(inner, (second) => second < 318 || second > 332)], { sensors, alerts: rules });
    for (const name of ['high', 'flood']) {
      expect(alertsOf(name, found).map((alert) => alertText(alert))).toContainEqual(
        expect.stringMatching(/may have come/),
      );
    }
  });

  it('is the only wave that is expected, whatever befalls the source before it', () => {
    const faults = {
      gap: (one, from, to) => keeping(one, (second) => second < from || second >= to),
      spike: (one, from) => ({ ...one, pressure: one.pressure.with(4 * from, one.pressure[4 * from] + 30_000) }),
      step: (one, from) => ({ ...one, pressure: one.pressure.map((value, i) => value + (i < 4 * from ? 0 : 15_000)) }),
      stuck: (one, from, to) => ({
        ...one,
        pressure: one.pressure.slice().fill(one.pressure[4 * from], 4 * from, 4 * to),
      }),
    };
    const fault = fc.constantFrom(...Object.keys(faults));
    fc.assert(
      fc.property(fault, fc.integer({ min: 225, max: 250 }), fc.integer({ min: 1, max: 40 }), (name, from, length) => {
        const found = run([faults[name](slice(outer, 0, 1240), from, from + length), slice(inner, 0, 1240)], {
          method: 'linear',
        });
        const warnings = alertsOf('high', found).filter(({ state }) => state === 'expected');
        expect(warnings.filter(({ time }) => Math.abs(time - highest.time) > 3000)).toEqual([]);
        expect(
          ofType(found, 'forecast')
            .flatMap(({ eta }) => eta)
            .every((eta) => Math.abs(eta) < 3),
        ).toBe(true);
      }),
      { numRuns: 4 },
    );
  });

  describe('live', () => {
    /** A message a second from each, with the outer one's a second late. */
    function stream(service, from, to, delay = 0) {
      for (let second = from; second < to; second++) {
        const arrival = at(281 + second + delay);
        service.receive('e', slice(inner, 4 * second, 4 * second + 4), arrival);
        if (second > 0) service.receive('a', slice(outer, 4 * second - 4, 4 * second), arrival);
      }
    }

    it('gives the alerts of the recorded readings, across a restart between the warning and the wave', () => {
      const service = new SimulatedService({ ...settings, alerts });
      stream(service, 0, 310);
      expect(statesOf(service.records('e', 'alert'))).toEqual(['expected']);
      service.restart();
      stream(service, 310, 420);
      expect(service.records('e', 'alert')).toEqual(alertsOf('high'));
      const kept = service.records('e', 'forecast');
      expect(kept).toEqual(ofType(records, 'forecast').filter(({ id }) => kept.some((one) => one.id === id)));
      expect(kept.length).toBeGreaterThan(70);
    });

    it('gives a backlog no forecast and no warning, and the same final alert', () => {
      const service = new SimulatedService({ ...settings, alerts });
      for (const one of [outer, inner]) service.receive(one.sensor, one, at(800));
      expect(service.records('e', 'forecast')).toEqual([]);
      expect(service.records('e', 'alert')).toEqual(alertsOf('high').slice(1));
    });

    it('says that it cannot warn from readings that keep coming late', () => {
      const service = new SimulatedService({ ...settings, alerts });
      stream(service, 0, 80, 40);
      expect(reasonsIn(service.records('e', 'arming')).at(-1)).toBe('late-readings');
    });
  });
});

it('a confused sea has no skill, so nothing is expected and the rule says why', () => {
  const { settings, readings } = beach('confused-line', 'd');
  const alerts = [ruleOf({ crest: 0.4 }, 'd')];
  const first = readings.map((one) => slice(one, 0, 900));
  const records = through(recoverSea({ ...settings, alerts }), first);
  expect(new Set(statesOf(ofType(records, 'alert')))).toContain('confirmed');
  expect(statesOf(ofType(records, 'alert'))).not.toContain('expected');
  expect(reasonsIn(ofType(records, 'arming')).at(-1)).toBe('low-skill');
});

const placed = (x, facts) => ({ position: { x, y: 0 }, ...facts });
const PAIR = { a: placed(0), b: placed(100, { forecastFrom: 'a' }) };

it.each([
  [{ sensors: { b: PAIR.b } }, /needs a position for this sensor and for a/],
  [{ sensors: { ...PAIR, a: placed(0, { array: 'other' }) } }, /same array/],
  [{ sensors: { ...PAIR, a: placed(2000) } }, /a is 1900 m away/],
  [{ sensors: { b: placed(0, { forecastFrom: 'b' }) } }, /b is 0 m away/],
  [{ sensors: PAIR, alerts: [ruleOf({ crest: 1 }, 'a')] }, /give one of its sensors forecastFrom/],
  [{ sensors: PAIR, alerts: [ruleOf({ hm0: 1 }, 'b')] }, /ahead goes with waveHeight/],
])('settings that cannot give a warning are refused: %#', (settings, message) => {
  expect(settingsSchema.safeParse(settings).error?.message).toMatch(message);
});
