import type { SteadyPolicy } from './segment/judge-steadiness.ts';
import type { WindowMethod } from './surface/methods.ts';

/** What each choice of method does with the steady profiles, and between them. */
export const METHOD_CHOICES = {
  auto: { profiles: 'where-steady', elsewhere: 'blended' },
  steady: { profiles: 'always', elsewhere: 'blended' },
  irregular: { profiles: 'never', elsewhere: 'irregular' },
  local: { profiles: 'never', elsewhere: 'local' },
  linear: { profiles: 'never', elsewhere: 'linear' },
  hydrostatic: { profiles: 'never', elsewhere: 'hydrostatic' },
  'bonneton-lannes': { profiles: 'never', elsewhere: 'bonneton-lannes' },
  'weakly-dispersive': { profiles: 'never', elsewhere: 'weakly-dispersive' },
} as const satisfies Record<string, { profiles: SteadyPolicy; elsewhere: WindowMethod }>;

export type MethodChoice = keyof typeof METHOD_CHOICES;
