// The entry of a thread that recovers shares of one record.
import { serialize } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import type { Checked } from '../../../pipeline/quality/sample.ts';
import { type RecoveryOptions, recoverRecords } from '../../../pipeline/recover-records.ts';
import type { Result } from '../../../records/results.ts';
import { type Point, SlowSeries } from '../../../records/slow-series.ts';
import { Pump } from '../../pump.ts';
import { type PackedSamples, Unpacker } from './packed-samples.ts';

export interface Assignment extends RecoveryOptions {
  readonly currents: Point[] | undefined;
}

/** Each `samples` and `end` is answered in turn, with its records. */
export type Request =
  | { readonly type: 'begin'; readonly leadIn: readonly PackedSamples[]; readonly wavesFrom: number }
  | { readonly type: 'samples'; readonly samples: PackedSamples }
  | { readonly type: 'end' };

const { currents, ...options }: Assignment = workerData;
const unpacker = new Unpacker(currents && new SlowSeries(currents).at);
let pump = new Pump<readonly Checked[], Result>(recoverRecords(options));

/** As bytes, records can wait their turn outside the main thread's heap. */
function answer(results: readonly Result[]): void {
  parentPort?.postMessage(serialize(results));
}

parentPort?.on('message', (request: Request) => {
  switch (request.type) {
    case 'begin':
      pump = new Pump(recoverRecords({ ...options, wavesFrom: request.wavesFrom }));
      for (const samples of request.leadIn) pump.push(unpacker.unpack(samples));
      return;
    case 'samples':
      return answer(pump.push(unpacker.unpack(request.samples)));
    case 'end':
      return answer(pump.end());
  }
});
