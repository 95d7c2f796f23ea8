import { least } from 'd3-array';
import { type AlertRecord, isLasting } from '../../model/alert.ts';
import { QUALITY } from '../../model/quality.ts';
import {
  densityAt,
  type Result,
  type SeaStateFigures,
  type SeaStateRecord,
  type SurfaceRecord,
  type WaveRecord,
} from '../../model/results.ts';

/** The surface is kept as the range of each of at most this many buckets, so that no crest is averaged away. */
const MAX_BUCKETS = 1400;
export const LARGEST_WAVES = 10;
const MOST_ALERTS = 200;
/** The largest wave is shown with this many of its periods on each side. */
const EXCERPT_PERIODS = 4;
/** Enough of the latest samples to hold that, since a wave is reported soon after it has passed. */
const RECENT_SAMPLES = 20_000;
/** A step this many times the usual one is a gap, and no line is drawn across it. */
export const GAP_IN_STEPS = 3;

export interface Bucket {
  readonly time: number;
  lowest: number;
  highest: number;
  suspect: boolean;
}

/** What the report needs of a run's results. Only the list of sea states grows with the record. */
export class Digest {
  readonly buckets: Bucket[] = [];
  /** In ms. It doubles as the record grows. */
  private bucketWidth = 1;
  readonly largestWaves: WaveRecord[] = [];
  /** The surface around the largest of them. It is NaN where there is none. */
  excerpt: { time: number; eta: number }[] = [];
  readonly seaStates: SeaStateFigures[] = [];
  /** The sum of their spectra. */
  spectrumSum: { frequency: readonly number[]; density: number[] } | undefined;
  /** The confirmed ones, by `alertId`. Of too many, the least severe are left out. */
  readonly alerts = new Map<string, AlertRecord & { readonly clearedAt?: number }>();
  private readonly recent: SurfaceRecord[] = [];

  add(result: Result): void {
    if (result.type === 'surface') this.addSurface(result);
    else if (result.type === 'wave') this.addWave(result);
    else if (result.type === 'sea-state') this.addSeaState(result);
    else if (result.type === 'alert') this.addAlert(result);
  }

  private addAlert(alert: AlertRecord): void {
    const { alerts } = this;
    const raised = alerts.get(alert.alertId);
    if (alert.state === 'cleared' && raised) alerts.set(alert.alertId, { ...raised, clearedAt: alert.time });
    if (alert.state === 'confirmed') alerts.set(alert.alertId, alert);
    const mildest = alerts.size > MOST_ALERTS ? least(alerts.values(), severityOf) : undefined;
    if (mildest) alerts.delete(mildest.alertId);
  }

  private addSurface(record: SurfaceRecord): void {
    const { time, eta, quality } = record;
    for (let i = 0; i < time.length; i++) {
      const value = eta[i];
      if (value === null) continue;
      this.addToBucket(time[i], value, value, quality[i] !== QUALITY.good);
    }
    while (this.buckets.length > MAX_BUCKETS) {
      this.bucketWidth *= 2;
      for (const one of this.buckets.splice(0)) this.addToBucket(one.time, one.lowest, one.highest, one.suspect);
    }

    this.recent.push(record);
    this.recent.splice(0, Math.max(0, this.recent.length - Math.ceil(RECENT_SAMPLES / time.length)));
    this.addToExcerpt(record);
  }

  private addToBucket(time: number, lowest: number, highest: number, suspect: boolean): void {
    const last = this.buckets.at(-1);
    if (!last || Math.floor(time / this.bucketWidth) > Math.floor(last.time / this.bucketWidth)) {
      this.buckets.push({ time, lowest, highest, suspect });
      return;
    }
    last.lowest = Math.min(last.lowest, lowest);
    last.highest = Math.max(last.highest, highest);
    last.suspect ||= suspect;
  }

  private addWave(wave: WaveRecord): void {
    if (wave.height <= (this.largestWaves.at(LARGEST_WAVES - 1)?.height ?? -Infinity)) return;
    this.largestWaves.push(wave);
    this.largestWaves.sort((a, b) => b.height - a.height).splice(LARGEST_WAVES);
    if (this.largestWaves[0] !== wave) return;
    this.excerpt = [];
    for (const record of this.recent) this.addToExcerpt(record);
  }

  private addToExcerpt({ time, eta }: SurfaceRecord): void {
    const largest = this.largestWaves.at(0);
    if (!largest) return;
    const reach = EXCERPT_PERIODS * (largest.end - largest.start);
    if (time[0] > largest.time + reach) return;
    for (let i = 0; i < time.length && this.excerpt.length < RECENT_SAMPLES; i++) {
      if (Math.abs(time[i] - largest.time) > reach) continue;
      const [twoBack, previous] = [this.excerpt.at(-2)?.time ?? Number.NaN, this.excerpt.at(-1)?.time ?? Number.NaN];
      const followsGap = time[i] - previous > GAP_IN_STEPS * (previous - twoBack) && previous > twoBack;
      if (followsGap) this.excerpt.push({ time: time[i], eta: Number.NaN });
      this.excerpt.push({ time: time[i], eta: eta[i] ?? Number.NaN });
    }
  }

  private addSeaState({ spectrum, directionalSpectrum, ...figures }: SeaStateRecord): void {
    this.seaStates.push(figures);
    this.spectrumSum ??= { frequency: spectrum.frequency, density: spectrum.frequency.map(() => 0) };
    const { frequency, density } = this.spectrumSum;
    for (const [bin, at] of frequency.entries()) density[bin] += densityAt(spectrum, at) || 0;
  }
}

/** Conditions, such as a flood, are few, and come before any wave. */
function severityOf(alert: AlertRecord): number {
  return isLasting(alert) ? Infinity : Math.abs((alert.value ?? 0) / (alert.threshold || 1));
}
