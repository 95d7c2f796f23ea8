import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { Delivery } from '../../src/sinks/delivery.ts';
import { MemoryOutbox } from '../../src/sinks/memory-outbox.ts';
import { Refusal } from '../../src/sinks/sink.ts';
import { eventually } from '../support/cli.js';
import { range } from '../support/numbers.js';

/** A delivery to a server that refuses each write for which `refuses` is true. */
function deliver(ids, refuses, { notifiesPeople = false } = {}) {
  const [taken, setAside] = [[], []];
  const outbox = new MemoryOutbox(({ id }) => setAside.push(id), notifiesPeople ? 1 : undefined);
  const write = async (items) => {
    if (refuses(items.map(({ id }) => id))) throw new Refusal('it answered 400');
    taken.push(...items.map(({ id }) => id));
  };
  const add = (id) => outbox.add({ id });
  ids.forEach(add);
  const connect = async () => ({ write, close: async () => {} });
  const delivery = new Delivery({ name: 'test', notifiesPeople, connect }, outbox, () => {});
  onTestFinished(() => delivery.stop());
  return { delivery, outbox, taken, setAside, add };
}

it('sets aside just the records at fault, wherever they lie, and tells people of the rest once', async () => {
  const cases = [fc.array(fc.boolean(), { maxLength: 500, size: 'max' }), fc.boolean()];
  await fc.assert(
    fc.asyncProperty(...cases, async (faults, notifiesPeople) => {
      const ids = range(faults.length + 1);
      const { outbox, taken, setAside } = deliver(ids, (some) => some.some((id) => faults[id]), { notifiesPeople });
      await outbox.whenEmpty();
      expect(setAside).toEqual(ids.filter((id) => faults[id]));
      const once = notifiesPeople ? taken : [...new Set(taken)];
      expect(once.sort((a, b) => a - b)).toEqual(ids.filter((id) => !faults[id]));
    }),
    { seed: 1, numRuns: 40 },
  );
});

it.for([false, true])(
  'sets nothing aside while all is refused, and keeps the order (people: %s)',
  async (notifiesPeople) => {
    let isBroken = false;
    const { delivery, outbox, taken, setAside, add } = deliver([0], () => isBroken, { notifiesPeople });
    await outbox.whenEmpty();

    isBroken = true;
    for (const id of range(300)) add(id + 1);
    delivery.wake();
    await eventually(() => expect(delivery.problem).toMatch(/^it answered 400.*nothing is set aside/));
    isBroken = false;
    await outbox.whenEmpty();
    expect([taken, setAside]).toEqual([range(301), []]);
    await eventually(() => expect(delivery.problem).toBeUndefined());
  },
);

it('gets past a long backlog that is older than the server keeps', async () => {
  const { outbox, taken, setAside } = deliver(range(1001), (ids) => ids.some((id) => id < 1000));
  await outbox.whenEmpty();
  expect([setAside, [...new Set(taken)]]).toEqual([range(1000), [1000]]);
});

it('lets a new alert pass one that is refused, and only then sets that aside', async () => {
  const { delivery, outbox, taken, setAside, add } = deliver(['bad'], ([id]) => id === 'bad', { notifiesPeople: true });
  await eventually(() => expect(delivery.problem).toMatch(/nothing is set aside/));
  expect(setAside).toEqual([]);
  add('good');
  await outbox.whenEmpty();
  expect([taken, setAside]).toEqual([['good'], ['bad']]);
});
