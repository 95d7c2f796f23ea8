import fc from 'fast-check';
import { expect, it } from 'vitest';
import { alertRecord } from '../../src/model/alert.ts';
import { NO_COOL_DOWN, onAlert, onExpiry } from '../../src/service/notifications/cool-down.ts';

const COOL_DOWN = 600;
const alert = (time, state, value = 3, kind = 'waveHeight') =>
  alertRecord({
    sensor: 'a',
    rule: 'large',
    alertId: `wave ${time}`,
    kind,
    state,
    time,
    value,
    threshold: 2.5,
    quality: 1,
  });

/** What people are told of alerts that come at their own times, or at a time that is given with them. */
function told(events) {
  let state = NO_COOL_DOWN;
  const notifications = [];
  const take = (decision) => {
    ({ state } = decision);
    if (decision.notification) notifications.push(decision.notification);
  };
  for (const [now, event] of [...events.map((one) => (Array.isArray(one) ? one : [one.time, one])), [Infinity]]) {
    if (state.held && now >= state.quietUntil) take(onExpiry(state, state.quietUntil, COOL_DOWN));
    if (event) take(onAlert(state, event, now, COOL_DOWN));
  }
  return notifications;
}
const inBrief = (events) => told(events).map(({ alert: { time, state }, count }) => [time, state, count]);
const wave = (time, value, end = 'confirmed') => [alert(time, 'early', value), alert(time, end, value)];

it('a storm gives the first wave, and then the largest of each cool-down with their number', () => {
  const storm = [...wave(0, 3), ...wave(100, 3.3), ...wave(200, 2.4, 'retracted'), ...wave(300, 3.1)];
  expect(inBrief(storm)).toEqual([
    [0, 'early', 1],
    [0, 'confirmed', 1],
    [100, 'confirmed', 2],
  ]);
  expect(told(storm)[2].text).toMatch(/a wave of 3.3 m.*stands for 2 alerts/);
});

it('a far larger wave is told at once, and so is one after a false alarm', () => {
  expect(inBrief([...wave(0, 3), ...wave(100, 4)]).at(2)).toEqual([100, 'early', 1]);
  expect(inBrief([...wave(0, 2.4, 'retracted'), ...wave(100, 2.6)]).at(2)).toEqual([100, 'early', 1]);
});

it('a sensor that comes and goes is told of once, and then as it last stood', () => {
  const spell = (time) => ['confirmed', 'cleared'].map((state) => alert(time, state, null, 'silent'));
  expect(inBrief([0, 100, 200].flatMap(spell))).toEqual([
    [0, 'confirmed', 1],
    [0, 'cleared', 1],
    [200, 'cleared', 2],
  ]);
});

it('every confirmed wave is counted once, in few notices', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 100 }), fc.integer({ min: 25, max: 50 })), { size: 'large' }),
      (waves) => {
        let time = 0;
        const events = waves.flatMap(([step, size]) => {
          time += step;
          return wave(time, size / 10);
        });
        const firsts = told(events).filter(({ alert: { alertId } }, i, all) => all[i - 1]?.alert.alertId !== alertId);
        expect(firsts.reduce((sum, { count }) => sum + count, 0)).toBe(waves.length);
        expect(firsts.length).toBeLessThanOrEqual(4 * (time / COOL_DOWN + 1) + 1);
      },
    ),
  );
});
