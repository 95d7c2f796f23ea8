import {
  type AlertRecord,
  asStateOf,
  conditionAlert,
  type Finding,
  isLasting,
  RULE_REMOVED,
} from '../../model/alert.ts';
import { UNARMED_AHEAD_RULE, UNARMED_RULE } from '../../model/arming.ts';
import type { Rule } from '../../model/rule.ts';
import { isMuted, type Site } from '../../model/site.ts';

/**
 * The alerts of conditions that last, such as a flood or a rough sea. The operators say again and again whether each
 * holds, and this lets through only the changes. It is no operator, as an alert may outlast any history that a restart reads.
 */
export class OpenAlerts {
  private readonly open = new Map<string, AlertRecord>();

  /** `options` gives those that are in force. Of the `earlier` alerts, the confirmed ones of conditions are open. */
  constructor(
    private readonly options: () => { readonly sensor: string; readonly site: Site; readonly rules: readonly Rule[] },
    earlier: readonly AlertRecord[] = [],
  ) {
    for (const alert of earlier) if (isLasting(alert) && alert.state === 'confirmed') this.open.set(alert.rule, alert);
  }

  get all(): AlertRecord[] {
    return [...this.open.values()];
  }

  has(rule: string): boolean {
    return this.open.has(rule);
  }

  /** The alert, unless it is muted or says nothing new. */
  admit(alert: AlertRecord): AlertRecord[] {
    const raised = this.open.get(alert.rule);
    if (alert.state === 'cleared') {
      if (!raised || alert.time < raised.time) return [];
      this.open.delete(alert.rule);
      return [asStateOf(raised, alert)];
    }
    // Those who raise these two have judged the muting, as a silence has no time of its own.
    if (alert.kind !== 'silent' && alert.kind !== 'unarmed' && isMuted(this.options().site, alert.peakTime)) return [];
    if (!isLasting(alert)) return [alert];
    if (raised && alert.state === 'confirmed') return [];
    if (alert.state === 'confirmed') this.open.set(alert.rule, alert);
    return [alert];
  }

  /** Those whose rules have been removed, renamed or changed in kind. Nothing else would ever clear them. */
  get orphans(): AlertRecord[] {
    const { site, rules } = this.options();
    const own = rules.some(({ ahead }) => ahead) ? [UNARMED_RULE, UNARMED_AHEAD_RULE] : [UNARMED_RULE];
    const inForce = [...rules, ...(site.unarmedAfter === false || rules.length === 0 ? [] : own)];
    return this.all.filter((alert) => !inForce.some(({ name, kind }) => name === alert.rule && kind === alert.kind));
  }

  clearOrphans(time: number): AlertRecord[] {
    return this.clear(this.orphans, { time, detail: RULE_REMOVED });
  }

  clear(alerts: readonly AlertRecord[], finding: Omit<Finding, 'state'>): AlertRecord[] {
    return alerts.flatMap(({ sensor, rule, kind, time, threshold }) => {
      const cleared = { threshold, ...finding, state: 'cleared' as const, time: Math.max(time, finding.time) };
      return this.admit(conditionAlert(sensor, { name: rule, kind }, cleared));
    });
  }
}
