import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SensorClock } from '../../src/ingest/messages/clock.ts';
import { MAX_SAMPLES_PER_MESSAGE } from '../../src/ingest/messages/entry-readings.ts';
import { MAX_PAYLOAD_BYTES, MessageReader } from '../../src/ingest/messages/message-reader.ts';
import { toPayloads } from '../../src/ingest/messages/to-payloads.ts';
import { InputError } from '../../src/model/errors.ts';
import { feedSchema } from '../../src/model/feed.ts';
import { roundTime } from '../../src/model/readings.ts';
import { siteFrom } from '../../src/model/site.ts';
import { damaged } from '../support/damage.js';
import { START } from '../support/pipeline.js';

const NOW = START + 86_400_000;
const TOPIC = 'crestline/pier-1/pressure';

function parseAll(body, topic = TOPIC, ...feeds) {
  const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  return new MessageReader(feeds.map((feed) => feedSchema.parse(feed))).read(topic, Buffer.from(payload), NOW);
}

function parse(body, topic, facts) {
  const [readings] = parseAll(body, topic);
  return new SensorClock().follow(readings, siteFrom(facts), NOW);
}

const plain = ({ time, pressure, ...rest }) => ({ time: [...time], pressure: [...pressure], ...rest });

describe('a message', () => {
  it('may hold one reading, and keys that are not ours', () => {
    expect(parse({ time: '2026-01-05T12:00:00.250Z', pressure: 105264.9, battery: 3.7 })).toEqual({
      sensor: 'pier-1',
      time: Float64Array.of(START + 250),
      pressure: Float64Array.of(105264.9),
      stampedOnArrival: false,
    });
  });

  it('may hold a block, with gaps', () => {
    expect(parse({ time: START, rate: 4, pressure: [1, 2, null], unit: 'MBAR', reference: 'gauge' })).toMatchObject({
      time: Float64Array.of(START, START + 250, START + 500),
      pressure: Float64Array.of(1, 2, Number.NaN),
      unit: 'mbar',
      reference: 'gauge',
    });
  });

  it.each([
    1767614400.0625,
    1767614400062.5,
    1767614400062500,
    '1767614400062500000',
    '1767614400.0625',
    '2026-01-05 12:00:00.0625',
    '2026-01-05T13:00:00.0625+01:00',
    '2026-01-05T08:30:00.0625-0330',
  ])('may give its time as %s', (time) => {
    expect(parse({ time, pressure: 1 }).time[0]).toBe(START + 62.5);
  });

  it.each([
    ['{"time":', /not JSON/],
    [[1, 2], /expected an object/],
    [{ time: null, pressure: 1 }, /^time: expected an ISO 8601/],
    [{ time: '05/01/2026 12:00', pressure: 1 }, /^time: expected/],
    ['', /empty/],
    [{ time: '2026-02-30T00:00:00Z', pressure: 1 }, /^time: expected/],
    [{ time: 1000, pressure: 1 }, /clock is not set/],
    [{ time: NOW + 600_000, pressure: 1 }, /ahead/],
    [{ time: START, pressure: 'high' }, /^pressure: /],
    [{ time: START, pressure: 1, unit: 'atm' }, /^unit: /],
    [{ time: START, pressure: [1, 2] }, /^rate: needed/],
    [{ time: START, rate: 0, pressure: [1, 2] }, /^rate: /],
  ])('is refused with its reason: %j', (body, reason) => {
    expect(() => parse(body)).toThrow(reason);
  });

  it('takes its time of arrival if it has none, and says so', () => {
    const expected = { time: [NOW - 250, NOW], stampedOnArrival: true };
    expect(plain(parse({ rate: 4, pressure: [1, 2] }))).toMatchObject(expected);
    expect(plain(parse('1052.6'))).toMatchObject({ time: [NOW], pressure: [1052.6], stampedOnArrival: true });
  });

  it("may come from a clock that is ahead by the sensor's offset", () => {
    expect(parse({ time: NOW + 7_200_000, pressure: 1 }, TOPIC, { clockOffset: -7200 }).time[0]).toBe(NOW + 7_200_000);
  });

  it('is refused beyond the limits', () => {
    expect(() => parse(' '.repeat(MAX_PAYLOAD_BYTES + 1))).toThrow(/over 1048576 bytes/);
    const pressure = Array(MAX_SAMPLES_PER_MESSAGE + 1).fill(1);
    expect(() => parse({ time: START, rate: 4, pressure })).toThrow(/^pressure: .*65536/);
  });

  it.each(['', '..', 'a b', 'a\nb', 'a,b=c', 'x'.repeat(65)])('is refused from the sensor %j', (sensor) => {
    expect(() => parse({ time: START, pressure: 1 }, `crestline/${sensor}/pressure`)).toThrow(/sensor's id/);
  });

  it('ends in readings or a named error, whatever it holds', () => {
    const field = (...plausible) => fc.oneof(fc.constantFrom(...plausible), fc.jsonValue());
    const body = fc.record({ time: field(START), rate: field(4), pressure: field(1, [1, null]) });
    fc.assert(
      fc.property(fc.oneof(body, fc.string()), (value) => {
        let readings;
        try {
          readings = parse(value);
        } catch (error) {
          return void expect(error).toBeInstanceOf(InputError);
        }
        expect(readings.time.every(Number.isFinite)).toBe(true);
        expect(readings.pressure).toHaveLength(readings.time.length);
      }),
      { numRuns: 500 },
    );
  });
});

const SECONDS = START / 1000;
const FEEDS = [
  [
    'JSON with NaN and text',
    `{"time": ${START}, "rate": 4, "pressure": ["1050.5", NaN]}`,
    TOPIC,
    undefined,
    Number.NaN,
  ],
  ['a JSON array', `[{"ts": ${START}, "pressure": 1050.5}, {"ts": ${START + 250}, "pressure": 1051}]`],
  [
    'JSON paths',
    `{"dev": {"id": "pier-1"}, "unit": 7, "data": [{"t": ${SECONDS}, "ch": [9, 1050.5]}, {"t": ${SECONDS + 0.25}, "ch": [9, 1051]}]}`,
    'v3/app/up',
    { topic: 'v3/#', fields: { sensor: 'dev.id', time: '$.data[*].t', pressure: 'data[*].ch[1]' } },
  ],
  [
    'local times and a fixed rate',
    '{"Time": "2026-01-05T13:00:00", "MS5837": {"P": [1050.5, 1051]}}',
    'tele/pier-1/SENSOR',
    { topic: 'tele/{sensor}/+', rate: 4, timeZone: 'Europe/Paris', fields: { time: 'Time', pressure: 'MS5837.P' } },
  ],
  [
    'SenML',
    `[{"bn": "urn:dev:pier-1:", "bt": ${SECONDS}, "bv": 1000, "bu": "hPa", "n": "p", "v": 50.5},
      {"n": "temp", "u": "Cel", "v": 11}, {"n": "p", "t": 0.25, "v": 51}]`,
    'senml',
    { topic: 'senml', fields: { sensor: 'bn' } },
  ],
  [
    'line protocol',
    `sea\\ bed,site=a\\,b,dev=pier-1 note="x y,z=1",pressure=1050.5 ${START}000000\nbattery v=3.7\nsea,dev=pier-1 pressure=1051i ${START + 250}000000`,
    'telegraf',
    { topic: 'telegraf', fields: { sensor: 'dev' } },
  ],
  ['CSV', '2026-01-05 12:00:00,1050.5,11.2\r\n2026-01-05 12:00:00.25,1051,11.2'],
  [
    'CSV by its columns',
    `11,2;1050,5;${START}\n11,2;1051;${START + 250}`,
    'logger',
    { topic: 'logger', sensor: 'pier-1', fields: { time: 3, pressure: 2 } },
  ],
].map(([name, body, topic = TOPIC, feed, second = 1051]) => ({ name, body, topic, feeds: feed ? [feed] : [], second }));

describe.each(FEEDS)('a feed of $name', ({ body, topic, feeds, second }) => {
  it('is read', () => {
    expect(parseAll(body, topic, ...feeds).map(plain)).toMatchObject([
      { sensor: 'pier-1', time: [START, START + 250], pressure: [1050.5, second], stampedOnArrival: false },
    ]);
  });

  it('ends in readings or a named error, however it is damaged', () => {
    const isSound = ({ time, pressure }) => time.length === pressure.length && !time.some(Number.isNaN);
    fc.assert(
      fc.property(damaged(body), (bytes) => {
        let all;
        try {
          all = parseAll(bytes, topic, ...feeds);
        } catch (error) {
          return void expect(error).toBeInstanceOf(InputError);
        }
        expect(all.length > 0 && all.every(isSound)).toBe(true);
      }),
      { numRuns: 500 },
    );
  });
});

it('one message can hold several sensors, and a current', () => {
  const feeds = [
    { topic: 'hub', sensor: 'a', unit: 'mbar', fields: { pressure: 'p1' } },
    { topic: 'hub', sensor: 'b', fields: { pressure: 'p2' } },
    { topic: 'hub', sensor: 'a', fields: { current: 'u' } },
  ];
  expect(parseAll({ time: START, p1: 1, p2: 2, u: 0.5 }, 'hub', ...feeds).map(plain)).toMatchObject([
    { sensor: 'a', pressure: [1], unit: 'mbar' },
    { sensor: 'b', pressure: [2], unit: undefined },
    { sensor: 'a/current', pressure: [0.5] },
  ]);
});

it.for([
  [{ time: NOW, pressure: 50_000, v: 3.7 }, {}],
  [{ ts: NOW, p: 50_000, v: 3.7 }, { pressure: 'p' }],
  [{ time: NOW, data: { p: 50_000 }, bn: 'buoy 4' }, { pressure: 'data.p' }],
])('%j is plain JSON, though it has a key of SenML', ([object, fields]) => {
  expect(parseAll([object], TOPIC, { topic: 'crestline/{sensor}/pressure', fields }).map(plain)).toMatchObject([
    { time: [NOW], pressure: [50_000] },
  ]);
});

it('SenML with a time from now takes that of arrival, and one with two pressures is refused', () => {
  expect(plain(parse([{ n: 'pressure', u: 'Pa', t: -2, v: 5 }]))).toMatchObject({
    time: [NOW - 2000],
    stampedOnArrival: true,
  });
  expect(() =>
    parse([
      { n: 'a', u: 'Pa', v: 5 },
      { n: 'b', u: 'Pa', v: 6 },
    ]),
  ).toThrow(/several names.*fields.pressure/);
});

it('readings come back exactly from the messages that they are packed into', () => {
  const steps = fc.array(fc.constantFrom(250, 250, 250, 1000 / 6, 0, -250, 9000), { minLength: 1, maxLength: 200 });
  fc.assert(
    fc.property(steps, (gaps) => {
      let now = START;
      const time = Float64Array.from(gaps, (gap) => {
        now += gap;
        return roundTime(now);
      });
      const pressure = time.map((_, i) => (i % 7 === 3 ? Number.NaN : i / 3));
      const messages = [...toPayloads({ time, pressure }, 2000)].map(({ payload }) => parse(payload));
      expect(messages.flatMap((message) => [...message.time])).toEqual([...time]);
      expect(messages.flatMap((message) => [...message.pressure])).toEqual([...pressure]);
    }),
  );
});

it('text on a feed that names its pressure is refused, and is not taken for a missing reading', () => {
  const feed = { topic: 'pier/{sensor}', fields: { pressure: 'p' } };
  expect(() => parseAll('not a reading', 'pier/a', feed)).toThrow(/no field named "p"/);
});

describe('velocities', () => {
  const velocitiesIn = ([{ velocityEast, velocityNorth }]) =>
    [velocityEast, velocityNorth].map((one) => one && [...one]);
  const block = { time: START, rate: 2, pressure: [1, 2] };
  const columns = { topic: 'puv/{sensor}', fields: { time: 1, pressure: 2, velocityEast: 3, velocityNorth: 4 } };

  it.each([
    ['a block', [{ ...block, velocityEast: [0.1, null], velocityNorth: [0.3, 0.4] }]],
    [
      'single readings',
      [
        [
          { time: START, pressure: 1, velocityEast: 0.1, velocityNorth: 0.3 },
          { time: START + 500, pressure: 2, velocityNorth: 0.4 },
        ],
      ],
    ],
    [
      'line protocol',
      [`puv pressure=1,velocityEast=0.1,velocityNorth=0.3 ${START}\npuv pressure=2,velocityNorth=0.4 ${START + 500}`],
    ],
    ["a feed's columns", [`${START},1,0.1,0.3\n${START + 500},2,NaN,0.4`, 'puv/a', columns]],
  ])('are read from %s, and sent on as they are', (_, message) => {
    const expected = [
      [0.1, Number.NaN],
      [0.3, 0.4],
    ];
    const readings = parseAll(...message);
    const [{ payload }] = toPayloads(readings[0], 1000);
    expect([velocitiesIn(readings), velocitiesIn(parseAll(payload))]).toEqual([expected, expected]);
  });

  it('that are faulty count as missing, and cost no pressure', () => {
    const readings = parseAll({ ...block, velocityEast: [0.1], velocityNorth: ['fast', 0.4] });
    expect([[...readings[0].pressure], ...velocitiesIn(readings)]).toEqual([
      [1, 2],
      [Number.NaN, Number.NaN],
      [Number.NaN, 0.4],
    ]);
  });
});
