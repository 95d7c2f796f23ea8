import { greatest, sum } from 'd3-array';
import type { ArmingRecord } from '../model/arming.ts';

/** In ms. Every rule is unarmed for the first seconds of a recording, which is not worth a line. */
const LEAST_TOLD = 60_000;

export interface UnarmedRule {
  readonly rule: string;
  /** Of the recording's time. */
  readonly share: number;
  /** The reason that held for the longest. */
  readonly message: string;
}

/** Adds up how long each rule could not fire, since a recording with no alerts may only have had no armed rule. */
export class UnarmedTime {
  /** In ms, by rule and then by reason. */
  private readonly spans = new Map<string, Map<string, number>>();
  private first: number | undefined;
  private last: ArmingRecord | undefined;

  add(record: ArmingRecord): void {
    this.first ??= record.time;
    this.countUntil(record.time);
    this.last = record;
  }

  /** `end` is the time of the last reading. */
  rulesAt(end: number): UnarmedRule[] {
    this.countUntil(end);
    const whole = (this.last?.time ?? 0) - (this.first ?? 0);
    return [...this.spans].flatMap(([rule, byReason]) => {
      const time = sum(byReason.values());
      const [message = ''] = greatest(byReason, ([, span]) => span) ?? [];
      return time > Math.min(LEAST_TOLD, whole / 2) ? { rule, share: time / whole, message } : [];
    });
  }

  private countUntil(time: number): void {
    const { last, spans } = this;
    if (!last || !(time > last.time)) return;
    for (const { rule, message } of last.rules) {
      if (message === undefined) continue;
      const byReason = spans.get(rule) ?? new Map<string, number>();
      spans.set(rule, byReason.set(message, (byReason.get(message) ?? 0) + time - last.time));
    }
    this.last = { ...last, time };
  }
}
