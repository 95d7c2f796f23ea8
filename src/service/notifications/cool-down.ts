import { createHash } from 'node:crypto';
import { type AlertRecord, alertText, isLasting, isProvisional, type Notification } from '../../model/alert.ts';

/** A wave this many times the last one that was told of is told at once. */
const ESCALATION = 1.25;
/** So many alerts can wait for their ends at one time. */
const MOST_OPEN = 16;

/** One rule's notices of one sensor. It is plain data, since it is stored. */
export interface CoolDown {
  readonly quietUntil: number;
  /** The size of the last wave that was told of. */
  readonly size: number;
  /** Alerts that have been told, and whose ends must be too. */
  readonly open: readonly string[];
  /** What has been held back: how many, and the one to tell of. */
  readonly count: number;
  readonly held?: AlertRecord;
}

export const NO_COOL_DOWN: CoolDown = { quietUntil: 0, size: 0, open: [], count: 0 };

export interface Decision {
  readonly state: CoolDown;
  readonly notification?: Notification;
}

/** Whether it is as if there had been none. */
export function isSpent({ quietUntil, open, held }: CoolDown, now: number): boolean {
  return quietUntil <= now && open.length === 0 && !held;
}

function isOpen(alert: AlertRecord): boolean {
  return isProvisional(alert) || (alert.state === 'confirmed' && isLasting(alert));
}

function sizeOf({ value }: AlertRecord): number {
  return Math.abs(value ?? 0);
}

export function notificationOf(alert: AlertRecord, count: number): Notification {
  // It travels in a header, where a rule's name may not.
  const id = createHash('sha256').update(alert.id).digest('hex').slice(0, 32);
  return { id, text: alertText(alert, count), count, alert };
}

function tell(state: CoolDown, alert: AlertRecord, count: number, quietUntil: number): Decision {
  const open = isOpen(alert) ? [...state.open, alert.alertId].slice(-MOST_OPEN) : state.open;
  return { state: { quietUntil, size: sizeOf(alert), open, count: 0 }, notification: notificationOf(alert, count) };
}

/** Whether to tell of an alert now. Times are in ms. */
export function onAlert(state: CoolDown, alert: AlertRecord, now: number, coolDown: number): Decision {
  if (state.open.includes(alert.alertId)) {
    // A false alarm must not hide the true one that follows it.
    const quietUntil = alert.state === 'retracted' && state.open.at(-1) === alert.alertId ? now : state.quietUntil;
    const open = state.open.filter((id) => id !== alert.alertId || isOpen(alert));
    const size = Math.max(state.size, sizeOf(alert));
    return { state: { ...state, quietUntil, size, open }, notification: notificationOf(alert, 1) };
  }
  if (alert.state === 'retracted') return { state };
  if (alert.state === 'cleared') return { state: state.held ? { ...state, held: alert } : state };

  const isFarLarger = (alert.kind === 'level' || !isLasting(alert)) && sizeOf(alert) > ESCALATION * state.size;
  if (now >= state.quietUntil || isFarLarger) return tell(state, alert, state.count + 1, now + coolDown);
  if (isProvisional(alert)) return { state };
  const held = state.held && !isLasting(alert) && sizeOf(state.held) > sizeOf(alert) ? state.held : alert;
  return { state: { ...state, count: state.count + 1, held } };
}

/** Tells of what was held back, once the cool-down has run out. */
export function onExpiry(state: CoolDown, now: number, coolDown: number): Decision {
  return state.held ? tell(state, state.held, state.count, now + coolDown) : { state };
}
