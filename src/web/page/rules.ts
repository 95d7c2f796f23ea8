// Which rules can fire. People rely on the absence of an alert, so one that cannot is shown with its reason.
import type { SensorSummary, ShownRule } from '../../model/api.ts';
import { fill, find, fromTemplate } from './dom.ts';
import { counted, length, level } from './words.ts';

/** Beyond so many, the sensors with unarmed rules are counted and not named. */
const MOST_NAMED = 6;

function describe({ kind, threshold }: ShownRule): string {
  return {
    waveHeight: `a wave of ${length(threshold)}`,
    crest: `a crest of ${length(threshold)}`,
    level: `the surface at ${level(threshold)} on the datum`,
    freak: `a freak wave of at least ${length(threshold)}`,
    solitary: `a solitary wave of ${length(threshold)}`,
    longWave: `a long wave of ${length(threshold)} against the tide`,
    hm0: `a significant height of ${length(threshold)}`,
    silent: `no readings for ${threshold} s`,
    faulty: 'a faulty sensor',
  }[kind];
}

export function showRules(section: HTMLElement, rules: readonly ShownRule[]): void {
  const version = JSON.stringify(rules);
  if (section.dataset.version === version) return;
  section.dataset.version = version;
  find(section, '.none').hidden = rules.length > 0;
  const items = rules.map((rule) => {
    const item = fromTemplate('rule');
    item.dataset.tone = rule.armed ? 'good' : 'bad';
    fill(item, {
      armed: rule.armed ? 'armed' : 'unarmed',
      rule: `${rule.rule}: ${describe(rule)}`,
      why: rule.message ?? '',
    });
    return item;
  });
  find(section, 'ol').replaceChildren(...items);
}

/** Such as "Unarmed: high, flood. The sensor is silent." It is empty if all are armed. */
export function unarmedText(rules: readonly ShownRule[]): string {
  const reasons = new Set(rules.flatMap(({ message }) => message ?? []));
  const namesFor = (reason: string): string[] => rules.flatMap(({ rule, message }) => (message === reason ? rule : []));
  return [...reasons].map((reason) => `Unarmed: ${namesFor(reason).join(', ')}. ${reason}`).join(' ');
}

/** One sentence for all the sensors, of which most may be off the screen. */
export function armingOf(sensors: readonly SensorSummary[]): { readonly isWhole: boolean; readonly text: string } {
  const rules = sensors.flatMap((summary) => summary.rules);
  const unarmed = rules.filter(({ armed }) => !armed).length;
  if (rules.length === 0)
    return { isWhole: false, text: 'No rule applies to these sensors, so none can raise an alert.' };
  if (unarmed === 0) return { isWhole: true, text: `Every rule is armed, at ${counted(sensors.length, 'sensor')}.` };
  const ids = sensors.flatMap(({ sensor, rules }) => (rules.some(({ armed }) => !armed) ? sensor : []));
  const where = ids.length > MOST_NAMED ? counted(ids.length, 'sensor') : ids.join(', ');
  return {
    isWhole: false,
    text: `${unarmed} of ${counted(rules.length, 'rule')} ${unarmed === 1 ? 'is' : 'are'} unarmed, at ${where}.`,
  };
}
