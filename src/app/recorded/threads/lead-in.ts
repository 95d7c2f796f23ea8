import { MS_PER_SECOND } from '../../../pipeline/blocks.ts';
import { type Checked, isUsable } from '../../../pipeline/quality/sample.ts';
import { historySpan, waveMemory } from '../../../pipeline/recover-records.ts';
import { timeScaleUnder } from '../../../solver/water.ts';
import type { PackedSamples } from './packed-samples.ts';

/** How long a record can trail the samples that complete it: in ms, or in deep water in √(d/g). */
export const LONGEST_DELAY = { time: 600_000, timeScales: 600 };

/** All of the past that `recoverRecords` remembers. One that has run through it stands as if it had seen everything. */
export class LeadIn {
  batches: readonly PackedSamples[] = [];
  wavesFrom = -Infinity;
  private delay = LONGEST_DELAY.time;

  add(samples: readonly Checked[], packed: PackedSamples): void {
    const wet = samples.findLast((sample) => isUsable(sample) && !sample.limit);
    const unit = wet ? timeScaleUnder(wet.head, wet.site) * MS_PER_SECOND : 0;
    this.delay = Math.max(this.delay, LONGEST_DELAY.timeScales * unit);

    const { time, site } = samples[samples.length - 1];
    this.wavesFrom = time - this.delay - waveMemory(site);
    const since = time - this.delay - historySpan(site);
    this.batches = [...this.batches.filter((batch) => batch.time[batch.time.length - 1] >= since), packed];
  }
}
