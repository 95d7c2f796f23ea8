// The readings that a program gives to the operators.
import { defer, filter, map, type OperatorFunction } from 'rxjs';
import * as z from 'zod';
import { describeFault, faultsIn, InputError } from '../model/errors.ts';
import { type Readings, referenceSchema, roundTime, sensorIdSchema, unitSchema } from '../model/readings.ts';

/** Any number of readings. Times are ms since 1970, and a missing pressure is NaN. */
export interface PressureBatch {
  readonly time: ArrayLike<number>;
  readonly pressure: ArrayLike<number>;
  /** In m/s, from an instrument that measures them beside the pressure. They give the waves' directions. */
  readonly velocityEast?: ArrayLike<number>;
  readonly velocityNorth?: ArrayLike<number>;
  /** These two take the place of the sensor's own facts. */
  readonly unit?: string;
  readonly reference?: 'gauge' | 'absolute';
  /** When it arrived, in ms since 1970. Only a live source gives this. */
  readonly received?: number;
}

export interface SensorBatch extends PressureBatch {
  readonly sensor: string;
}

const labelsSchema = z
  .object({ unit: unitSchema, reference: referenceSchema, stampedOnArrival: z.boolean() })
  .partial();

export function sensorOf({ sensor }: SensorBatch): string {
  const { data, error } = sensorIdSchema.safeParse(sensor);
  if (error) throw new InputError(`A batch needs the id of its sensor: ${error.issues[0].message}.`);
  return data;
}

export function readingsOf(batch: PressureBatch): Readings {
  const { time, pressure, velocityEast, velocityNorth } = batch;
  if (time?.length === undefined || time.length !== pressure?.length) {
    throw new InputError('A batch needs two arrays of one length, time and pressure.');
  }
  if ((velocityEast || velocityNorth) && [velocityEast, velocityNorth].some((one) => one?.length !== time.length)) {
    throw new InputError('A batch with velocities needs both velocityEast and velocityNorth, each as long as time.');
  }
  const times = Array.from(time);
  if (!times.every(Number.isFinite)) throw new InputError('Each time must be a number of ms since 1970.');
  const { data: labels, error } = labelsSchema.safeParse(batch);
  if (error) throw new InputError(`A batch is faulty: ${faultsIn(error).map(describeFault).join('; ')}.`);
  return {
    ...labels,
    time: Float64Array.from(times, roundTime),
    pressure: columnOf(pressure),
    ...(velocityEast &&
      velocityNorth && { velocityEast: columnOf(velocityEast), velocityNorth: columnOf(velocityNorth) }),
  };
}

/** A null would otherwise become zero. */
function columnOf(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values, (value) => (Number.isFinite(value) ? value : Number.NaN));
}

/** For the forms that take one sensor. Two sensors' readings in one pipeline would make a sea of neither. */
export function ofOneSensor(): OperatorFunction<PressureBatch & Partial<SensorBatch>, Readings> {
  return (batches) =>
    defer(() => {
      let first: string | undefined;
      const checkSensor = (batch: PressureBatch & Partial<SensorBatch>): PressureBatch => {
        first ??= batch.sensor;
        if (batch.sensor === undefined || batch.sensor === first) return batch;
        throw new InputError(
          `These options are for one sensor, but the readings are of ${first} and ${batch.sensor}. Filter them, or give recoverSea defaults and sensors.`,
        );
      };
      return batches.pipe(map(checkSensor), map(readingsOf), withoutEmpty());
    });
}

export function withoutEmpty<Batch extends Readings>(): OperatorFunction<Batch, Batch> {
  return filter(({ time }) => time.length > 0);
}
