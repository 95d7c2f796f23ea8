// Whether each rule can fire. People rely on the absence of an alert, so a rule that cannot must say so.
import { type Condition, type Limit, statusMessage } from './quality.ts';
import type { RuleKind } from './rule.ts';

const STILL_ALERTED = 'Waves are still alerted as they pass.';

/** These keep a rule only from warning ahead. */
const FORECAST_REASONS = {
  'no-source': `The forecast's source has no recent readings that show waves. ${STILL_ALERTED}`,
  'learning-forecast': `The forecast needs a few minutes of readings to measure its skill. ${STILL_ALERTED}`,
  'low-skill': `The forecast has too little skill to warn from. ${STILL_ALERTED}`,
  'late-readings': `The readings come too late to warn from: check the sensor's clock and link. ${STILL_ALERTED}`,
} as const;

const REASONS = {
  ...FORECAST_REASONS,
  muted: 'The sensor is muted.',
  silent: 'The sensor is silent.',
  'not-processed': "Crestline is not processing the sensor's readings.",
  gap: 'The readings have a gap.',
  starting: 'It needs more readings first.',
  'learning-tide': 'It needs about an hour of readings to forecast the tide.',
  'no-elevation': 'The sensor has no elevation on a datum.',
} as const;

export type UnarmedReason = keyof typeof REASONS | Condition | Limit;

export interface RuleArming {
  readonly rule: string;
  readonly kind: RuleKind;
  readonly armed: boolean;
  /** Why it is not, as a name and as a sentence. */
  readonly reason?: UnarmedReason;
  readonly message?: string;
}

/** Which of a sensor's rules can fire, from this time until the next such record. */
export interface ArmingRecord {
  readonly type: 'arming';
  readonly id: string;
  readonly sensor: string;
  readonly time: number;
  readonly rules: readonly RuleArming[];
}

/** The alert that rules raise when they stay unarmed. No rule of a user's can have this name. */
export const UNARMED_RULE = { name: 'crestline:unarmed', kind: 'unarmed' } as const;
/** The same for rules that only cannot warn ahead. A sea may defy the forecast for days, which must not hide a worse fault. */
export const UNARMED_AHEAD_RULE = { name: 'crestline:unarmed-ahead', kind: 'unarmed' } as const;

export function isOfForecast(reason: UnarmedReason | undefined): boolean {
  return reason !== undefined && reason in FORECAST_REASONS;
}

export function ruleArming(
  { name, kind }: { readonly name: string; readonly kind: RuleKind },
  reason: UnarmedReason | undefined,
): RuleArming {
  if (reason === undefined) return { rule: name, kind, armed: true };
  const message = isOwnReason(reason) ? REASONS[reason] : statusMessage(reason);
  return { rule: name, kind, armed: false, reason, message };
}

function isOwnReason(reason: UnarmedReason): reason is keyof typeof REASONS {
  return reason in REASONS;
}

/** Such as "large-wave, freak-wave: The sensor is out of the water." */
export function describeUnarmed(rules: readonly RuleArming[]): string {
  const unarmed = rules.filter(({ armed }) => !armed);
  const namesWith = (message?: string): string[] =>
    unarmed.filter((arming) => arming.message === message).map(({ rule }) => rule);
  const messages = new Set(unarmed.map(({ message }) => message));
  return [...messages].map((message) => `${namesWith(message).join(', ')}: ${message}`).join(' ');
}
