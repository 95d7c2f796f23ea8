import type { Rule } from '../../model/rule.ts';

/** A freak is this many times the significant height, by its height or by its crest. */
const FREAK = { height: 2, crest: 1.25 };

/** In metres. What is not known is NaN, and meets no threshold. */
export interface WaveFacts {
  readonly height: number;
  readonly crest: number;
  readonly crestLevel: number;
  readonly significantHeight: number;
}

export interface Measure {
  readonly value: number;
  readonly threshold: number;
}

/** Whether each wave that meets it raises an alert of its own. */
export function isWaveRule({ kind }: Rule): boolean {
  return ['waveHeight', 'crest', 'freak', 'solitary'].includes(kind);
}

/** What a rule compares in a wave. */
export function measure(
  { kind, threshold }: Rule,
  { height, crest, crestLevel, significantHeight }: WaveFacts,
): Measure {
  if (kind === 'waveHeight') return { value: height, threshold };
  if (kind === 'level') return { value: crestLevel, threshold };
  if (kind !== 'freak') return { value: crest, threshold };

  // A high crest makes a freak of a lesser height: the one at which the crest would reach its own limit.
  const byCrest = (FREAK.crest * significantHeight * height) / crest;
  return { value: height, threshold: Math.max(threshold, Math.min(FREAK.height * significantHeight, byCrest)) };
}

/** Whether a wave would meet a rule if it were `allowance` times as large. */
export function meets(rule: Rule, wave: WaveFacts, allowance = 1): boolean {
  const crest = allowance * wave.crest;
  const { value, threshold } = measure(rule, {
    significantHeight: wave.significantHeight,
    height: allowance * wave.height,
    crest,
    crestLevel: wave.crestLevel + crest - wave.crest,
  });
  return value >= threshold;
}

/** Rough readings in a trough must not make a wave. No true trough is much deeper than its crest is high. */
export function withoutTrough<Wave extends WaveFacts>(wave: Wave): Wave {
  return { ...wave, height: Math.min(wave.height, 2 * wave.crest) };
}
