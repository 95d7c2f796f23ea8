// Alerts about Crestline itself, and the heartbeat that lets an outside watcher notice when there can be none.
import {
  type AlertRecord,
  asStateOf,
  conditionAlert,
  type Finding,
  type Notification,
  SELF,
} from '../../model/alert.ts';
import { messageOf } from '../../model/errors.ts';
import { LogThrottle } from '../../platform/log-throttle.ts';
import { toStored } from '../../store/result-log.ts';
import type { Common } from '../parts.ts';
import { notificationOf } from './cool-down.ts';

/** In ms. */
const LOOK_EVERY = 500;
const HEARTBEAT_TIMEOUT = 10_000;
/** While one of these has a fault, a stored alert might never be read again. */
const STORE_PARTS = ['database', 'alerts'];

/** Raises an alert for each part that `/ready` has named for a while, and clears it when the part works again. */
export class HealthAlerts {
  private readonly faultySince = new Map<string, number>();
  /** By the name of the rule. */
  private readonly open = new Map<string, { readonly alert: AlertRecord; readonly isStored: boolean }>();
  private readonly timer = setInterval(() => this.look(), LOOK_EVERY);

  /** `tellDirectly` reaches people without the store, which may be the part at fault. */
  constructor(
    private readonly common: Common,
    private readonly problems: () => Record<string, string>,
    private readonly tellDirectly: (notification: Notification) => void,
  ) {
    for (const alert of common.store.results.lastOfEachRule(SELF)) {
      if (alert.kind === 'health' && alert.state === 'confirmed') this.open.set(alert.rule, { alert, isStored: true });
    }
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private look(): void {
    const { faultySince, open } = this;
    const { alertAfter } = this.common.settings.value.health;
    const problems = this.problems();
    if ('start' in problems) return;
    const faults = new Map(
      Object.entries(problems).map(([part, problem]) => [`${SELF}:${part}`, `${part}: ${problem}`]),
    );
    const now = performance.now();

    for (const name of faultySince.keys()) if (!faults.has(name)) faultySince.delete(name);
    for (const [name, detail] of faults) {
      const since = faultySince.get(name) ?? now;
      faultySince.set(name, since);
      if (alertAfter === false || now - since < 1000 * alertAfter || open.has(name)) continue;
      const alert = alertOf(name, { state: 'confirmed', detail });
      open.set(name, { alert, isStored: this.give(alert, !STORE_PARTS.some((part) => part in problems)) });
    }
    for (const [name, { alert, isStored }] of open) {
      if (faults.has(name)) continue;
      open.delete(name);
      this.give(asStateOf(alert, alertOf(name, { state: 'cleared' })), isStored);
    }
  }

  /** Returns whether it went the way of every other alert. */
  private give(alert: AlertRecord, tryStore: boolean): boolean {
    const { store, log } = this.common;
    try {
      if (tryStore) {
        store.results.append(toStored(alert), Date.now());
        return true;
      }
    } catch (error) {
      log.error(`Cannot store an alert: ${messageOf(error)}.`);
    }
    const notification = notificationOf(alert, 1);
    log.warn({ alert: true }, notification.text);
    this.tellDirectly(notification);
    return false;
  }
}

function alertOf(name: string, finding: Omit<Finding, 'time'>): AlertRecord {
  return conditionAlert(SELF, { name, kind: 'health' }, { ...finding, time: Date.now() });
}

/** Requests a URL at intervals, but only while all is well. Gives the function that stops it. */
export function startHeartbeat({ settings, log }: Common, isReady: () => boolean): () => void {
  const { heartbeat } = settings.value.health;
  if (!heartbeat) return () => undefined;
  const failures = new LogThrottle<string>((cause, count) => log.warn({ count }, `The heartbeat failed: ${cause}.`));
  let due = 0;
  const beat = async (): Promise<void> => {
    if (performance.now() < due || !isReady()) return;
    due = performance.now() + 1000 * heartbeat.every;
    try {
      const response = await fetch(heartbeat.url, {
        redirect: 'manual',
        signal: AbortSignal.timeout(HEARTBEAT_TIMEOUT),
      });
      await response.body?.cancel();
      if (!response.ok) failures.add('any', `it answered ${response.status}`);
    } catch (error) {
      failures.add('any', messageOf((error as Error).cause ?? error));
    }
  };
  const timer = setInterval(beat, LOOK_EVERY);
  return () => clearInterval(timer);
}
