import { filter, map, type OperatorFunction, pipe } from 'rxjs';
import { z } from 'zod';
import { describeFault, faultsIn, InputError } from '../model/errors.ts';
import { CONDITIONS, type Condition, type Notice } from '../model/quality.ts';
import { type Readings, referenceSchema, roundTime, sensorIdSchema } from '../model/readings.ts';
import type { Result, ResultOf, ResultType } from '../model/results.ts';
import { rulesSchema, type WrittenRule } from '../model/rule.ts';
import { checkMounting, type Site, siteFactsSchema, siteFrom } from '../model/site.ts';
import { METHOD_CHOICES, type MethodChoice } from '../pipeline/method-choices.ts';
import { checkQuality } from '../pipeline/quality/check-quality.ts';
import { sensorPipeline } from '../pipeline/sensor-pipeline.ts';
import { rulesOf } from '../settings/schema.ts';

/** Any number of readings. Times are ms since 1970, and a missing pressure is NaN. */
export interface PressureBatch {
  readonly time: ArrayLike<number>;
  readonly pressure: ArrayLike<number>;
}

/** A reading after the checks. `head` is metres of water over the sensor, and `quality` a QARTOD flag. */
export interface CheckedReading {
  readonly time: number;
  readonly head: number;
  readonly quality: number;
  readonly condition: Condition;
}

const factsSchema = siteFactsSchema
  .omit({ muted: true, silenceAfter: true })
  .extend({ reference: referenceSchema })
  .superRefine(checkMounting);

/** A sensor's keys in the settings. The barometer and the current are fixed numbers here. */
export type SensorFacts = Omit<z.input<typeof factsSchema>, 'barometer' | 'current' | 'unit'> & {
  readonly barometer?: number;
  readonly current?: number;
  readonly unit?: string;
};

export interface CheckOptions {
  readonly site: SensorFacts;
  /** Told of each reading that is filled in, flagged or set aside. */
  readonly onNotice?: (notice: Notice, time: number) => void;
}

export interface RecoverOptions extends CheckOptions {
  readonly sensor: string;
  readonly method?: MethodChoice;
  readonly alerts?: readonly WrittenRule[];
}

const checkSchema = z.strictObject({ site: factsSchema });
const recoverSchema = checkSchema.extend({
  sensor: sensorIdSchema,
  method: z.enum(Object.keys(METHOD_CHOICES) as MethodChoice[]).default('auto'),
  alerts: rulesSchema.prefault([]),
});

/** One sensor's readings in; its surface, segments, waves, sea states, statuses and wave alerts out. */
export function recoverSea({ onNotice, ...options }: RecoverOptions): OperatorFunction<PressureBatch, Result> {
  const { sensor, site, method, alerts } = parse(recoverSchema, options);
  const rules = rulesOf({ alerts }, sensor);
  return pipe(
    toReadings(),
    sensorPipeline(
      { sensor, site: fixedSite(site), method, rules, members: [] },
      { notify: (notice, time) => onNotice?.(notice, time) },
    ),
  );
}

/** The quality checks alone: readings come out in order and on a grid, each with what was found of it. */
export function checkReadings({
  onNotice,
  ...options
}: CheckOptions): OperatorFunction<PressureBatch, CheckedReading[]> {
  const { site } = parse(checkSchema, options);
  return pipe(
    toReadings(),
    checkQuality(fixedSite(site), (notice, time) => onNotice?.(notice, time)),
    map((samples) =>
      samples.map(({ time, head, condition }) => ({ time, head, condition, quality: CONDITIONS[condition].quality })),
    ),
  );
}

/** Keeps the records of one type. */
export function ofType<Type extends ResultType>(type: Type): OperatorFunction<Result, ResultOf<Type>> {
  return filter((result): result is ResultOf<Type> => result.type === type);
}

function parse<Schema extends z.ZodType>(schema: Schema, options: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(options);
  if (error) throw new InputError(`The options are faulty: ${faultsIn(error).map(describeFault).join('; ')}.`);
  return data;
}

function fixedSite(facts: z.output<typeof factsSchema>): Site {
  const site = siteFrom(facts);
  if (site.sources.barometer || site.sources.current) {
    throw new InputError('An operator reads no file and no other sensor. Give the barometer and current as numbers.');
  }
  return site;
}

function toReadings(): OperatorFunction<PressureBatch, Readings> {
  return pipe(
    map(({ time, pressure }) => {
      if (time?.length === undefined || time.length !== pressure?.length) {
        throw new InputError('A batch needs two arrays of one length, time and pressure.');
      }
      const times = Array.from(time);
      if (!times.every(Number.isFinite)) throw new InputError('Each time must be a number of ms since 1970.');
      return {
        time: Float64Array.from(times, roundTime),
        // A null would otherwise become a pressure of zero.
        pressure: Float64Array.from(pressure, (value) => (Number.isFinite(value) ? value : Number.NaN)),
      };
    }),
    filter(({ time }) => time.length > 0),
  );
}
