// The entry of a thread that recovers shares of records.
import { serialize } from 'node:v8';
import { workerData } from 'node:worker_threads';
import type { Result } from '../../model/results.ts';
import { CURRENT, type Point, SlowSeries } from '../../model/slow-series.ts';
import type { Checked } from '../../pipeline/quality/sample.ts';
import { type RecoveryOptions, recoverRecords } from '../../pipeline/recover-records.ts';
import { Pump } from '../../pipeline/stage.ts';
import { serve } from '../../platform/thread.ts';
import { type PackedSamples, Unpacker } from './packed-samples.ts';

export interface Assignment extends RecoveryOptions {
  readonly currents: Point[] | undefined;
}

/** Each is answered with its records, as bytes, which can wait their turn outside the main thread's heap. */
export interface Request {
  readonly sensor: string;
  /** Set where a share begins. */
  readonly leadIn?: { readonly batches: readonly PackedSamples[]; readonly wavesFrom: number };
  /** Undefined at the record's end. */
  readonly samples?: PackedSamples;
}

function recoveryOf({ currents, ...options }: Assignment): (request: Request) => Result[] {
  const unpacker = new Unpacker(currents && new SlowSeries(CURRENT, currents).at);
  let pump = new Pump<readonly Checked[], Result>(recoverRecords(options));
  return ({ leadIn, samples }) => {
    if (leadIn) {
      pump = new Pump(recoverRecords({ ...options, wavesFrom: leadIn.wavesFrom }));
      for (const past of leadIn.batches) pump.push(unpacker.unpack(past));
    }
    return samples ? pump.push(unpacker.unpack(samples)) : pump.end();
  };
}

const assignments: Assignment[] = workerData;
const recoveries = new Map(assignments.map((assignment) => [assignment.sensor, recoveryOf(assignment)]));
serve((request: Request) => serialize(recoveries.get(request.sensor)?.(request)));
