import type { ShownAlert } from '../../model/api.ts';
import { linkTo } from './alert-list.ts';
import { fill, find } from './dom.ts';
import { when } from './words.ts';

/** In ms: how long an alert stays, and how long a warning does after its wave was due, while that is looked for. */
const SHOWN_FOR = { alert: 120_000, warning: 6000 };

/** The alert that matters most now: the next wave to come, counted down, or else the latest that came. */
export class Banner {
  private readonly element = find<HTMLAnchorElement>(document, '#banner a');
  /** The newest first. */
  alerts: readonly ShownAlert[] = [];

  /** `now` is by the server's clock. */
  show(now: number): void {
    const { element, alerts } = this;
    const warning = alerts.findLast(({ state, time }) => state === 'expected' && now - time < SHOWN_FOR.warning);
    const alert =
      warning ??
      alerts.find(({ state, time }) => (state === 'early' || state === 'confirmed') && now - time < SHOWN_FOR.alert);
    element.hidden = !alert;
    if (!alert) return;
    const link = linkTo(alert);
    if (element.getAttribute('href') !== link) element.href = link;
    element.classList.toggle('warning', !!warning);
    const seconds = Math.ceil((alert.time - now) / 1000);
    const countdown = seconds > 0 ? `in ${seconds} s` : 'now';
    fill(element, {
      kind: warning ? 'Expected' : 'Alert',
      alert: `${alert.sensor}: ${alert.summary}, at ${when(alert.time)}`,
      countdown: warning ? countdown : '',
    });
  }
}
