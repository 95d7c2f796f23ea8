import { connect, defer, filter, map, mergeMap, type OperatorFunction, pipe, startWith, take } from 'rxjs';
import * as z from 'zod';
import { SensorClock } from '../ingest/messages/clock.ts';
import { InputError, messageOf } from '../model/errors.ts';
import type { Position } from '../model/position.ts';
import { CONDITIONS, type Condition, type Notice, type Notify } from '../model/quality.ts';
import { referenceSchema, type SensorReadings, sensorIdSchema } from '../model/readings.ts';
import type { Result, ResultOf, ResultType } from '../model/results.ts';
import { rulesSchema, type WrittenRule } from '../model/rule.ts';
import { checkMounting, type Site, siteFactsSchema, siteFrom } from '../model/site.ts';
import { livePipeline, recordedPipeline } from '../pipeline/array-pipeline.ts';
import type { LiveSurroundings } from '../pipeline/live-sensor.ts';
import { METHOD_CHOICES, type MethodChoice } from '../pipeline/method-choices.ts';
import { SYSTEM_CLOCK } from '../pipeline/presence.ts';
import { checkQuality } from '../pipeline/quality/check-quality.ts';
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';
import { arrayOptionsOf } from '../settings/arrays.ts';
import { rulesOf, settingsSchema, siteOf } from '../settings/schema.ts';
import { ofOneSensor, type PressureBatch, readingsOf, type SensorBatch, sensorOf, withoutEmpty } from './batches.ts';
import { parseOptions, type Warning, type WarningOptions, warnOnConsole } from './options.ts';

/** A reading after the checks. `head` is metres of water over the sensor, and `quality` a QARTOD flag. */
export interface CheckedReading {
  readonly time: number;
  readonly head: number;
  readonly quality: number;
  readonly condition: Condition;
}

const factsSchema = siteFactsSchema.extend({ reference: referenceSchema }).superRefine(checkMounting);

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

export interface PipelineOptions extends WarningOptions {
  readonly method?: MethodChoice;
  readonly alerts?: readonly WrittenRule[];
  /** Whether a sensor that falls silent is flushed and alerted. By default, whether the first batch has `received`. */
  readonly live?: boolean;
  /** Whether there are previews. By default, only live readings of the present get them. */
  readonly preview?: boolean;
}

/** For one sensor. */
export interface RecoverOptions extends CheckOptions, PipelineOptions {
  readonly sensor: string;
}

/** For any number of sensors, with the keys of the settings. */
export interface ArrayOptions extends PipelineOptions {
  readonly defaults?: Partial<SensorFacts>;
  readonly sensors?: Readonly<
    Record<string, Partial<SensorFacts> & { position?: Position; array?: string; forecastFrom?: string }>
  >;
  readonly onNotice?: (notice: Notice, time: number, sensor: string) => void;
}

const checkSchema = z.strictObject({ site: factsSchema });
const pipelineSchema = z.strictObject({
  method: z.enum(Object.keys(METHOD_CHOICES) as MethodChoice[]).default('auto'),
  live: z.boolean().optional(),
  preview: z.boolean().optional(),
});
const oneSensorSchema = pipelineSchema.extend({
  ...checkSchema.shape,
  sensor: sensorIdSchema,
  alerts: rulesSchema.prefault([]),
});

/** What the two forms of `recoverSea` come to. */
interface Plan {
  readonly live: boolean | undefined;
  readonly preview: boolean | undefined;
  /** Those that the options name. */
  readonly sensors: readonly string[];
  readonly optionsOf: (sensor: string) => SensorOptions;
  readonly toReadings: OperatorFunction<SensorBatch, SensorReadings>;
}

/** Readings in; the surface, its previews and forecasts, segments, waves, sea states, statuses and alerts out. */
export function recoverSea(options: ArrayOptions): OperatorFunction<SensorBatch, Result>;
export function recoverSea(options: RecoverOptions): OperatorFunction<PressureBatch, Result>;
export function recoverSea(options: RecoverOptions | ArrayOptions): OperatorFunction<SensorBatch, Result> {
  const { onNotice, onWarning = warnOnConsole(), ...rest } = options;
  const isOne = 'sensor' in rest || 'site' in rest;
  const plan = isOne ? planOneSensor(rest) : planArray(rest);
  const notifyOf =
    (sensor: string): Notify =>
    (notice, time) =>
      onNotice?.(notice, time, sensor);

  return connect((batches) =>
    batches.pipe(
      take(1),
      mergeMap((first) => {
        const isLive = plan.live ?? first.received !== undefined;
        const pipeline = isLive ? live(plan, notifyOf, onWarning) : recorded(plan, notifyOf);
        return batches.pipe(startWith(first), plan.toReadings, pipeline);
      }),
    ),
  );
}

function planOneSensor(options: object): Plan {
  const { sensor, site, method, alerts, live, preview } = parseOptions(oneSensorSchema, options);
  if (alerts.some(({ ahead }) => ahead)) {
    throw new InputError('A rule with ahead needs a forecast. Give recoverSea sensors, one of them with forecastFrom.');
  }
  const only = { sensor, site: fixed(siteFrom(site)), method, rules: rulesOf({ alerts }, sensor), members: [] };
  const toReadings = pipe(
    ofOneSensor(),
    map((readings) => ({ ...readings, sensor })),
  );
  return { live, preview, sensors: [sensor], optionsOf: () => only, toReadings };
}

function planArray({ defaults, sensors, alerts, ...rest }: ArrayOptions): Plan {
  const { method, live, preview } = parseOptions(pipelineSchema, rest);
  const settings = parseOptions(settingsSchema, { defaults, sensors, alerts });
  for (const facts of [settings.defaults, ...Object.values(settings.sensors)]) fixed(siteFrom(facts));
  const optionsOf = (sensor: string): SensorOptions => ({
    sensor,
    site: siteOf(settings, sensor),
    method,
    rules: rulesOf(settings, sensor),
    ...arrayOptionsOf(settings, sensor),
  });
  const toReadings = pipe(
    map((batch: SensorBatch) => ({ ...readingsOf(batch), sensor: sensorOf(batch) })),
    withoutEmpty(),
  );
  return { live, preview, sensors: Object.keys(settings.sensors), optionsOf, toReadings };
}

function live(
  { sensors, optionsOf, preview }: Plan,
  notifyOf: (sensor: string) => Notify,
  onWarning: (warning: Warning) => void,
): OperatorFunction<SensorReadings, Result> {
  return (source) =>
    defer(() => {
      const clocks = new Map<string, SensorClock>();
      const onTimeLine = (readings: SensorReadings): SensorReadings[] => {
        const { sensor } = readings;
        const clock = clocks.get(sensor) ?? new SensorClock();
        clocks.set(sensor, clock);
        try {
          return [clock.follow(readings, optionsOf(sensor).site, Date.now())];
        } catch (error) {
          onWarning({ kind: 'rejected', message: `A batch of ${sensor} is left out: ${messageOf(error)}.` });
          return [];
        }
      };
      const surroundingsOf = (sensor: string): LiveSurroundings => ({ notify: notifyOf(sensor), preview });
      return source.pipe(mergeMap(onTimeLine), livePipeline(sensors, optionsOf, surroundingsOf, SYSTEM_CLOCK));
    });
}

function recorded(
  { sensors, optionsOf, preview }: Plan,
  notifyOf: (sensor: string) => Notify,
): OperatorFunction<SensorReadings, Result> {
  const checkNamed = (readings: SensorReadings): SensorReadings => {
    if (sensors.includes(readings.sensor)) return readings;
    throw new InputError(`The readings are not live, so name ${readings.sensor} under sensors.`);
  };
  const wantsPreview = preview ? () => true : undefined;
  const pipelines = sensors.map((sensor) => ({ ...optionsOf(sensor), notify: notifyOf(sensor), wantsPreview }));
  return pipe(map(checkNamed), recordedPipeline(pipelines));
}

/** The quality checks alone: readings come out in order and on a grid, each with what was found of it. */
export function checkReadings({
  onNotice,
  ...options
}: CheckOptions): OperatorFunction<PressureBatch, CheckedReading[]> {
  const { site } = parseOptions(checkSchema, options);
  return pipe(
    ofOneSensor(),
    checkQuality(fixed(siteFrom(site)), (notice, time) => onNotice?.(notice, time)),
    map((samples) =>
      samples.map(({ time, head, condition }) => ({ time, head, condition, quality: CONDITIONS[condition].quality })),
    ),
  );
}

/** Keeps the records of one type. */
export function ofType<Type extends ResultType>(type: Type): OperatorFunction<Result, ResultOf<Type>> {
  return filter((result): result is ResultOf<Type> => result.type === type);
}

function fixed(site: Site): Site {
  if (site.sources.barometer || site.sources.current) {
    throw new InputError('An operator reads no file and no other sensor. Give the barometer and current as numbers.');
  }
  return site;
}
