import type { QUALITY } from '../../model/quality.ts';
import type { SurfaceRecord } from '../../model/results.ts';

export type Line = 'steady' | 'irregular' | 'local' | 'linear' | 'suspect';

export interface Sample {
  readonly time: number;
  readonly eta: number | null;
  readonly hydrostatic: number | null;
  readonly line: Line;
}

/** The chart shows this many √(d/g): about ten waves, at any depth. */
const SPAN_IN_TIME_SCALES = 100;
/** A slow sensor's chart shows at least this many samples. */
const FEWEST_SHOWN = 50;
const NONLINEAR_LINES = ['steady', 'irregular', 'local'] as const;
const GRAVITY = 9.81;
const GOOD: typeof QUALITY.good = 1;
/** Records come in bursts, some of them late, so play starts this many records' lengths behind the newest sample. */
const RECORDS_IN_HAND = 1.25;
/** Further behind than this many, it jumps ahead. */
const MAX_RECORDS_BEHIND = 3;

/** Plays a sensor's surface at its own pace, although it arrives a window at a time. */
export class Playback {
  samples: Sample[] = [];
  /** The time at the chart's right edge, and the time across it, in ms. */
  playhead = -Infinity;
  span = 0;
  private recordLength = 0;

  get newest(): number {
    return this.samples.at(-1)?.time ?? 0;
  }

  add(records: readonly SurfaceRecord[]): void {
    const latest = records.at(-1);
    if (!latest) return;
    this.samples = this.samples.concat(records.flatMap(samplesOf));
    this.span = spanFor(latest, this.samples);

    for (const { time } of records) this.recordLength = Math.max(this.recordLength, time[time.length - 1] - time[0]);
    if (this.newest - this.playhead > MAX_RECORDS_BEHIND * this.recordLength) {
      this.playhead = this.newest - RECORDS_IN_HAND * this.recordLength;
    }
    this.samples = this.samples.filter(({ time }) => time >= this.playhead - this.span);
  }

  advance(milliseconds: number): void {
    this.playhead = Math.min(this.newest, this.playhead + milliseconds);
  }
}

/** The time across a chart, in ms. */
export function spanFor({ depth }: SurfaceRecord, samples: readonly Sample[]): number {
  const ofWaves = 1000 * SPAN_IN_TIME_SCALES * Math.sqrt(Math.max(0, depth[0] ?? 1) / GRAVITY);
  const step = (samples.at(-1)?.time ?? 0) - (samples.at(-2)?.time ?? Infinity);
  return Math.max(ofWaves, FEWEST_SHOWN * step);
}

export function samplesOf({ time, eta, hydrostatic, method, quality }: SurfaceRecord): Sample[] {
  return time.map((at, i) => {
    const line = NONLINEAR_LINES.find((name) => name === method[i]) ?? 'linear';
    return { time: at, eta: eta[i], hydrostatic: hydrostatic[i], line: quality[i] === GOOD ? line : 'suspect' };
  });
}
