import { QUALITY } from './quality.ts';
import type { RuleKind } from './rule.ts';

export type AlertState = 'early' | 'confirmed' | 'retracted' | 'cleared';

/** One state of one alert. */
export interface AlertRecord {
  readonly type: 'alert';
  readonly id: string;
  readonly sensor: string;
  /** The same in all of its states. */
  readonly alertId: string;
  readonly rule: string;
  readonly kind: RuleKind | 'test';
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
  /** What is wrong with a faulty sensor. */
  readonly detail?: string;
  /** Whether it is of readings that came long after they were taken. */
  readonly late?: boolean;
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

/** Whether it is of a condition that lasts until it is cleared, and not of one wave. */
export function isLasting({ kind }: { readonly kind: AlertRecord['kind'] }): boolean {
  return kind === 'hm0' || kind === 'silent' || kind === 'faulty';
}

function metres(value: number | null): string {
  return value === null ? 'unknown size' : `${Number(value.toPrecision(3))} m`;
}

function whatOf({ kind, state, value, threshold, detail }: AlertRecord): string {
  const size = `${state === 'early' ? 'about ' : ''}${metres(value)}`;
  const limit = ` (threshold ${metres(threshold)})`;
  const isOver = state === 'cleared';
  return {
    waveHeight: `a wave of ${size}${limit}`,
    crest: `a crest of ${size}${limit}`,
    level: `the surface at ${size} on the datum${limit}`,
    freak: `a freak wave of ${size}${limit}`,
    solitary: `a solitary wave of ${size}${limit}`,
    longWave: `a long wave of ${size} against the tide${limit}`,
    hm0: `a significant wave height of ${size}${limit}`,
    silent: isOver ? 'the sensor is heard again' : 'the sensor is silent',
    faulty: isOver ? 'the sensor is sound again' : `the sensor is faulty. ${detail?.replace(/\.$/, '')}`,
    test: 'this is a test of the alerts, and needs no action',
  }[kind];
}

/** What an alert says, without its sensor or its time. */
export function alertSummary(alert: AlertRecord): string {
  const { state, value, threshold, quality, breaking } = alert;
  if (state !== 'retracted') {
    const remarks = [breaking && 'near or beyond breaking', quality !== QUALITY.good && 'of doubtful size'];
    return [whatOf(alert), ...remarks].filter(Boolean).join(', ');
  }
  if (value === null || threshold === null) return 'the final surface has no such wave';
  return value < threshold
    ? `it was only ${metres(value)} (threshold ${metres(threshold)})`
    : 'its readings were flagged';
}

/** One line for a person. `count` is the number of alerts that it stands for. */
export function alertText(alert: AlertRecord, count = 1): string {
  const { sensor, rule, state, time, late, arrivals = [] } = alert;
  const when = `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  const reaches = arrivals.map((arrival) => `${arrival.sensor} ${((arrival.time - time) / 1000).toFixed(1)} s later`);
  return [
    `${late ? 'Late: ' : ''}${rule} at ${sensor}, ${state}, ${when}: ${alertSummary(alert)}.`,
    ...(reaches.length > 0 && state !== 'retracted' ? [`It reaches ${reaches.join(', ')}.`] : []),
    ...(count > 1 ? [`This stands for ${count} alerts since the last notice.`] : []),
  ].join(' ');
}
