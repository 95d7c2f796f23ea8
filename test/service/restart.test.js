import { describe, expect, it } from 'vitest';
import { endless, range } from '../support/numbers.js';
import { START, simulatedCase } from '../support/pipeline.js';
import { SimulatedService } from '../support/simulated-service.js';

describe('after a restart with many sensors', () => {
  const sensors = range(8).map((i) => `s${i}`);
  const settings = { defaults: { silenceAfter: 600 }, alerts: [{ name: 'crest', crest: 1.1 }] };
  const pressureAt = endless(simulatedCase('seas/storm').readings.pressure);
  const feedOf = (sensor, from, to) => {
    const indices = range(4 * (to - from)).map((i) => 4 * from + i);
    return {
      time: Float64Array.from(indices, (i) => START + 250 * i),
      pressure: Float64Array.from(indices, (i) => pressureAt(i + 37 * sensors.indexOf(sensor))),
      reference: 'gauge',
    };
  };

  /** Half an hour, and then five minutes that came while the service was away, or while it ran. */
  function run(isRestarted) {
    const service = new SimulatedService(settings);
    service.now = START + 2_100_000;
    for (const from of range(30).map((minute) => 60 * minute)) {
      for (const sensor of sensors) service.receive(sensor, feedOf(sensor, from, from + 60));
    }
    const before = service.stored.length;
    for (const sensor of sensors) service[isRestarted ? 'journal' : 'receive'](sensor, feedOf(sensor, 1800, 2100));
    if (isRestarted) service.restart();
    return { service, since: service.stored.slice(before) };
  }

  it("a sensor's early alerts come before its surface is rebuilt, and leave no mark on any record", () => {
    const [restarted, undisturbed] = [run(true), run(false)];
    const own = restarted.since.filter(({ sensor }) => sensor === sensors.at(-1));
    const early = own.filter(({ id }) => id.endsWith('/early'));
    const beforeSurface = own
      .slice(
        0,
        own.findIndex(({ type }) => type === 'surface'),
      )
      .map(({ id }) => id);
    expect(early.length).toBeGreaterThan(2);
    expect(early.filter(({ id }) => !beforeSurface.includes(id))).toEqual([]);

    const recordsOf = ({ service }) =>
      sensors.flatMap((sensor) =>
        ['alert', 'wave', 'sea-state'].flatMap((type) =>
          service.records(sensor, type).sort((a, b) => a.id.localeCompare(b.id)),
        ),
      );
    expect(recordsOf(restarted)).toEqual(recordsOf(undisturbed));
  });
});
