import { median } from '../../solver/numerics/arrays.ts';
import type { Check, Pass } from './check.ts';
import { Resolution } from './resolution.ts';
import { isUsable, type Sample } from './sample.ts';

/** Equal values are a fault once chance would give so many less often than this. Few samples are the highest yet. */
const CHANCE = { anywhere: 1e-8, atTheHighest: 1e-4 };
const FEWEST_EQUAL = 3;
/** The liveliness before a run is that of this many samples. */
const RECENT_SAMPLES = 16;
/** A signal that bends by less than this many of its last digit can repeat for long. */
const LIVELY_IN_DIGITS = 3;
/** Even then the tide should move it within this time, in ms, and this many samples. */
const LONGEST_STILL = { time: 1_800_000, samples: 24 };

/** Finds a sensor that is stuck, or clipped at the top of its range. Gaps do not interrupt a run. */
export class FlatLine implements Check {
  private readonly resolution = new Resolution();
  /** The values up to the first of the run, around a ring, and how many there have been. */
  private readonly recent = new Float64Array(RECENT_SAMPLES);
  private remembered = 0;
  private readonly run = { value: Number.NaN, since: 0, count: 0, stuckAt: Infinity };
  private highest = -Infinity;
  /** The repeats so far, while they may yet prove to be stuck. */
  private readonly held: Sample[] = [];

  constructor(private readonly pass: Pass) {}

  take(sample: Sample): void {
    const { run, held } = this;
    if (isUsable(sample) && sample.raw !== run.value) {
      this.flush();
      this.startRun(sample);
      this.pass(sample);
      return;
    }
    held.push(sample);
    if (isUsable(sample) && ++run.count === 2) run.stuckAt = this.fewestStuck();

    const tooLong = run.count >= LONGEST_STILL.samples && sample.time - run.since >= LONGEST_STILL.time;
    const stuck = tooLong || run.count >= run.stuckAt;
    if (stuck) for (const equal of held.filter(isUsable)) equal.condition = 'flat';
    // Samples with no value must not pile up behind a run that they do not extend.
    if (stuck || run.stuckAt === Infinity || held.length > run.count + RECENT_SAMPLES) this.flush();
  }

  flush(): void {
    if (this.held.length > 0) for (const sample of this.held.splice(0)) this.pass(sample);
  }

  private startRun({ raw, time }: Sample): void {
    const { run } = this;
    this.resolution.note(raw - run.value);
    // Repeats belong to the signal's past too, and make it less lively.
    for (let i = 1; i < Math.min(run.count, RECENT_SAMPLES) && run.count < run.stuckAt; i++) this.remember(run.value);
    this.remember(raw);
    this.highest = Math.max(this.highest, raw);
    run.value = raw;
    run.since = time;
    run.count = 1;
    run.stuckAt = Infinity;
  }

  private remember(value: number): void {
    this.recent[this.remembered++ % RECENT_SAMPLES] = value;
  }

  /** Each repeat has about one chance in as many as the signal bends, from sample to sample, in its last digit. */
  private fewestStuck(): number {
    const next = this.remembered % RECENT_SAMPLES;
    const recent = [...this.recent.subarray(next), ...this.recent.subarray(0, next)].slice(-this.remembered);
    const bends = recent.slice(2).map((value, i) => Math.abs(value - 2 * recent[i + 1] + recent[i]));
    const digits = median(bends) / this.resolution.value;
    const chance = this.run.value === this.highest ? CHANCE.atTheHighest : CHANCE.anywhere;
    return digits >= LIVELY_IN_DIGITS ? Math.max(FEWEST_EQUAL, 1 - Math.log(chance) / Math.log(digits)) : Infinity;
  }
}
