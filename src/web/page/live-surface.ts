import type { SurfaceRecord } from '../../model/results.ts';
import { getJson } from './dom.ts';
import { Playback } from './playback.ts';
import type { SurfaceChart } from './surface-chart.ts';

/** Enough to fill a chart, even at a sample to a record. */
const RECORDS = 60;
const prefersStill = matchMedia('(prefers-reduced-motion: reduce)');

/** Keeps a chart moving with a sensor's surface. */
export class LiveSurface {
  private readonly playback = new Playback();

  constructor(
    private readonly sensor: string,
    private readonly chart: SurfaceChart,
  ) {}

  /** Fetches what is new, if the sensor's newest sample is. */
  async refresh(newest: number | null): Promise<void> {
    const { playback } = this;
    if (newest === null || newest <= playback.newest) return;
    playback.add(
      await getJson<SurfaceRecord[]>(`sensors/${this.sensor}/surface`, { after: playback.newest, limit: RECORDS }),
    );
    this.chart.setSamples(playback.samples);
  }

  advance(milliseconds: number): void {
    if (this.playback.samples.length === 0) return;
    this.playback.advance(prefersStill.matches ? Infinity : milliseconds);
    this.chart.show(this.playback.playhead, this.playback.span);
  }
}
