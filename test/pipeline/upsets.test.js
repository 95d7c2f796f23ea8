// What happens to real deployments, and what their users must be told all the same.
import { describe, expect, it } from 'vitest';
import { rulesSchema } from '../../src/model/rule.ts';
import { siteFrom } from '../../src/model/site.ts';
import { AIR, SlowSeries } from '../../src/model/slow-series.ts';
import { Random } from '../../src/simulation/random.ts';
import { expectWithin, range } from '../support/numbers.js';
import { ofType, runPipeline, START, sample } from '../support/pipeline.js';
import { group, keeping, longWave, swell } from '../support/seas.js';

const secondOf = (time) => (time - START) / 1000;
const feedOf = (headAt, seconds, rate = 2) => sample(headAt, { seconds, rate, noise: 0.001 });

function run(feed, rule, facts = {}, method = 'linear') {
  const outcome = runPipeline(feed, facts, method, rulesSchema.parse([{ name: 'rule', ...rule }]));
  const own = outcome.alerts.filter((alert) => alert.rule === 'rule');
  const arming = ofType(outcome.records, 'arming').map(({ time, rules }) => [
    Math.round(secondOf(time)),
    rules[0].reason,
  ]);
  return { ...outcome, own, states: own.map(({ state }) => state), arming };
}

describe('a sea state', () => {
  const water = swell(2, 10);
  const feed = feedOf((second) => 10 + water(second), 3000);
  const whole = runPipeline(feed, {}, 'linear').seaStates;

  it.each([
    ['2 s of every 80', (second) => second % 80 < 78, 0.82, 1],
    ['2 s of every 3 minutes', (second) => second % 180 < 178, 0.92, 1],
    ['a minute of every three', (second) => second % 180 < 120, 0.6, 3],
  ])('carries on over a link that loses %s, and gives its share of good samples', (_, isKept, goodShare, quality) => {
    const { seaStates, states } = run(keeping(feed, isKept), { hm0: 1.6 });
    expect(seaStates.slice(0, -1).map(({ time }) => time)).toEqual(whole.slice(0, -1).map(({ time }) => time));
    const [found, truth] = [seaStates, whole].map((all) => all.find(({ time }) => secondOf(time) === 2700));
    for (const name of ['hm0', 'tm02']) expectWithin(found[name], truth[name], quality === 1 ? 0.05 : 0.1);
    expectWithin(found.goodShare, goodShare, 0.05);
    expect([found.quality, states]).toEqual([quality, ['confirmed']]);
  });
});

describe('a tsunami', () => {
  const water = swell(1.2, 6);
  const headAt = (second) => 6 + water(second) + longWave(second - 5400, 2, 1200);
  const feed = feedOf(headAt, 6000);
  const added = (more) => ({ ...feed, pressure: feed.pressure.map((head, i) => head + more(i / 2)) });
  const shaking = new Random(2);

  it.each([
    [
      'a clock that steps back',
      { ...feed, time: feed.time.map((time) => (secondOf(time) < 4500 ? time : time - 2000)) },
    ],
    ['shaking', added((second) => (second > 4500 && second < 4560 ? 0.5 * shaking.normal() : 0))],
    ['a slide of the sensor', added((second) => (second > 4500 ? 1 : 0))],
    ['an outage of ten minutes', keeping(feed, (second) => second < 4200 || second > 4800)],
  ])('is raised within two minutes after %s, which raises nothing', (_, readings) => {
    const [first] = run(readings, { longWave: 0.3 }, {}, 'hydrostatic').own;
    expect(secondOf(first.seenUntil) - 5400).toSatisfy((delay) => delay > 0 && delay < 120);
  });

  it('is raised and nothing else is, an hour after a slide that an outage hid', () => {
    const slid = keeping(
      added((second) => (second > 1500 ? -1.2 : 0)),
      (second) => second < 1450 || second > 1550,
    );
    const [first] = run(slid, { longWave: 0.3 }, {}, 'hydrostatic').own;
    expect(secondOf(first.seenUntil) - 5400).toSatisfy((delay) => delay > 0 && delay < 120);
  });

  it('with a period of two minutes is raised on a gauge that reads every 15 s', () => {
    const gauge = feedOf((second) => 6 + Math.cos(second / 7116) + longWave(second - 7200, 0.6, 120), 7500, 1 / 15);
    expect(secondOf(run(gauge, { longWave: 0.3 }).own[0].seenUntil) - 7200).toSatisfy(
      (delay) => delay > 0 && delay < 120,
    );
  });

  it('is told from a large tide with overtides that is read in bursts', () => {
    const tide = (second) =>
      9 + 4 * Math.cos(second / 7116) + 0.3 * Math.cos(second / 3558 + 1) + 0.1 * Math.cos(second / 2372);
    const arrival = 14 * 3600 + 200;
    const bursts = keeping(
      feedOf((second) => tide(second) + longWave(second - arrival, 1, 900), 15 * 3600, 0.5),
      (second) => second % 3600 < 1024,
    );
    const [first] = run(bursts, { longWave: 0.3 }, {}, 'hydrostatic').own;
    expect(secondOf(first.seenUntil) - arrival).toSatisfy((delay) => delay > 0 && delay < 180);
  });

  it("is not made by one bad value of the barometer's", () => {
    const air = new SlowSeries(AIR);
    for (const minute of range(90)) air.add(START + 60_000 * minute, minute === 75 ? 94_000 : 101_000);
    const absolute = { ...feedOf(() => 8 + 101_000 / 1025 / 9.81, 5300, 0.5), reference: 'absolute' };
    const { own, arming } = run(absolute, { longWave: 0.2 }, { ...siteFrom(), airPressureAt: air.at }, 'hydrostatic');
    expect([own, arming.at(-1)]).toEqual([[], [expect.toSatisfy((second) => second < 4000), undefined]]);
  });
});

describe('a flood', () => {
  const water = swell(0.3, 6);
  const hump = (second) => (second < 2400 ? longWave(second - 1800, 2, 1200) : 0);

  it.each([
    ['under waves', 2],
    ['on a gauge that reads every 15 s', 1 / 15],
  ])('%s is one alert, which lasts until the water falls', (_, rate) => {
    const feed = feedOf((second) => 6 + (rate > 1 ? water(second) : 0) + hump(second), 2800, rate);
    const { own, states } = run(feed, { level: 1.5 }, { elevation: -6 });
    expect([states, new Set(own.map(({ alertId }) => alertId)).size]).toEqual([['early', 'confirmed', 'cleared'], 1]);
    // The mean level is over the threshold from 1962 s to 2238 s.
    expect(secondOf(own[0].seenUntil)).toSatisfy((second) => second > 1900 && second <= 1980);
    expect(secondOf(own[2].time)).toSatisfy((second) => second > 2238 && second < 2500);
  });

  it('stays open across an outage', () => {
    const feed = keeping(
      feedOf((second) => 8 + water(second), 1500),
      (second) => second < 500 || second > 900,
    );
    expect(run(feed, { level: 1.5 }, { elevation: -6 }).states).toEqual(['early', 'confirmed']);
  });

  it('is raised after a drawdown that bared the sensor', () => {
    const level = (second) => 2.5 - longWave(second - 2400, 3, 900);
    const feed = feedOf(
      (second) => Math.max(0, level(second) + water(second) * Math.min(1, Math.max(0, level(second)))),
      3200,
    );
    const { own, states } = run(feed, { level: 1.5 }, { elevation: -2.5 });
    expect(states).toEqual(['early', 'confirmed']);
    expect(Math.abs(secondOf(own[0].seenUntil) - 2925)).toBeLessThan(20);
  });
});

describe('a freak', () => {
  const water = swell(1, 8);
  const building = (second) => 0.3 + 1.2 * Math.min(1, Math.max(0, (second - 1800) / 600));
  const confirmedIn = (headAt) =>
    run(feedOf(headAt, 2700), { freak: true }).own.filter(({ state }) => state === 'confirmed');

  it('is seldom raised by a sea that grows fivefold in ten minutes', () => {
    expect(confirmedIn((second) => 8 + water(second) * building(second)).length).toBeLessThanOrEqual(2);
  });

  it('is still raised in such a sea', () => {
    const found = confirmedIn((second) => 8 + water(second) * building(second) + group(second - 2100, 1.6));
    expect(found.map(({ time }) => Math.round(secondOf(time) / 10))).toContain(210);
  });
});

describe('a rule', () => {
  const water = swell(0.5, 8);
  const feed = feedOf((second) => 8 + water(second), 2400);
  const stuck = { ...feed, pressure: feed.pressure.map((head, i) => (i > 1200 && i < 3600 ? 8 : head)) };
  const near = (second) => expect.toSatisfy((found) => Math.abs(found - second) <= 10);

  it('says when it is unarmed and why, and raises an alert of its own if that lasts', () => {
    const { arming, alerts } = run(stuck, { crest: 2 });
    expect(arming).toEqual([
      [0, 'starting'],
      [near(48), undefined],
      [near(600), 'flat'],
      [near(1800), 'gap'],
      [near(1810), 'starting'],
      [near(1848), undefined],
    ]);
    expect(alerts.map(({ kind, state, time }) => [kind, state, secondOf(time)])).toEqual([
      ['unarmed', 'confirmed', near(1500)],
      ['unarmed', 'cleared', near(1860)],
    ]);
    expect(alerts[0].detail).toMatch(/^rule: The pressure is stuck/);
    expect(run(stuck, { crest: 2 }, { unarmedAfter: false }).alerts).toEqual([]);
  });

  it.each([
    [{ level: 2 }, feed, 'no-elevation'],
    [{ longWave: 0.3 }, feed, 'learning-tide'],
    [{ waveHeight: 2 }, feedOf(() => 8, 2400, 0.1), 'too-slow'],
    [{ hm0: 2 }, keeping(feed, (second) => second % 20 < 15), 'too-short'],
    [{ hm0: 2 }, feed, undefined],
    [{ freak: true }, feed, undefined],
  ])('%j ends with the reason $2', (rule, readings, reason) => {
    expect(run(readings, rule).arming.at(-1)[1]).toBe(reason);
  });

  it('that never gets enough readings at a time to start is told of in the end', () => {
    const scraps = keeping(
      feedOf((second) => 8 + Math.cos(second) / 4, 36_000, 0.5),
      (second) => second % 160 < 38,
    );
    expect(run(scraps, { crest: 2 }, {}, 'hydrostatic').alerts).toMatchObject([
      { kind: 'unarmed', state: 'confirmed' },
    ]);
  });

  it('is not made to fire by a sensor that is knocked about', () => {
    const random = new Random(3);
    const fast = feedOf((second) => 8 + water(second) + (second > 300 && second < 304 ? random.normal() : 0), 500, 4);
    const { own, arming } = run(fast, { waveHeight: 1.2 }, {}, 'auto');
    expect(own).toEqual([]);
    expect(arming.slice(2).map(([second]) => second)).toSatisfy(
      (seconds) => seconds[0] <= 300 && seconds.at(-1) >= 304,
    );
  });
});
