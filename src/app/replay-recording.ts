import { setTimeout as sleep } from 'node:timers/promises';
import type { Recording } from '../ingest/files/recording.ts';
import type { Publisher } from '../ingest/mqtt/publisher.ts';
import { toPayloads } from '../ingest/mqtt/to-payloads.ts';
import { InputError } from '../records/errors.ts';
import type { Readings } from '../records/readings.ts';
import type { Barometer } from '../records/site.ts';
import { isPressureUnit, pascalsPer } from '../records/units.ts';
import { Tally } from './tally.ts';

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
  readonly barometer: Barometer | undefined;
}

/** Publishes a dated recording as its sensor would have. Resolves when the broker has acknowledged it all. */
export async function replayRecording(
  { sensor, recording, speed, barometer }: Replay,
  publisher: Publisher,
  onProgress: (bytes: number) => void,
): Promise<Tally> {
  const tally = new Tally();
  const began = performance.now();
  const span = Math.min(MAX_MESSAGE_SPAN, MESSAGE_INTERVAL * speed);
  let origin: number | undefined;

  for await (const batch of recording.read()) {
    tally.addBatch(batch);
    const readings = barometer ? toGauge(batch.readings, barometer) : batch.readings;
    for (const { payload, until } of toPayloads(readings, span)) {
      origin ??= payload.time;
      const early = began + (until - origin) / speed - performance.now();
      if (early > 0) await sleep(early);
      await publisher.publish(sensor, payload);
      onProgress((batch.bytes * payload.pressure.length) / readings.time.length);
    }
  }
  await publisher.drain();
  return tally;
}

/** Dates a recording so that its last reading is sent when it is due. No reading then comes from the future. */
export async function stampedWithPresent(recording: Recording, speed: number): Promise<Recording> {
  const first = recording.files[0].firstTime;
  let last = first;
  for await (const { readings } of recording.read()) last = readings.time.at(-1) ?? last;
  const headStart = (last - first) * Math.max(0, 1 - 1 / speed);
  return recording.startingAt(Math.floor(Date.now() - headStart));
}

function toGauge({ time, pressure, unit }: Readings, barometer: Barometer): Readings {
  if (!unit || !isPressureUnit(unit)) {
    throw new InputError('--barometer needs to know the readings as a pressure. Give --unit, such as Pa or mbar.');
  }
  const gauge = pressure.map((value, i) => value - barometer(time[i]) / pascalsPer(unit));
  return { time, pressure: gauge, unit, reference: 'gauge' };
}
