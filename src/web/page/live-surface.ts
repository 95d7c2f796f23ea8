import type { SensorSummary } from '../../model/api.ts';
import type { ForecastRecord, PreviewRecord, SurfaceRecord } from '../../model/results.ts';
import { getJson } from './dom.ts';
import { Playback } from './playback.ts';
import type { SurfaceChart } from './surface-chart.ts';

/** Enough to fill a chart: the final surface even at a sample to a record, and previews at a second each. */
const RECORDS = { surface: 60, previews: 150, forecasts: 3 };
const prefersStill = matchMedia('(prefers-reduced-motion: reduce)');

/** Keeps a chart moving with a sensor's surface: the final one, then its preview, and then its forecast. */
export class LiveSurface {
  private readonly playback = new Playback();
  /** The time of the newest of each that has been fetched. */
  private readonly fetched = { surface: 0, previews: 0, forecasts: 0 };

  constructor(
    private readonly sensor: string,
    private readonly chart: SurfaceChart,
  ) {}

  /** Fetches what is new. `now` is by the server's clock. */
  async refresh({ newest, newestPreview, forecast }: SensorSummary, now: number): Promise<void> {
    const { playback, chart } = this;
    const [surface, previews, forecasts] = await Promise.all([
      this.fetchNew<SurfaceRecord>('surface', newest),
      this.fetchNew<PreviewRecord>('previews', newestPreview),
      this.fetchNew<ForecastRecord>('forecasts', forecast?.seenUntil ?? null),
    ]);
    playback.add({ surface, previews, forecasts }, now);
    chart.setSamples(playback.samples);
  }

  advance(milliseconds: number): void {
    const { playback, chart } = this;
    if (playback.span === 0) return;
    playback.advance(milliseconds, prefersStill.matches);
    chart.present = playback.lead > 0 ? playback.playhead : undefined;
    chart.show(playback.playhead + playback.lead, playback.span + playback.lead);
  }

  private async fetchNew<Record>(name: keyof typeof RECORDS, newest: number | null): Promise<Record[]> {
    const after = this.fetched[name];
    if (newest === null || newest <= after) return [];
    const query = { after, to: newest, limit: RECORDS[name] };
    const records = await getJson<Record[]>(`sensors/${this.sensor}/${name}`, query);
    this.fetched[name] = newest;
    return records;
  }
}
