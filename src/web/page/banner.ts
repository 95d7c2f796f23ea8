// The alerts that need a person's eye now, above every view.
import type { ShownAlert } from '../../model/api.ts';
import { acknowledgementText, linkTo } from './alert-list.ts';
import { fill, find, fromTemplate, keepInOrder, postJson } from './dom.ts';
import { viewerName } from './preferences.ts';
import { ago, when } from './words.ts';

/** In ms: how long a wave's alert stays if no one acknowledges it, and a warning after its wave was due. */
const SHOWN_FOR = { wave: 1_800_000, warning: 6000 };

/** The alerts of one rule at one sensor, the one to show first. */
type Group = readonly ShownAlert[];

class Row {
  readonly element = fromTemplate('banner-row');
  private group: Group = [];

  constructor(acknowledge: (alerts: Group) => void) {
    find(this.element, 'button').addEventListener('click', () => acknowledge(this.group));
  }

  show(group: Group, now: number): void {
    const { element } = this;
    const [alert] = group;
    const { sensor, state, summary, time, open } = alert;
    const isAcknowledged = group.every(({ acknowledged }) => acknowledged);
    const seconds = Math.ceil((time - now) / 1000);
    const countdown = seconds > 0 ? `in ${seconds} s` : 'now';
    const isWarning = state === 'expected';
    this.group = group;
    element.classList.toggle('warning', isWarning);
    element.classList.toggle('acknowledged', isAcknowledged);
    find(element, 'button').hidden = isAcknowledged;
    const link = find(element, 'a');
    if (link.getAttribute('href') !== linkTo(alert)) link.setAttribute('href', linkTo(alert));
    fill(element, {
      kind: isWarning ? 'Expected' : 'Alert',
      countdown: isWarning ? countdown : '',
      alert: `${sensor}: ${summary}, ${open ? 'since' : 'at'} ${when(time)}`,
      age: isWarning ? '' : `(${ago(time, now)})`,
      more: [group.length > 1 && `and ${group.length - 1} more`, isAcknowledged && acknowledgementText(alert)]
        .filter(Boolean)
        .join(' · '),
    });
  }
}

/** A wave to come is counted down. A wave that came stays until it is acknowledged, and a condition until it clears. */
export class Banner {
  private readonly element = find(document, '#banner');
  private readonly forAll = find(document, '#acknowledge-all');
  private rows = new Map<string, Row>();
  private unacknowledged: readonly Group[] = [];

  constructor(private readonly onAcknowledged: () => void) {
    this.forAll.addEventListener('click', () => this.acknowledge(this.unacknowledged.flat()));
  }

  /** `alerts` are the newest first. Gives the number of rows that no one has acknowledged. */
  show(alerts: readonly ShownAlert[], now: number): number {
    const groups = [...groupsOf(alerts, now)].sort(([, a], [, b]) => rankOf(a) - rankOf(b));
    const rowFor = (key: string): Row => this.rows.get(key) ?? new Row((group) => this.acknowledge(group));
    this.rows = new Map(groups.map(([key]) => [key, rowFor(key)]));
    for (const [key, group] of groups) this.rows.get(key)?.show(group, now);
    keepInOrder(
      this.element,
      [...this.rows.values()].map(({ element }) => element),
    );
    this.unacknowledged = groups.map(([, group]) => group).filter((group) => group.some((one) => !one.acknowledged));
    this.forAll.hidden = this.unacknowledged.length < 2;
    return this.unacknowledged.length;
  }

  private async acknowledge(alerts: Group): Promise<void> {
    const alertIds = alerts.map(({ alertId }) => alertId);
    const failure = await postJson('acknowledgements', { alertIds, by: viewerName }).then(
      () => '',
      (error: Error) => `The alert was not acknowledged: ${error.message}.`,
    );
    fill(document, { failure });
    this.onAcknowledged();
  }
}

function isShown({ state, time, open, acknowledged }: ShownAlert, now: number): boolean {
  if (open) return true;
  if (state === 'expected') return now - time < SHOWN_FOR.warning;
  return (state === 'early' || state === 'confirmed') && !acknowledged && now - time < SHOWN_FOR.wave;
}

function groupsOf(alerts: readonly ShownAlert[], now: number): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const alert of alerts.filter((one) => isShown(one, now))) {
    // Each wave to come has a countdown of its own, and a condition is never hidden behind another alert.
    const key = alert.open || alert.state === 'expected' ? alert.id : `${alert.sensor} ${alert.rule}`;
    groups.set(key, [...(groups.get(key) ?? []), alert]);
  }
  return groups;
}

/** The waves to come are first, then the sea's alerts, then the faults, and last what has been acknowledged. */
function rankOf([{ state, kind, acknowledged }]: Group): number {
  if (state === 'expected') return 0;
  if (acknowledged) return 3;
  return ['silent', 'faulty', 'unarmed', 'health'].includes(kind) ? 2 : 1;
}
