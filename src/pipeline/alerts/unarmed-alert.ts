import { type AlertRecord, conditionAlert } from '../../model/alert.ts';
import { describeUnarmed, type RuleArming, type UNARMED_AHEAD_RULE, type UNARMED_RULE } from '../../model/arming.ts';
import { clamp } from '../../solver/numerics/arrays.ts';
import { endOfStep, MS_PER_SECOND } from '../blocks.ts';
import type { Sample } from '../quality/sample.ts';

/** In ms of readings: a rule that is still starting or learning after this long may never be armed. */
const LONGEST_START = 7_200_000;
/** In ms: how long the rules must be armed again before the alert clears, and how often its state is given. */
const REARMED_FOR = 60_000;
const REPEAT_EVERY = 30_000;

/** The alert of rules that stay unarmed. Its times are ms of readings, so a gap adds nothing to them. */
export class UnarmedAlert {
  /** Time that is armed is taken off again, so that a rule that flickers is still told of. */
  private unarmedFor = 0;
  private sinceAllArmed = 0;
  private isRaised = false;
  private nextRepeat = -Infinity;

  constructor(
    private readonly sensor: string,
    private readonly rule: typeof UNARMED_RULE | typeof UNARMED_AHEAD_RULE,
  ) {}

  /** Takes how the rules stand at a sample, `step` ms after the last. Now and then it gives the alert's state. */
  follow({ time, site }: Sample, step: number, rules: readonly RuleArming[]): AlertRecord | undefined {
    if (site.unarmedAfter === false) return undefined;
    const areAllArmed = rules.every(isArmedOrMuted);
    this.sinceAllArmed = areAllArmed ? 0 : this.sinceAllArmed + step;
    const isUnarmed = !areAllArmed && rules.some(this.counts, this);
    const limit = site.unarmedAfter * MS_PER_SECOND;
    this.unarmedFor = clamp(this.unarmedFor + (isUnarmed ? step : -step), 0, limit);

    const wasRaised = this.isRaised;
    this.isRaised = this.unarmedFor === limit || (wasRaised && this.unarmedFor > Math.max(0, limit - REARMED_FOR));
    if (wasRaised && !this.isRaised) this.unarmedFor = 0;
    const isSettled = this.isRaised ? isUnarmed : this.unarmedFor === 0 && !isUnarmed;
    if (!isSettled || (wasRaised === this.isRaised && time < this.nextRepeat)) return undefined;

    this.nextRepeat = endOfStep(time, REPEAT_EVERY);
    return this.isRaised
      ? conditionAlert(this.sensor, this.rule, { state: 'confirmed', time, detail: describeUnarmed(rules) })
      : conditionAlert(this.sensor, this.rule, { state: 'cleared', time });
  }

  private counts(rule: RuleArming): boolean {
    if (isArmedOrMuted(rule)) return false;
    const { reason } = rule;
    const isStarting = reason === 'starting' || reason === 'learning-tide' || reason === 'learning-forecast';
    return !isStarting || this.sinceAllArmed >= LONGEST_START;
  }
}

function isArmedOrMuted({ armed, reason }: RuleArming): boolean {
  return armed || reason === 'muted';
}
