// A partition's open alerts and cool-downs. They travel in its commits, so that the next solver has them.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { AlertRecord } from '../../model/alert.ts';
import type { Store } from '../../store/store.ts';
import { type CoolDown, isSpent } from '../notifications/cool-down.ts';

/** In characters. A broker allows a commit 4096 bytes of metadata by default. */
const MOST_TEXT = 3900;
const MOST_UNPACKED_BYTES = 1 << 20;

interface Handover {
  readonly sensor: string;
  readonly open: readonly AlertRecord[];
  readonly coolDowns: readonly { readonly key: string; readonly state: CoolDown }[];
}

/** `leftOut` is the number of sensors that did not fit. Those with open alerts go first. */
export function packAlerts(store: Store, sensors: readonly string[], now: number): { text: string; leftOut: number } {
  const all = sensors
    .map((sensor) => ({
      sensor,
      open: store.progress.openAlerts(sensor) ?? [],
      coolDowns: store.notifications.coolDownsOf<CoolDown>(sensor).filter(({ state }) => !isSpent(state, now)),
    }))
    .filter(({ open, coolDowns }) => open.length + coolDowns.length > 0)
    .sort((a, b) => b.open.length - a.open.length);
  for (let count = all.length; ; count = Math.floor(0.8 * count)) {
    const text = deflateRawSync(JSON.stringify(all.slice(0, count))).toString('base64');
    if (text.length <= MOST_TEXT) return { text, leftOut: all.length - count };
  }
}

/** Puts them in the store, and gives their sensors. */
export function unpackAlerts(store: Store, text: string): string[] {
  const bytes = inflateRawSync(Buffer.from(text, 'base64'), { maxOutputLength: MOST_UNPACKED_BYTES });
  const all: Handover[] = JSON.parse(String(bytes));
  store.transaction(() => {
    for (const { sensor, open, coolDowns } of all) {
      store.progress.saveOpenAlerts(sensor, open);
      for (const { key, state } of coolDowns)
        store.notifications.saveCoolDown(key, state, state.held ? state.quietUntil : null);
    }
  });
  return all.map(({ sensor }) => sensor);
}
