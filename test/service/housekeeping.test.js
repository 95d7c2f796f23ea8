import { expect, it, onTestFinished } from 'vitest';
import { Housekeeping } from '../../src/service/housekeeping.ts';
import { Metrics } from '../../src/service/metrics.ts';
import { settingsSchema } from '../../src/settings/schema.ts';
import { Store } from '../../src/store/store.ts';
import { scratch } from '../support/files.js';

it('makes room for a write that is too large for a store which is not yet crowded', () => {
  const store = Store.openExclusive(scratch());
  const settings = { value: settingsSchema.parse({ store: { maxSize: '10MB' } }) };
  const errors = [];
  const log = { error: (_, message) => errors.push(message) };
  const housekeeping = new Housekeeping({ store, settings, log, metrics: new Metrics() }, () => 0);
  onTestFinished(() => {
    housekeeping.stop();
    store.close();
  });
  const body = JSON.stringify('x'.repeat(100_000));
  store.transaction(() => {
    for (let time = 0; time < 70; time++) {
      store.results.append({ id: `a/${time}`, sensor: 'a', type: 'wave', time, body }, Date.now() - 60_000);
    }
  });

  housekeeping.makeRoom('results', 1e6);
  expect(errors).toEqual([]);
  housekeeping.makeRoom('results', 4e6);
  expect(errors).toEqual([expect.stringMatching(/LOST/)]);
});
