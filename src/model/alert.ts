import { QUALITY } from './quality.ts';
import type { RuleKind } from './rule.ts';
import { FOOT } from './units.ts';

export type AlertState = 'expected' | 'early' | 'confirmed' | 'retracted' | 'cleared';

/** One state of one alert. */
export interface AlertRecord {
  readonly type: 'alert';
  readonly id: string;
  readonly sensor: string;
  /** The same in all of its states. */
  readonly alertId: string;
  readonly rule: string;
  /** `unarmed` is of a rule that cannot fire, and `health` is of Crestline itself. */
  readonly kind: RuleKind | 'test' | 'unarmed' | 'health';
  readonly state: AlertState;
  /** Of the crest, or of when a condition began or ended. */
  readonly time: number;
  /** The time of a reading near that. It is measured, so a replay cannot move it. */
  readonly peakTime: number;
  /** The time of the last reading that it used. */
  readonly seenUntil: number;
  readonly value: number | null;
  readonly threshold: number | null;
  /** Suspect for a wave whose size is in doubt. */
  readonly quality: number;
  /** Whether the wave is broken, or near it. The final surface decides, so an early alert does not say. */
  readonly breaking?: boolean;
  /** What is wrong with a faulty sensor, an unarmed rule or Crestline itself, or why an alert has ended. */
  readonly detail?: string;
  /** Whether it is of readings that came long after they were taken. */
  readonly late?: boolean;
  /** Of an `expected` wave: the seconds from `seenUntil` to its crest, the sensor that saw it, and the forecast's skill. */
  readonly secondsToGo?: number;
  readonly source?: string;
  readonly skill?: number;
  /** When the crest should reach the sensors down-wave. */
  readonly arrivals?: readonly { readonly sensor: string; readonly time: number }[];
}

/** What people are told: one alert, which may stand for others that a cool-down held back. */
export interface Notification {
  readonly id: string;
  readonly text: string;
  readonly count: number;
  readonly alert: AlertRecord;
}

export function alertRecord(alert: Omit<AlertRecord, 'type' | 'id'>): AlertRecord {
  return { type: 'alert', id: `${alert.alertId}/${alert.state}`, ...alert };
}

/** An alert is known by the reading at which it was first raised. */
export function alertIdOf(sensor: string, rule: string, peakTime: number): string {
  return `${sensor}/alert/${rule}/${peakTime}`;
}

/** What a condition's alert says of it at one time. */
export type Finding = Pick<AlertRecord, 'state' | 'time'> &
  Partial<Pick<AlertRecord, 'peakTime' | 'seenUntil' | 'value' | 'threshold' | 'quality' | 'detail' | 'breaking'>>;

/** An alert of a condition, which is known by `peakTime` or else by `time`. */
export function conditionAlert(
  sensor: string,
  { name, kind }: { readonly name: string; readonly kind: AlertRecord['kind'] },
  { state, time, ...finding }: Finding,
): AlertRecord {
  const alertId = alertIdOf(sensor, name, finding.peakTime ?? time);
  const usual = { peakTime: time, seenUntil: time, value: null, threshold: null, quality: QUALITY.good };
  return alertRecord({ sensor, alertId, rule: name, kind, state, time, ...usual, ...finding });
}

/** The same alert, as a state of an earlier one. */
export function asStateOf({ alertId }: Pick<AlertRecord, 'alertId'>, alert: AlertRecord): AlertRecord {
  return { ...alert, alertId, id: `${alertId}/${alert.state}` };
}

/** Whether it is an estimate, which a later state confirms or retracts. */
export function isProvisional({ state }: Pick<AlertRecord, 'state'>): boolean {
  return state === 'expected' || state === 'early';
}

/** Whether it is of a condition that lasts until it is cleared, and not of one wave. */
export function isLasting({ kind }: { readonly kind: AlertRecord['kind'] }): boolean {
  return ['level', 'hm0', 'silent', 'faulty', 'unarmed', 'health'].includes(kind);
}

/** The detail of an alert that is cleared for this reason alone. */
export const RULE_REMOVED = 'its rule is no longer in the settings';

/** The `sensor` of the alerts about Crestline itself, and the start of their rules' names. */
export const SELF = 'crestline';

export type LengthUnit = 'm' | 'ft';

function lengthText(metres: number | null, unit: LengthUnit): string {
  if (metres === null) return 'unknown size';
  return `${Number((unit === 'ft' ? metres / FOOT : metres).toPrecision(3))} ${unit}`;
}

function whatOf({ kind, state, value, threshold, detail }: AlertRecord, unit: LengthUnit): string {
  const length = (metres: number | null): string => lengthText(metres, unit);
  // An estimate is raised from a little under its threshold, and such a figure would read as a false alarm.
  const isJustUnder = kind !== 'longWave' && value !== null && threshold !== null && value < threshold;
  const size = isProvisional({ state }) ? `about ${length(isJustUnder ? threshold : value)}` : length(value);
  const limit = ` (threshold ${length(threshold)})`;
  const isOver = state === 'cleared';
  const fault = detail?.replace(/\.$/, '');
  return {
    waveHeight: `a wave of ${size}${limit}`,
    crest: `a crest of ${size}${limit}`,
    level: isOver ? (fault ?? `the water has fallen${limit}`) : `the surface at ${size} on the datum${limit}`,
    freak: `a freak wave of ${size}${limit}`,
    solitary: `a solitary wave of ${size}${limit}`,
    longWave: `a long wave of ${size} against the tide${limit}`,
    hm0: `a significant wave height of ${size}${limit}`,
    silent: isOver ? 'the sensor is heard again' : (fault ?? 'the sensor is silent'),
    faulty: isOver ? 'the sensor is sound again' : `the sensor is faulty. ${fault}`,
    unarmed: isOver ? 'its rules are armed again' : `it cannot raise its alerts. ${fault}`,
    health: isOver ? 'Crestline works again' : `Crestline has a fault: ${fault}`,
    test: 'this is a test of the alerts, and needs no action',
  }[kind];
}

/** What an alert says, without its sensor or its time. */
export function alertSummary(alert: AlertRecord, unit: LengthUnit = 'm'): string {
  const { state, value, threshold, quality, breaking } = alert;
  if (state === 'cleared' && alert.detail === RULE_REMOVED) return RULE_REMOVED;
  if (state !== 'retracted') {
    const remarks = [breaking && 'near or beyond breaking', quality !== QUALITY.good && 'of doubtful size'];
    return [whatOf(alert, unit), ...remarks].filter(Boolean).join(', ');
  }
  if (value === null || threshold === null) return alert.detail ?? 'the final surface has no such wave';
  return value < threshold
    ? `it was only ${lengthText(value, unit)} (threshold ${lengthText(threshold, unit)})`
    : 'its readings were flagged';
}

/** One line for a person. `count` is the number of alerts that it stands for. */
export function alertText(alert: AlertRecord, count = 1): string {
  const { sensor, rule, state, time, late, secondsToGo, arrivals = [] } = alert;
  const when = `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  const reaches = arrivals.map((arrival) => `${arrival.sensor} ${((arrival.time - time) / 1000).toFixed(1)} s later`);
  return [
    `${late ? 'Late: ' : ''}${rule} at ${sensor}, ${state}, ${when}: ${alertSummary(alert)}.`,
    ...(secondsToGo === undefined ? [] : [`It arrives in ${secondsToGo.toFixed(0)} s.`]),
    ...(reaches.length > 0 && state !== 'retracted' ? [`It reaches ${reaches.join(', ')}.`] : []),
    ...(count > 1 ? [`This stands for ${count} alerts since the last notice.`] : []),
  ].join(' ');
}
