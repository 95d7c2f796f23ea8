import * as z from 'zod';
import { sensorIdSchema } from './readings.ts';

/** In metres: what `true` stands for. A ripple in a calm is no freak. */
const LEAST_FREAK = 0.5;
const LEAST_SOLITARY = 0.1;
/** In seconds. */
const USUAL_SILENCE = 60;
const USUAL_COOL_DOWN = 600;
/** An Hm0 alert clears at this share of its threshold, unless the rule says. */
const CLEARING_SHARE = 0.9;

const positive = z.number().positive();
const positiveOr = (usual: number) => z.union([positive, z.literal(true).transform(() => usual)]);

const RULE_KINDS = [
  'waveHeight',
  'crest',
  'level',
  'freak',
  'solitary',
  'longWave',
  'hm0',
  'silent',
  'faulty',
] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

/** Those that one wave of a forecast can meet. */
const AHEAD_KINDS: readonly RuleKind[] = ['waveHeight', 'crest', 'level', 'freak'];

const THRESHOLDS = {
  waveHeight: positive,
  crest: positive,
  level: z.number(),
  freak: positiveOr(LEAST_FREAK),
  solitary: positiveOr(LEAST_SOLITARY),
  longWave: positive,
  hm0: positive,
  silent: positiveOr(USUAL_SILENCE),
  faulty: z.literal(true).transform(() => 0),
} satisfies Record<RuleKind, z.ZodType>;

export interface Rule {
  readonly name: string;
  readonly kind: RuleKind;
  readonly threshold: number;
  /** Where an Hm0 alert clears. */
  readonly clearBelow: number;
  /** In seconds. */
  readonly coolDown: number;
  /** Whether it also warns of waves to come, at sensors that have a forecast. */
  readonly ahead: boolean;
  /** Undefined for all. */
  readonly sensors?: readonly string[];
}

const ruleSchema = z
  .strictObject(THRESHOLDS)
  .partial()
  .extend({
    // Names become tags and ids, so they keep to plain characters.
    name: z
      .string()
      .regex(/^[\p{L}\p{N}][\p{L}\p{N} _.-]{0,63}$/u, 'expected up to 64 letters, digits, spaces, "_", "-" or "."'),
    sensors: z.array(sensorIdSchema).min(1).optional(),
    ahead: z.boolean().default(false),
    clearBelow: positive.optional(),
    coolDown: z.number().min(0).default(USUAL_COOL_DOWN),
  })
  .transform(({ name, sensors, ahead, clearBelow, coolDown, ...thresholds }, context): Rule => {
    const [kind, ...others] = RULE_KINDS.filter((candidate) => thresholds[candidate] !== undefined);
    const threshold = thresholds[kind] ?? 0;
    if (!kind || others.length > 0) context.addIssue(`expected exactly one of ${RULE_KINDS.join(', ')}`);
    if (clearBelow !== undefined && !(kind === 'hm0' && clearBelow <= threshold)) {
      context.addIssue('clearBelow goes with hm0, and cannot be above it');
    }
    if (ahead && !AHEAD_KINDS.includes(kind)) context.addIssue(`ahead goes with ${AHEAD_KINDS.join(', ')}`);
    return { name, kind, threshold, ahead, sensors, coolDown, clearBelow: clearBelow ?? CLEARING_SHARE * threshold };
  });

export type WrittenRule = z.input<typeof ruleSchema>;

const BUILT_IN_RULES = [
  { name: 'freak-wave', freak: true },
  { name: 'silent-sensor', silent: true },
];

export const rulesSchema = z.preprocess(
  (rules) => (!rules || (Array.isArray(rules) && rules.length === 0) ? BUILT_IN_RULES : rules),
  z
    .array(ruleSchema)
    .refine((rules) => new Set(rules.map(({ name }) => name)).size === rules.length, 'each rule needs its own name'),
);
