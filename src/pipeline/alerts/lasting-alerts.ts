import { type AlertRecord, alertIdOf, alertRecord, isLasting } from '../../model/alert.ts';
import { CONDITIONS, type Condition, QUALITY } from '../../model/quality.ts';
import type { Result, StatusRecord } from '../../model/results.ts';
import type { Rule } from '../../model/rule.ts';
import { isMuted, type Site } from '../../model/site.ts';

type Facts = Pick<AlertRecord, 'time' | 'value' | 'detail'>;

/**
 * Alerts on conditions that last: a rough sea, and a sensor that is silent or faulty. One may outlast any history that a
 * restart reads, so this is no operator: it is given the alerts that are open.
 */
export class LastingAlerts {
  private readonly open = new Map<string, AlertRecord>();

  /** `options` gives those that are in force. `latest` has the last alert of each rule. */
  constructor(
    private readonly options: () => { readonly sensor: string; readonly site: Site; readonly rules: readonly Rule[] },
    latest: readonly AlertRecord[] = [],
  ) {
    for (const alert of latest) if (isLasting(alert) && alert.state === 'confirmed') this.open.set(alert.rule, alert);
  }

  /** The alerts that some records raise or clear. */
  follow(results: readonly Result[]): AlertRecord[] {
    return results.flatMap((result) => {
      if (result.type === 'status') {
        return this.set('faulty', () => isFault(result), { time: result.time, value: null, detail: result.message });
      }
      if (result.type !== 'sea-state' || result.hm0 === null) return [];
      const { time, hm0, quality } = result;
      // A suspect sea may be rough all the same. It only cannot clear an alert.
      const holds = (rule: Rule, isOpen: boolean): boolean =>
        isOpen ? hm0 >= rule.clearBelow || quality !== QUALITY.good : hm0 >= rule.threshold;
      return this.set('hm0', holds, { time, value: hm0 });
    });
  }

  get isSilent(): boolean {
    return [...this.open.values()].some(({ kind }) => kind === 'silent');
  }

  isSilenceDue(seconds: number, now: number): boolean {
    const isDue = ({ kind, name, threshold }: Rule): boolean =>
      kind === 'silent' && seconds >= threshold && !this.open.has(name);
    const { rules, site } = this.options();
    return rules.some(isDue) && !isMuted(site, now);
  }

  /** After so many seconds without a word, since a reading of this time. */
  silence(seconds: number, time: number): AlertRecord[] {
    return this.set('silent', (rule, isOpen) => isOpen || seconds >= rule.threshold, { time, value: null });
  }

  hear(time: number): AlertRecord[] {
    return this.set('silent', () => false, { time, value: null });
  }

  private set(kind: Rule['kind'], holds: (rule: Rule, isOpen: boolean) => boolean, facts: Facts): AlertRecord[] {
    const { open } = this;
    const { sensor, site, rules } = this.options();
    return rules.flatMap((rule) => {
      const raised = open.get(rule.name);
      if (rule.kind !== kind || holds(rule, raised !== undefined) === (raised !== undefined)) return [];
      if (!raised && kind !== 'silent' && isMuted(site, facts.time)) return [];
      const alert = alertRecord({
        sensor,
        alertId: raised?.alertId ?? alertIdOf(sensor, rule.name, facts.time),
        rule: rule.name,
        kind,
        state: raised ? 'cleared' : 'confirmed',
        ...facts,
        peakTime: facts.time,
        seenUntil: facts.time,
        threshold: kind === 'faulty' ? null : rule.threshold,
        quality: QUALITY.good,
      });
      if (raised) open.delete(rule.name);
      else open.set(rule.name, alert);
      return alert;
    });
  }
}

function isFault({ state }: StatusRecord): boolean {
  return state === 'step' || (state in CONDITIONS && CONDITIONS[state as Condition].quality >= QUALITY.bad);
}
