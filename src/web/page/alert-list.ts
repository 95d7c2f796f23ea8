import type { ShownAlert } from '../../model/api.ts';
import { fill, find, fromTemplate } from './dom.ts';
import { when } from './words.ts';

const MOST_SHOWN = 12;

/** A wave to come is watched live. */
export function linkTo({ sensor, state, time }: ShownAlert): string {
  return state === 'expected' ? `#/${sensor}` : `#/${sensor}/${Math.round(time)}`;
}

/** Each alert links to its wave. The list is made anew only when it changes, which would take the keyboard's focus. */
export function showAlerts(section: HTMLElement, alerts: readonly ShownAlert[]): void {
  const shown = alerts.slice(0, MOST_SHOWN);
  const ids = shown.map(({ id }) => id).join();
  if (section.dataset.ids === ids) return;
  section.dataset.ids = ids;
  find(section, '.none').hidden = shown.length > 0;
  find(section, 'ol').replaceChildren(...shown.map(itemOf));
}

function itemOf(alert: ShownAlert): HTMLElement {
  const { sensor, rule, state, time, summary, arrivals = [] } = alert;
  const item = fromTemplate('alert');
  item.dataset.state = state;
  find<HTMLAnchorElement>(item, 'a').href = linkTo(alert);
  const reaches = arrivals.map((arrival) => `${arrival.sensor} ${((arrival.time - time) / 1000).toFixed(1)} s later`);
  fill(item, {
    state,
    what: `${sensor}: ${summary}`,
    when: [when(time), rule, ...(reaches.length > 0 ? [`reaches ${reaches.join(', ')}`] : [])].join(' · '),
  });
  return item;
}
