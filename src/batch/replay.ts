import { setTimeout as sleep } from 'node:timers/promises';
import type { Recording } from '../ingest/files/recording.ts';
import { toPayloads } from '../ingest/messages/to-payloads.ts';
import type { Publisher } from '../ingest/mqtt/publisher.ts';
import { InputError } from '../model/errors.ts';
import type { Readings } from '../model/readings.ts';
import type { Varying } from '../model/site.ts';
import { isPressureUnit, pascalsPer } from '../model/units.ts';

/** A message goes about this often, in ms of the wall clock. */
const MESSAGE_INTERVAL = 1000;
/** It spans at most this much of the record, in ms. The pipeline waits longer for a sensor whose messages are long. */
const MAX_MESSAGE_SPAN = 2000;

export interface Replay {
  readonly sensor: string;
  readonly recording: Recording;
  /** Times real time, or Infinity. */
  readonly speed: number;
  /** If given, it is taken off here, and gauge pressure is sent. */
  readonly barometer: Varying | undefined;
}

/** Publishes a dated recording as its sensor would have. Resolves when the broker has acknowledged it all. */
export async function replayRecording(
  { sensor, recording, speed, barometer }: Replay,
  publisher: Publisher,
  onProgress: (rows: number) => void,
): Promise<void> {
  const began = performance.now();
  const span = Math.min(MAX_MESSAGE_SPAN, MESSAGE_INTERVAL * speed);
  let origin: number | undefined;

  for await (const batch of recording.read()) {
    const readings = barometer ? toGauge(batch, barometer) : batch;
    for (const { payload, until } of toPayloads(readings, span)) {
      origin ??= payload.time;
      const early = began + (until - origin) / speed - performance.now();
      if (early > 0) await sleep(early);
      await publisher.publish(sensor, payload);
      onProgress(payload.pressure.length);
    }
  }
  await publisher.drain();
}

/** Dates a recording so that its last reading is sent when it is due. No reading then comes from the future. */
export async function stampedWithPresent(recording: Recording, speed: number): Promise<Recording> {
  const { first } = recording.files[0].survey;
  let last = first;
  for await (const { time } of recording.read()) last = time[time.length - 1];
  const headStart = (last - first) * Math.max(0, 1 - 1 / speed);
  return recording.startingAt(Math.floor(Date.now() - headStart));
}

function toGauge(readings: Readings, barometer: Varying): Readings {
  const { time, pressure, unit } = readings;
  if (!unit || !isPressureUnit(unit)) {
    throw new InputError('--barometer needs to know the readings as a pressure. Give --unit, such as Pa or mbar.');
  }
  const gauge = pressure.map((value, i) => value - barometer(time[i]) / pascalsPer(unit));
  return { ...readings, pressure: gauge, reference: 'gauge' };
}
