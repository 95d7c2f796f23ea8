import type { AlertRecord } from '../../model/alert.ts';
import { messageOf } from '../../model/errors.ts';
import type { Common } from '../parts.ts';
import { type CoolDown, type Decision, NO_COOL_DOWN, onAlert, onExpiry } from './cool-down.ts';

const CURSOR = 'notifier';
const ALERTS_PER_TURN = 1000;
/** How often it looks for a cool-down that has run out, and for a test alert, in ms. */
const LOOK_EVERY = 500;

/** Turns stored alerts into notifications. It keeps its place with them in one commit, so a restart tells nothing twice. */
export class Notifier {
  problem: string | undefined;
  private readonly timer = setInterval(() => this.advance(), LOOK_EVERY);

  /** `onNews` is called when there are new alerts or notifications to deliver. */
  constructor(
    private readonly common: Common,
    private readonly onNews: () => void,
  ) {}

  advance(): void {
    const { store, log } = this.common;
    const now = Date.now();
    try {
      const entries = store.results.alertsAfter(store.progress.cursor(CURSOR), ALERTS_PER_TURN);
      if (entries.length === 0 && store.notifications.dueCoolDowns(now).length === 0) return;
      const told: string[] = [];
      store.transaction(() => {
        for (const { seq, item } of entries) {
          const key = JSON.stringify([item.sensor, item.rule, item.late === true]);
          const state = store.notifications.coolDown<CoolDown>(key) ?? NO_COOL_DOWN;
          told.push(...this.save(key, onAlert(state, item, now, this.coolDownOf(item)), now));
          store.progress.moveCursor(CURSOR, seq);
        }
        for (const { key, state } of store.notifications.dueCoolDowns<CoolDown>(now)) {
          told.push(...this.save(key, onExpiry(state, now, this.coolDownOf(state.held)), now));
        }
      });
      for (const text of told) log.warn({ alert: true }, text);
      this.problem = undefined;
      this.onNews();
    } catch (error) {
      this.problem = messageOf(error);
    }
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private coolDownOf(alert: AlertRecord | undefined): number {
    return 1000 * (this.common.settings.value.alerts.find(({ name }) => name === alert?.rule)?.coolDown ?? 0);
  }

  private save(key: string, { state, notification }: Decision, now: number): string[] {
    const { notifications } = this.common.store;
    notifications.saveCoolDown(key, state, state.held ? state.quietUntil : null);
    if (notification) notifications.append(notification, now);
    return notification ? [notification.text] : [];
  }
}
