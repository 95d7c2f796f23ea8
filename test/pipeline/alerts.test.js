import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { alertText } from '../../src/model/alert.ts';
import { rulesSchema } from '../../src/model/rule.ts';
import { siteFrom } from '../../src/model/site.ts';
import { conditionsIn } from '../../src/pipeline/alerts/conditions.ts';
import { OpenAlerts } from '../../src/pipeline/alerts/open-alerts.ts';
import { Random } from '../../src/simulation/random.ts';
import { irregularSea, steadySea } from '../../src/simulation/seas.ts';
import { LinearPredictor } from '../../src/solver/numerics/linear-prediction.ts';
import { alertScores } from '../support/alert-scores.js';
import { simulated } from '../support/files.js';
import { between, expectWithin, largest, range } from '../support/numbers.js';
import { runPipeline, START, sample, simulatedCase, slice, trueSurface } from '../support/pipeline.js';

const rulesOf = (...rules) => rulesSchema.parse(rules.map((rule, i) => ({ name: `rule ${i}`, ...rule })));
const alertsOf = (feed, rule, facts = {}) => runPipeline(feed, facts, 'auto', rulesOf(rule)).alerts;
const statesOf = (alerts) => alerts.map(({ state }) => state);
const byId = (alerts) => alerts.toSorted((a, b) => a.id.localeCompare(b.id));

it.each(readdirSync(simulated('seas')).filter((name) => name !== 'short-crested'))(
  'on the %s sea, each crest 10 % over a threshold is alerted in 3 s, and none 10 % under it is confirmed',
  (name) => {
    const { readings, facts } = simulatedCase(`seas/${name}`);
    const truth = trueSurface(`seas/${name}`);
    const fromZero = { ...readings, time: readings.time.map((time) => time - START) };
    const { high, inTime, lowConfirmed, early, retracted } = alertScores(truth, (crest) =>
      alertsOf(fromZero, { crest }, facts),
    );
    expect([high > 5, inTime, lowConfirmed]).toEqual([true, high, 0]);
    expect(retracted / early).toBeLessThan(0.22);
  },
);

describe('one large wave in a moderate sea', () => {
  const sea = irregularSea({ depth: 10, significantHeight: 1, peakPeriod: 9 }, siteFrom(), new Random(4));
  const group = sea.focused(1.6);
  const fade = (seconds) => Math.exp(-(((seconds - 400) / 20) ** 2));
  const headAt = (seconds) =>
    sea.headAt(seconds) + fade(seconds) * (10 + group.headAt(seconds - 400) - sea.headAt(seconds));
  const feed = sample(headAt, { seconds: 500, noise: 0.002 });
  const CREST = START + 400_000;

  it.each([
    [{ waveHeight: 2 }, 2.7],
    [{ crest: 1.3 }, 1.65],
    [{ level: 3.3 }, 3.65],
    [{ freak: true }, 2.7],
  ])('raises %j early, and confirms it under the same alert id', (rule, value) => {
    const alerts = alertsOf(feed, rule, { elevation: -8 });
    const [early, confirmed] = alerts;
    expect([statesOf(alerts), confirmed.alertId]).toEqual([['early', 'confirmed'], early.alertId]);
    expect(early.id).not.toBe(confirmed.id);
    expect(early.seenUntil - CREST).toBeLessThan(3000);
    for (const alert of alerts) {
      expect(Math.abs(alert.time - CREST)).toBeLessThan(300);
      expectWithin(alert.value, value, 0.06);
    }
  });

  it('is raised as soon as the readings that it names have come', () => {
    const [{ seenUntil, id }] = alertsOf(feed, { crest: 1.3 });
    const { records } = runPipeline(
      slice(feed, 0, feed.time.indexOf(seenUntil) + 1),
      { reorderWait: 30 },
      'auto',
      rulesOf({ crest: 1.3 }),
      false,
    );
    expect(records.map((record) => record.id)).toContain(id);
  });

  it('is retracted if it falls just short', () => {
    const [, { value }] = alertsOf(feed, { crest: 1.3 });
    expect(alertsOf(feed, { crest: 1.005 * value })).toMatchObject([{ state: 'early' }, { state: 'retracted', value }]);
  });

  it.each([
    ['a reading lost in its trough', { ...feed, pressure: feed.pressure.with(1585, Number.NaN) }],
    ['times of arrival', { ...feed, stampedOnArrival: true }],
    ['a gap that ends 3 s before its crest', [slice(feed, 0, 1580), slice(feed, 1588)]],
    ['a gap that ends 8 s before its crest', [slice(feed, 0, 1560), slice(feed, 1568)]],
    ['a gap that begins 1.25 s after its crest', [slice(feed, 0, 1606), slice(feed, 1700)]],
    ['no readings beyond 2.5 s after its crest', slice(feed, 0, 1611)],
  ])('is raised and confirmed, as suspect, with %s', (_, readings) => {
    const alerts = alertsOf(readings, { crest: 1.3 });
    expect(alerts).toMatchObject([{ state: 'early' }, { state: 'confirmed', quality: 3 }]);
    expectWithin(alerts[1].value, 1.65, 0.2);
  });

  it('is raised within 3 s although a gap ended 15 s before it', () => {
    const [early] = alertsOf([slice(feed, 0, 1532), slice(feed, 1540)], { waveHeight: 2 });
    expect(early.seenUntil - CREST).toBeLessThan(3000);
  });

  it('is never told of early with a figure under its threshold', () => {
    const [{ value }] = alertsOf(feed, { crest: 1.3 });
    const [early] = alertsOf(feed, { crest: 1.01 * value });
    const [, said, threshold] = /about ([\d.]+) m \(threshold ([\d.]+) m/.exec(alertText(early));
    expect([early.value < early.threshold, said]).toEqual([true, threshold]);
  });

  it.each([
    ['a muted sensor', feed, { muted: true }],
    ['a sensor that is muted until later', feed, { muted: CREST + 60_000 }],
  ])('raises nothing with %s', (_, readings, facts) => {
    expect(alertsOf(readings, { crest: 1.3 }, facts)).toEqual([]);
  });

  it('gives the same alerts however it is batched', () => {
    const whole = byId(alertsOf(feed, { crest: 0.5 }));
    expect(whole.length).toBeGreaterThan(6);
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 700 }), (size) => {
        const batches = range(Math.ceil(2000 / size)).map((i) => slice(feed, i * size, (i + 1) * size));
        expect(byId(alertsOf(batches, { crest: 0.5 }))).toEqual(whole);
      }),
      { numRuns: 5, examples: [[1]] },
    );
  });

  it('is not how a spike or a step is taken', () => {
    const calm = sample(sea.headAt, { seconds: 500, noise: 0.002 });
    for (const added of [(i) => (i === 1600 ? 3 : 0), (i) => (i >= 1600 ? 2 : 0)]) {
      expect(alertsOf({ ...calm, pressure: calm.pressure.map((head, i) => head + added(i)) }, { crest: 1.3 })).toEqual(
        [],
      );
    }
  });
});

it('a solitary wave is raised early and confirmed, and a train of the same crests is not', () => {
  const seaOf = (request) => steadySea({ depth: 3, height: 1, ...request }, siteFrom());
  const [pulse, train] = [seaOf({ solitary: true }), seaOf({ period: 10 })].map((sea) =>
    alertsOf(
      sample((seconds) => sea.headAt(seconds - 150), { noise: 0.001 }),
      { solitary: 0.5 },
    ),
  );
  expect([statesOf(pulse), train]).toEqual([['early', 'confirmed'], []]);
  expectWithin(pulse[1].value, 1, 0.01);
});

it('a tsunami is raised through a swell and a large tide, which raise nothing', () => {
  const tide = (seconds) => 12 + 2 * Math.sin(seconds / 7116) + 0.5 * Math.cos(0.6 * seconds);
  const tsunami = (seconds) =>
    seconds > 12_000 && seconds < 12_600 ? -0.8 * Math.sin((Math.PI * (seconds - 12_000)) / 600) : 0;
  const feed = sample((seconds) => tide(seconds) + tsunami(seconds), { rate: 0.5, seconds: 16_000, noise: 0.002 });
  const { alerts } = runPipeline(feed, {}, 'hydrostatic', rulesOf({ longWave: 0.2 }));
  expect(statesOf(alerts)).toEqual(['early', 'confirmed']);
  expectWithin(alerts[1].value, -0.8, 0.05);
  expect(alerts[0].seenUntil).toBeLessThan(START + 12_200_000);
});

describe('a condition that lasts', () => {
  const seaState = (hm0, time) => ({ type: 'sea-state', scope: 'burst', hm0, time, quality: 1 });
  const watch = (rule, latest) => {
    const options = { sensor: 'a', site: siteFrom(), rules: rulesOf(rule) };
    const open = new OpenAlerts(() => options, latest);
    const alertsIn = (record) => conditionsIn({ sensor: 'a', ...record }, options.rules, options.site);
    return { follow: (records) => records.flatMap(alertsIn).flatMap((alert) => open.admit(alert)) };
  };

  it('of Hm0 is raised once, and cleared only well below its threshold, even after a restart', () => {
    const [raised, ...more] = watch({ hm0: 2 }).follow([1.9, 2.1, 1.95, 2.2].map(seaState));
    expect([raised, more]).toMatchObject([{ state: 'confirmed', time: 1, value: 2.1 }, []]);
    expect(watch({ hm0: 2 }, [raised]).follow([2.3, 1.85, 1.7].map(seaState))).toMatchObject([
      { state: 'cleared', time: 2, alertId: raised.alertId },
    ]);
  });

  it('of a fault is raised with its cause, and not for a sensor that is merely slow', () => {
    const statuses = ['too-slow', 'flat', 'out-of-water', 'ok'].map((state, time) => ({
      type: 'status',
      state,
      time,
      message: state,
    }));
    expect(watch({ faulty: true }).follow(statuses)).toMatchObject([
      { state: 'confirmed', detail: 'flat' },
      { state: 'cleared', time: 3 },
    ]);
  });
});

it('linear prediction carries on any two sines', () => {
  fc.assert(
    fc.property(between(0.1, 0.5), between(0.6, 2), between(0, 6), (slow, fast, phase) => {
      const series = Float64Array.from(range(340), (i) => Math.cos(slow * i + phase) + 0.5 * Math.sin(fast * i));
      const predicted = series.slice().fill(0, 300);
      new LinearPredictor(series.subarray(0, 300), 12).fill(predicted, 300);
      expect(largest(predicted.map((value, i) => value - series[i]))).toBeLessThan(1e-3);
    }),
  );
});
