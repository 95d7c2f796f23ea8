import type { ShownAlert } from '../../model/api.ts';
import { fill, find, fromTemplate, getJson } from './dom.ts';
import { units } from './preferences.ts';
import { when } from './words.ts';

const MOST_SHOWN = 30;
/** These are of no wave, and are best seen in the present. */
const FAULTS: readonly ShownAlert['kind'][] = ['silent', 'faulty', 'unarmed'];

export function fetchAlerts(retracted: boolean, sensor?: string): Promise<ShownAlert[]> {
  return getJson('alerts', { sensor, retracted: String(retracted), units });
}

/** A wave to come is watched live. */
export function linkTo({ sensor, kind, state, time, open }: ShownAlert): string {
  if (kind === 'health') return '#/';
  return state === 'expected' || open || FAULTS.includes(kind) ? `#/${sensor}` : `#/${sensor}/${Math.round(time)}`;
}

export function acknowledgementText({ acknowledged }: ShownAlert): string {
  if (!acknowledged) return '';
  return `acknowledged${acknowledged.by ? ` by ${acknowledged.by}` : ''} at ${when(acknowledged.time)}`;
}

/** The open alerts, and then the latest. Each links to its wave. */
export class AlertList {
  private shown: string | undefined;

  constructor(private readonly section: HTMLElement) {}

  get wantsRetracted(): boolean {
    return find<HTMLInputElement>(this.section, 'input').checked;
  }

  show(alerts: readonly ShownAlert[]): void {
    const shown = [...alerts.filter(({ open }) => open), ...alerts.filter(({ open }) => !open).slice(0, MOST_SHOWN)];
    // Making the list anew takes the keyboard's focus, so it is done only for a change.
    const version = shown.map(({ id, open, acknowledged }) => `${id} ${open} ${acknowledged?.time}`).join();
    if (version === this.shown) return;
    this.shown = version;
    find(this.section, '.none').hidden = shown.length > 0;
    find(this.section, 'ol').replaceChildren(...shown.map(itemOf));
  }
}

function itemOf(alert: ShownAlert): HTMLElement {
  const { sensor, rule, state, time, summary, open, arrivals = [] } = alert;
  const item = fromTemplate('alert');
  item.dataset.state = state;
  find<HTMLAnchorElement>(item, 'a').href = linkTo(alert);
  const reaches = arrivals.map((arrival) => `${arrival.sensor} ${((arrival.time - time) / 1000).toFixed(1)} s later`);
  const notes = [when(time), rule, reaches.length > 0 && `reaches ${reaches.join(', ')}`, acknowledgementText(alert)];
  fill(item, { state: open ? 'open' : state, what: `${sensor}: ${summary}`, when: notes.filter(Boolean).join(' · ') });
  return item;
}
