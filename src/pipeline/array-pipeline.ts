// Many sensors' readings in one stream. Each goes through its own `sensorPipeline`, and those of an array see each other.
import {
  connect,
  defer,
  endWith,
  filter,
  ignoreElements,
  interval,
  merge,
  type OperatorFunction,
  takeUntil,
  takeWhile,
} from 'rxjs';
import type { SensorReadings } from '../model/readings.ts';
import type { Result } from '../model/results.ts';
import { ArraySamples } from './array/array-samples.ts';
import { LiveSensor, type LiveSurroundings } from './live-sensor.ts';
import type { Clock } from './presence.ts';
import { type SensorOptions, type Surroundings, sensorPipeline } from './sensor-pipeline.ts';
import { staged } from './stage.ts';

/** How often a live stream is looked at for silence, in ms. */
const TICK = 250;

/** Says that a sensor's record has ended, so that its array need not wait for it. */
export interface EndOfRecord {
  readonly sensor: string;
  readonly ended: true;
}

/** For recorded readings. An array's sensors are kept in step, so the records do not depend on how they are interleaved. */
export function recordedPipeline(
  sensors: readonly (SensorOptions & Surroundings)[],
): OperatorFunction<SensorReadings | EndOfRecord, Result> {
  return (inputs) =>
    defer(() => {
      const array = new ArraySamples();
      return inputs.pipe(
        connect((shared) =>
          merge(
            ...sensors.map((options) =>
              shared.pipe(
                filter(({ sensor }) => sensor === options.sensor),
                takeWhile((input): input is SensorReadings => !('ended' in input)),
                sensorPipeline(options, { ...options, array, inStep: true }),
              ),
            ),
          ),
        ),
      );
    });
}

/** For live readings, of the `expected` sensors and any others. No sensor waits for another, and one that falls silent is flushed. */
export function livePipeline(
  expected: readonly string[],
  optionsOf: (sensor: string) => SensorOptions,
  surroundingsOf: (sensor: string) => Omit<LiveSurroundings, 'array'>,
  clock: Clock,
): OperatorFunction<SensorReadings, Result> {
  const followSensors = staged<SensorReadings | number, Result>(() => {
    const array = new ArraySamples();
    const sensors = new Map<string, LiveSensor>();
    const liveSensorOf = (sensor: string): LiveSensor => {
      const options = optionsOf(sensor);
      const live = new LiveSensor(() => options, { ...surroundingsOf(sensor), array }, clock);
      sensors.set(sensor, live);
      return live;
    };
    for (const sensor of expected) liveSensorOf(sensor);
    return {
      push: (input) => {
        if (typeof input === 'number') return [...sensors.values()].flatMap((live) => live.checkSilence());
        const live = sensors.get(input.sensor) ?? liveSensorOf(input.sensor);
        return [...live.hear(input), ...live.take(input)];
      },
      flush: () => [...sensors.values()].flatMap((live) => live.flush()),
    };
  });
  return connect((readings) => {
    const ended = readings.pipe(ignoreElements(), endWith(true));
    return merge(readings, interval(TICK).pipe(takeUntil(ended))).pipe(followSensors);
  });
}
