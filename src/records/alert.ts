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
