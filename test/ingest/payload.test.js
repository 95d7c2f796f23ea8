import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_PAYLOAD_BYTES, MAX_SAMPLES_PER_MESSAGE, parseMessage } from '../../src/ingest/mqtt/payload.ts';
import { toPayloads } from '../../src/ingest/mqtt/to-payloads.ts';
import { InputError } from '../../src/records/errors.ts';
import { roundTime } from '../../src/records/readings.ts';
import { START } from '../support/pipeline.js';

const NOW = START + 86_400_000;
const parse = (body, topic = 'crestline/pier-1/pressure') =>
  parseMessage(topic, Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)), NOW);

describe('a message', () => {
  it('may hold one reading, and keys that are not ours', () => {
    expect(parse({ time: '2026-01-05T12:00:00.250Z', pressure: 105264.9, battery: 3.7 })).toEqual({
      sensor: 'pier-1',
      time: Float64Array.of(START + 250),
      pressure: Float64Array.of(105264.9),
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
    [[1, 2], /expected object/],
    [{ pressure: 1 }, /^time: expected an ISO 8601/],
    [{ time: '2026-02-30T00:00:00Z', pressure: 1 }, /^time: expected/],
    [{ time: 1000, pressure: 1 }, /clock is not set/],
    [{ time: NOW + 600_000, pressure: 1 }, /ahead/],
    [{ time: START, pressure: 'high', unit: 'atm' }, /^pressure: .*; unit: /],
    [{ time: START, pressure: [1, 2] }, /^rate: needed/],
    [{ time: START, rate: 0, pressure: [1, 2] }, /^rate: /],
  ])('is refused with its reason: %j', (body, reason) => {
    expect(() => parse(body)).toThrow(reason);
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
