import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Packer, Unpacker } from '../../src/batch/threads/packed-samples.ts';
import { LeadIn } from '../../src/batch/threads/shares.ts';
import { siteFrom } from '../../src/model/site.ts';
import { checkQuality } from '../../src/pipeline/quality/check-quality.ts';
import { recoverRecords } from '../../src/pipeline/recover-records.ts';
import { Pump } from '../../src/pipeline/stage.ts';
import { eventfulRecord } from '../support/eventful.js';
import { range } from '../support/numbers.js';
import { slice, through } from '../support/pipeline.js';

const BATCH = 500;
/** The batches that are compared after a join. A sea state spans fewer. */
const COMPARED = 9;
const OPTIONS = { sensor: 'test', method: 'auto' };

function checkedBatches(readings) {
  const batches = range(Math.ceil(readings.time.length / BATCH)).map((i) =>
    slice(readings, i * BATCH, (i + 1) * BATCH),
  );
  return through(
    checkQuality(siteFrom({ settleTime: 60 }), () => undefined),
    batches,
  );
}

describe.each([
  ['a sea, and then a train', { storm: 2, train: 2 }],
  ['a glassy calm', { storm: 0.2, calm: 7 }],
  ['faults', { spiky: 1.6, dry: 0.2, storm: 0.7, gap: 2, bursts: 2 }],
  ['slow readings between bursts', { slow: 4, storm: 0.5, gap: 0.1, calm: 0.3, bursts: 1 }],
])('in %s', (_, episodes) => {
  it('a pipeline that has only the lead-in gives the same records', () => {
    const batches = checkedBatches(eventfulRecord(Object.entries(episodes)));
    const whole = new Pump(recoverRecords(OPTIONS));
    const [packer, leadIn] = [new Packer(), new LeadIn()];
    const turns = batches.map((samples) => {
      const turn = { ...leadIn, packed: packer.pack(samples), records: whole.push(samples) };
      leadIn.add(samples, turn.packed);
      return turn;
    });

    fc.assert(
      fc.property(fc.noBias(fc.integer({ min: turns.length >> 1, max: turns.length - COMPARED })), (join) => {
        const { batches: past, wavesFrom } = turns[join];
        const unpacker = new Unpacker();
        const joined = new Pump(recoverRecords({ ...OPTIONS, wavesFrom }));
        for (const packed of past) joined.push(unpacker.unpack(packed));

        const next = turns.slice(join, join + COMPARED);
        expect(next.flatMap(({ records }) => records)).not.toEqual([]);
        for (const { packed, records } of next) expect(joined.push(unpacker.unpack(packed))).toEqual(records);
      }),
      { numRuns: 3, endOnFailure: true },
    );
  });
});
