// What only shows live: wrong clocks, uploads, silences and changes of the settings.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/simulation/random.ts';
import { expectWithin, range, rms } from '../support/numbers.js';
import { START, sample, samplesIn, slice } from '../support/pipeline.js';
import { group, longWave, swell } from '../support/seas.js';
import { SimulatedService } from '../support/simulated-service.js';

const at = (second) => START + 1000 * second;
const secondOf = (time) => (time - START) / 1000;
const BIG = { name: 'big', waveHeight: 2.4 };
const QUIET = { name: 'quiet', silent: true };
const water = swell(0.6, 8);
const feedOf = (seconds, headAt = () => 0) =>
  sample((second) => 8 + water(second) + headAt(second), { seconds, rate: 2, noise: 0.001 });
const statesOf = (service, type) => service.records('a', type).map(({ state }) => state);

describe("a sensor's clock", () => {
  const feed = feedOf(900, (second) => group(second - 660, 1.6));
  const jumping = (jump) => (time) => (time < at(600) ? time : time + 1000 * jump);
  function expectAlertInTime(service) {
    const early = service
      .records('a', 'alert')
      .find(({ state, time }) => state === 'early' && Math.abs(secondOf(time) - 660) < 3);
    expect(secondOf(early.seenUntil)).toBeLessThan(666);
  }

  it.each([1, 20])('that gives one stamp 290 s ahead, %d readings to a message, has it set aside', (size) => {
    const service = new SimulatedService({ alerts: [BIG] });
    service.stream('a', feed, size, (time) => (time === at(599.5) ? time + 290_000 : time));
    expectAlertInTime(service);
    service.waitUntil(at(1000));
    const times = samplesIn(service.records('a', 'surface')).map(({ time }) => time);
    expect([times.at(-1), statesOf(service, 'status')]).toEqual([feed.time.at(-1), ['ok']]);
  });

  it.each([-3600, -300, 3600, 120, -START / 1000])(
    'that jumps by %d s is followed within a minute, and named',
    (jump) => {
      const service = new SimulatedService({ alerts: [BIG, QUIET] });
      service.stream('a', slice(feed, 0, 1320), 2, jumping(jump));
      expect(statesOf(service, 'status').at(-1)).toBe('clock-shifted');
      service.restart();
      service.stream('a', slice(feed, 1320), 2, jumping(jump));
      expectAlertInTime(service);
      expect(service.records('a', 'alert').filter(({ rule }) => rule !== 'big')).toEqual([]);
    },
  );

  it('that is put right again is believed again', () => {
    const service = new SimulatedService({ alerts: [BIG] });
    service.stream('a', feed, 2, (time) => (time >= at(300) && time < at(500) ? time - 3_600_000 : time));
    expectAlertInTime(service);
    expect(statesOf(service, 'status').slice(-2)).toEqual(['clock-shifted', 'ok']);
  });

  it('that is an hour fast from the start is named, and is not taken for silence', () => {
    const service = new SimulatedService({ alerts: [BIG, QUIET], sensors: { a: {} } });
    service.stream('a', feed, 2, (time) => time + 3_600_000);
    expectAlertInTime(service);
    expect(statesOf(service, 'status')).toEqual(['clock-shifted']);
    expect(service.rejected).toEqual(Array(10).fill(expect.stringMatching(/ahead; check the sensor's clock/)));
  });

  it('that was fast and is corrected has its lead taken back by degrees, with no gap', () => {
    const service = new SimulatedService({ alerts: [BIG] });
    service.stream('a', feedOf(3000), 2, (time) => (time < at(300) ? time + 25_000 : time));
    service.waitUntil(at(3100));
    expect(secondOf(samplesIn(service.records('a', 'surface')).at(-1).time) - 2999.5).toBeCloseTo(25 - 0.002 * 2690, 0);
    expect(service.records('a', 'arming').filter(({ time }) => time > at(420))).toEqual([]);
  });

  it.each([-2, -1.7])("that is stepped by %d s is named, and the sensor's height is not blamed", (jump) => {
    const service = new SimulatedService({ alerts: [BIG] });
    service.stream('a', feed, 1, jumping(jump));
    expect(statesOf(service, 'status')).toEqual(['ok', 'clock-step', 'ok']);
  });

  it('that stamps blocks of 10 s with 0.3 s of jitter has them joined', () => {
    const [service, random, jitters] = [new SimulatedService({}), new Random(5), new Map()];
    const jitterOf = (block) =>
      jitters.get(block) ?? jitters.set(block, Math.round(600 * random.uniform() - 300)).get(block);
    service.stream(
      'a',
      sample((second) => 8 + water(second), { seconds: 1300, noise: 0.001 }),
      40,
      (time, block) => time + jitterOf(block),
    );
    const state = service.records('a', 'sea-state').at(-1);
    expect(state.goodShare).toBeGreaterThan(0.95);
    expectWithin(state.hm0, 0.6, 0.1);
  });

  it('is not blamed for a backlog that comes before the live readings do again', () => {
    const service = new SimulatedService({});
    service.stream('a', slice(feed, 0, 400), 2);
    service.stream('a', slice(feed, 1200, 1220), 2);
    for (const i of range(80)) service.receive('a', slice(feed, 400 + 10 * i, 410 + 10 * i), at(610 + i));
    service.stream('a', slice(feed, 1380), 2);
    expect(statesOf(service, 'status')).not.toContain('clock-shifted');
  });
});

describe('silence', () => {
  it('of a sensor that the settings name and that never reports is alerted, until they no longer do', () => {
    const service = new SimulatedService({ sensors: { a: {} } });
    service.waitUntil(at(61));
    expect(service.records('a', 'alert')).toMatchObject([{ kind: 'silent', detail: 'the sensor has never reported' }]);
    service.reload({});
    service.waitUntil(at(63));
    expect(statesOf(service, 'alert')).toEqual(['confirmed', 'cleared']);
  });

  it.each([300, 600])('is not alerted between uploads that come every %d s, and is when they stop', (every) => {
    const service = new SimulatedService({});
    service.stream('a', feedOf(4 * every), 2 * every);
    expect(service.records('a', 'alert')).toEqual([]);
    service.waitUntil(at(7 * every + 1));
    expect(service.records('a', 'alert')).toMatchObject([{ kind: 'silent' }]);
  });

  it('is not ended by a reading that comes again', () => {
    const [service, feed] = [new SimulatedService({}), feedOf(60)];
    service.stream('a', slice(feed, 0, 100), 1);
    service.waitUntil(at(200));
    service.restart();
    for (const i of [99, 50]) service.receive('a', slice(feed, i, i + 1), at(210));
    expect(statesOf(service, 'alert')).toEqual(['confirmed']);
    service.receive('a', slice(feed, 100, 101), at(220));
    expect(statesOf(service, 'alert')).toEqual(['confirmed', 'cleared']);
  });

  it('leaves the other rules unarmed, which is alerted where no rule is on silence', () => {
    const [service, feed] = [new SimulatedService({ alerts: [BIG] }), feedOf(1400)];
    service.stream('a', slice(feed, 0, 400), 2);
    service.stream('a', slice(feed, 2400), 2);
    expect(service.records('a', 'alert')).toMatchObject([
      { kind: 'unarmed', state: 'confirmed', detail: 'big: The sensor is silent.' },
      { kind: 'unarmed', state: 'cleared' },
    ]);
  });

  it('after a burst of 17 minutes in one message gives its sea state within a minute', () => {
    const [service, feed] = [new SimulatedService({}), feedOf(4624)];
    for (const first of [0, 7200]) {
      const burst = slice(feed, first, first + 2048);
      service.receive('a', burst);
      service.waitUntil(service.now + 60_000);
      expect(service.records('a', 'sea-state').at(-1)).toMatchObject({
        scope: 'burst',
        start: burst.time[0],
        time: burst.time.at(-1),
      });
    }
  });
});

describe('reprocessing after a clockOffset is corrected', () => {
  const cases = [0.5, 40, 200, -40, -200].flatMap((offset) => [
    [offset, 'is running', 0],
    [offset, 'has stopped', 600],
  ]);
  it.each(cases)('by %d s gives each reading once, of a sensor that %s', (clockOffset, _, pause) => {
    const [service, feed] = [new SimulatedService({ alerts: [QUIET] }), feedOf(1800)];
    const [before, after] = [slice(feed, 0, 1200), slice(feed, 1200 + 2 * pause)];
    const stampOf = (time) => time - 1000 * clockOffset;
    service.stream('a', before, 20, stampOf);
    service.waitUntil(at(600 + pause));
    service.reload({ alerts: [QUIET], defaults: { clockOffset } });
    service.reprocess('a');
    service.stream('a', after, 20, stampOf);
    expect(statesOf(service, 'alert')).toEqual(pause > 0 ? ['confirmed', 'cleared'] : []);
    expect(statesOf(service, 'status')).toEqual(['ok']);
    service.waitUntil(at(2000));

    const expected = [...before.time, ...after.time];
    const times = samplesIn(service.records('a', 'surface')).map(({ time }) => time);
    expect(times.filter((time) => time % 500 === 0)).toEqual(expected);
  });
});

describe('other sensors', () => {
  const oneValue = (second, value) => ({ time: Float64Array.of(at(second)), pressure: Float64Array.of(value) });

  it('an hourly barometer that comes ten minutes late is held, and only the level is flagged', () => {
    const service = new SimulatedService({ sensors: { a: { barometer: { sensor: 'air' } } } });
    const feed = { ...feedOf(4800, () => 101_000 / 1025 / 9.81), reference: 'absolute' };
    service.receive('air', oneValue(0, 101_000));
    service.stream('a', slice(feed, 0, 8400), 20);
    service.receive('air', oneValue(3600, 101_100), at(4200));
    service.stream('a', slice(feed, 8400), 20);

    const surface = service.records('a', 'surface').filter(({ time }) => time[0] > at(100));
    expect(new Set(samplesIn(surface).map(({ quality }) => quality))).toEqual(new Set([1]));
    const flagged = surface.filter(({ levelQuality }) => levelQuality === 3).flatMap(({ time }) => time.map(secondOf));
    expect([flagged[0], flagged.at(-1)].map((second) => Math.floor((second + 32) / 100))).toEqual([36, 42]);
    expect(statesOf(service, 'status')).toEqual(['ok', 'old-barometer', 'ok']);
  });

  it("a change of a current meter's clockOffset is applied by a reload", () => {
    const settingsWith = (clockOffset) => ({
      sensors: { a: { current: { sensor: 'meter' } }, meter: { clockOffset } },
    });
    const [service, feed] = [new SimulatedService(settingsWith(0)), feedOf(600)];
    service.receive('meter/current', oneValue(-7200, 0.5), START);
    service.stream('a', slice(feed, 0, 600), 2);
    service.reload(settingsWith(7200));
    service.stream('a', slice(feed, 600), 2);
    expect(statesOf(service, 'status')).toEqual(['no-current', 'ok']);
  });
});

describe('an open alert', () => {
  const settingsWith = (name) => ({ defaults: { elevation: -8 }, alerts: [{ name, level: -1 }] });

  it('is cleared when its rule is renamed, and the new rule raises its own', () => {
    const [service, feed] = [new SimulatedService(settingsWith('old')), feedOf(600)];
    service.stream('a', slice(feed, 0, 600), 2);
    service.reload(settingsWith('new'));
    service.stream('a', slice(feed, 600), 2);
    expect(service.records('a', 'alert').map(({ rule, state }) => `${rule} ${state}`)).toEqual([
      'old early',
      'old confirmed',
      'old cleared',
      'new confirmed',
    ]);
  });

  it('of a flood stays one alert across a restart, however long the flood has lasted', () => {
    const service = new SimulatedService({
      defaults: { elevation: -8, silenceAfter: 60 },
      alerts: [{ name: 'flood', level: 1 }],
    });
    const feed = sample((second) => 8 + 2 * Math.sin((Math.PI * second) / 30_000), {
      rate: 0.1,
      seconds: 27_000,
      noise: 0.001,
    });
    service.stream('a', slice(feed, 0, 2000), 1);
    service.restart();
    service.stream('a', slice(feed, 2000), 1);
    const alerts = service.records('a', 'alert');
    expect([statesOf(service, 'alert'), new Set(alerts.map(({ alertId }) => alertId)).size]).toEqual([
      ['early', 'confirmed', 'cleared'],
      1,
    ]);
  });
});

describe('a sea with large waves and a tsunami', () => {
  const [SECONDS, TSUNAMI, FIRST_UPSET] = [5400, 4800, 600];
  const STEP = 1.2;
  const CRESTS = range(40).map((i) => 700 + 97 * i);
  const settings = { alerts: [BIG, { name: 'tsunami', longWave: 0.4 }] };
  const events = (second) =>
    CRESTS.reduce((head, crest) => head + group(second - crest, 1.7), longWave(second - TSUNAMI, 2, 1200));
  const feed = feedOf(SECONDS, events);

  const when = fc.integer({ min: FIRST_UPSET, max: TSUNAMI + 100 });
  const upset = fc.oneof(
    fc.record({ kind: fc.constant('gap'), second: when, size: fc.constantFrom(1, 2, 5, 20, 100, 200) }),
    fc.record({ kind: fc.constant('step'), second: when, size: fc.constant(STEP) }),
    fc.record({ kind: fc.constant('stray'), second: when, size: fc.constantFrom(60, 290, 4000, -900) }),
    fc.record({ kind: fc.constant('jump'), second: when, size: fc.constantFrom(-3600, -300, -2, 2, 3600) }),
    fc.record({ kind: fc.constant('restart'), second: when, size: fc.constant(0) }),
  );

  function disturbed(upsets) {
    const service = new SimulatedService(settings);
    const total = (kind, applies) =>
      upsets.reduce((sum, one) => sum + (one.kind === kind && applies(one) ? one.size : 0), 0);
    for (const second of range(SECONDS)) {
      const hasBegun = (one) => one.second <= second;
      if (upsets.some((one) => one.kind === 'restart' && one.second === second)) service.restart();
      if (total('gap', (one) => hasBegun(one) && second < one.second + one.size) > 0) continue;
      // The sensor slides up and down by turns. In much less water the same pressures would be another sea.
      const slide = upsets.filter((one) => one.kind === 'step' && hasBegun(one)).length % 2 === 1 ? -STEP : 0;
      const message = slice(feed, 2 * second, 2 * second + 2);
      const error = 1000 * (total('jump', hasBegun) + total('stray', (one) => one.second === second));
      const [time, pressure] = [
        message.time.map((stamp) => stamp + error),
        message.pressure.map((head) => head + slide),
      ];
      service.receive('a', { ...message, time, pressure }, message.time.at(-1));
    }
    service.waitUntil(at(SECONDS + 20));
    return service;
  }

  /** In seconds. */
  function unarmedSpans(service, rule) {
    const changes = service.records('a', 'arming');
    return changes.flatMap(({ time, rules }, i) =>
      rules.find((one) => one.rule === rule).armed
        ? []
        : { from: secondOf(time), to: secondOf(changes[i + 1]?.time ?? at(SECONDS)) },
    );
  }

  it('has each event alerted, or in a short span that was reported as unarmed, and keeps its Hm0', () => {
    const calm = disturbed([]);
    const trueEta = samplesIn(calm.records('a', 'surface'));
    const trueStates = calm.records('a', 'sea-state');

    const property = fc.property(fc.array(upset, { minLength: 3, maxLength: 8, size: 'max' }), (upsets) => {
      const service = disturbed(upsets);
      const standing = service.records('a', 'alert').filter(({ state }) => state === 'confirmed');
      // Steps of 2 s are too small to be taken back, so the sensor's times can be off by their sum.
      const slack = 3 + 2 * upsets.filter(({ kind }) => kind === 'jump').length;
      const blind = unarmedSpans(service, 'big');
      const isAlerted = (crest) =>
        standing.some(({ rule, time }) => rule === 'big' && Math.abs(secondOf(time) - crest) < slack);
      const isExcused = (crest) => blind.some(({ from, to }) => crest >= from - slack + 3 && crest <= to + slack - 3);
      expect(CRESTS.filter((crest) => !isAlerted(crest) && !isExcused(crest))).toEqual([]);

      const lost = upsets.reduce((sum, { kind, size }) => sum + (kind === 'gap' ? size : 0), 0);
      const blindTime = (spans) => spans.reduce((sum, { from, to }) => sum + to - from, 0);
      expect(blindTime(blind.filter(({ from }) => from > 100))).toBeLessThan(lost + 60 * upsets.length);
      expect(blindTime(unarmedSpans(service, 'tsunami').filter(({ from }) => from > 4000))).toBeLessThanOrEqual(
        lost + 60 * upsets.length,
      );

      const tsunamis = standing.filter(({ rule }) => rule === 'tsunami').map(({ seenUntil }) => secondOf(seenUntil));
      expect(Math.max(...tsunamis)).toBeGreaterThan(TSUNAMI);
      // A slide that a gap or a large wave hides cannot be told from a long wave.
      if (!upsets.some(({ kind }) => kind === 'step')) expect(Math.min(...tsunamis)).toBeGreaterThan(TSUNAMI);

      for (const state of service
        .records('a', 'sea-state')
        .filter(({ quality, time }) => quality === 1 && time < at(TSUNAMI))) {
        const same = trueStates.find(({ time }) => time === state.time && state.scope === 'rolling');
        const within = trueEta.filter(({ time }) => time >= state.start && time <= state.time).map(({ eta }) => eta);
        expectWithin(state.hm0, same?.hm0 ?? 4 * rms(within), 0.1);
      }
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 6), endOnFailure: true });
  });
});
