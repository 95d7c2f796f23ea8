import type { QUALITY } from '../../model/quality.ts';
import type { ForecastRecord, PreviewRecord, SurfaceRecord } from '../../model/results.ts';

export type Line = 'steady' | 'irregular' | 'local' | 'linear' | 'suspect' | 'preview' | 'forecast';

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

/** In ms: with no preview or forecast as recent as this, the final surface is played instead. */
const PRESENT = 15_000;

export interface News {
  readonly surface: readonly SurfaceRecord[];
  readonly previews: readonly PreviewRecord[];
  readonly forecasts: readonly ForecastRecord[];
}

/** Follows the present where a sensor has previews. Otherwise it plays the final surface, which arrives a window at a time. */
export class Playback {
  /** In ms: the time that is being played, how far beyond it the forecast reaches, and the time across the chart. */
  playhead = -Infinity;
  lead = 0;
  span = 0;
  private final: Sample[] = [];
  private previews: Sample[] = [];
  private forecast: Sample[] = [];
  private isInPresent = false;
  private recordLength = 0;

  /** Each time has the best that there is of it. */
  get samples(): Sample[] {
    const then = (better: Sample[], other: readonly Sample[]): Sample[] =>
      better.concat(other.filter(({ time }) => time > endOf(better)));
    return then(then(this.final, this.previews), this.forecast);
  }

  /** `now` is by the server's clock. */
  add({ surface, previews, forecasts }: News, now: number): void {
    this.final = this.final.concat(surface.flatMap(samplesOf));
    this.previews = this.previews.concat(previews.flatMap((record) => provisional(record, 'preview')));
    for (const record of forecasts) {
      const older = this.forecast.filter(({ time }) => time < record.time[0]);
      this.forecast = older.concat(provisional(record, 'forecast'));
      this.lead = Math.max(this.lead, endOf(this.forecast) - record.seenUntil);
    }
    if (endOf(this.forecast) < now) [this.forecast, this.lead] = [[], 0];
    const depth = surface.at(-1)?.depth[0] ?? (this.final.length === 0 ? previews.at(-1)?.depth : undefined);
    if (depth !== undefined) this.span = spanFor(depth, this.final);
    for (const { time } of surface) this.recordLength = Math.max(this.recordLength, time[time.length - 1] - time[0]);

    this.isInPresent = now - endOf(this.previews) < PRESENT || this.lead > 0;
    this.placePlayhead(Math.max(now, endOf(this.previews)));
    const isShown = ({ time }: Sample): boolean => time >= this.playhead - this.span;
    this.final = this.final.filter(isShown);
    this.previews = this.previews.filter(isShown);
    this.forecast = this.forecast.filter(({ time }) => time >= now - PRESENT);
  }

  /** With `isStill` it moves only when there is news. */
  advance(milliseconds: number, isStill: boolean): void {
    if (this.isInPresent) this.playhead += isStill ? 0 : milliseconds;
    else this.playhead = Math.min(endOf(this.final), this.playhead + (isStill ? Infinity : milliseconds));
  }

  private placePlayhead(present: number): void {
    const newest = endOf(this.final);
    if (this.isInPresent) this.playhead = present;
    else if (!(newest - this.playhead <= MAX_RECORDS_BEHIND * this.recordLength)) {
      this.playhead = newest - RECORDS_IN_HAND * this.recordLength;
    }
  }
}

function endOf(samples: readonly Sample[]): number {
  return samples.at(-1)?.time ?? 0;
}

function provisional({ time, eta }: PreviewRecord | ForecastRecord, line: Line): Sample[] {
  return time.map((at, i) => ({ time: at, eta: eta[i], hydrostatic: null, line }));
}

/** The time across a chart, in ms. */
export function spanFor(depth: number | null, samples: readonly Sample[]): number {
  const ofWaves = 1000 * SPAN_IN_TIME_SCALES * Math.sqrt(Math.max(0, depth ?? 1) / GRAVITY);
  const step = (samples.at(-1)?.time ?? 0) - (samples.at(-2)?.time ?? Infinity);
  return Math.max(ofWaves, FEWEST_SHOWN * step);
}

export function samplesOf({ time, eta, hydrostatic, method, quality }: SurfaceRecord): Sample[] {
  return time.map((at, i) => {
    const line = NONLINEAR_LINES.find((name) => name === method[i]) ?? 'linear';
    return { time: at, eta: eta[i], hydrostatic: hydrostatic[i], line: quality[i] === GOOD ? line : 'suspect' };
  });
}
