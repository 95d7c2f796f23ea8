import type { Flow, SensorSummary, ShownAlert } from '../../model/api.ts';
import type { SeaStateRecord, SurfaceRecord } from '../../model/results.ts';
import { showAlerts } from './alert-list.ts';
import { showDirections } from './directional-chart.ts';
import { fill, find, getJson } from './dom.ts';
import { showFlow } from './flow-picture.ts';
import { LiveSurface } from './live-surface.ts';
import { samplesOf, spanFor } from './playback.ts';
import { HistoryChart, type SeaStateFigures, SpectrumChart } from './sea-charts.ts';
import { SurfaceChart } from './surface-chart.ts';
import { bearing, healthOf, measure, when } from './words.ts';

const MS_PER_HOUR = 3_600_000;
const MOST_RECORDS = 1000;
/** In ms: the time across the chart, until the sensor's own is known. */
const USUAL_SPAN = 100_000;

/** A sensor, and a time in its past if it is not shown live. */
export interface Place {
  readonly sensor: string;
  readonly at: number | undefined;
}

/** One sensor, live or at a time in its past. */
export class Detail {
  readonly element = find(document, '#detail');
  private readonly chart = new SurfaceChart(find(this.element, '.surface .chart'), 'large');
  private readonly spectrum = new SpectrumChart(find(this.element, '.spectrum .chart'));
  private readonly history = new HistoryChart(find(this.element, '.history .chart'), (time) => this.goTo(time));
  private readonly hours = find<HTMLSelectElement>(this.element, '#hours');
  private readonly date = find<HTMLInputElement>(this.element, '#date');
  private place: Place = { sensor: '', at: undefined };
  private live: LiveSurface | undefined;
  private newest = 0;
  private span = USUAL_SPAN;
  /** What each part last showed, so that it is fetched only when that changes. */
  private readonly shown = new Map<string, string>();

  constructor() {
    const step = (direction: number) => () => this.goTo((this.place.at ?? this.newest) + 0.8 * direction * this.span);
    find(this.element, '#earlier').addEventListener('click', step(-1));
    find(this.element, '#later').addEventListener('click', step(1));
    find(this.element, 'form').addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.date.value) this.goTo(new Date(this.date.value).getTime());
    });
  }

  open(place: Place): void {
    const { sensor, at } = place;
    this.place = place;
    this.shown.clear();
    this.chart.mark = at;
    this.chart.present = undefined;
    this.chart.setSamples([]);
    this.live = at === undefined ? new LiveSurface(sensor, this.chart) : undefined;
    const backToLive = find<HTMLAnchorElement>(this.element, '#live');
    backToLive.href = `#/${sensor}`;
    backToLive.hidden = at === undefined;
    this.date.value =
      at === undefined ? '' : new Date(at - 60_000 * new Date(at).getTimezoneOffset()).toISOString().slice(0, 19);
    fill(this.element, { sensor, moment: at === undefined ? 'The surface, live' : `The surface at ${when(at)}` });
  }

  async refresh(summary: SensorSummary | undefined, now: number): Promise<void> {
    const { sensor, at } = this.place;
    const { tone, label, detail } = summary
      ? healthOf(summary, now)
      : { tone: 'bad', label: 'unknown', detail: 'No sensor has this id.' };
    this.element.dataset.tone = tone;
    fill(this.element, { health: label, detail });
    if (!summary) return;

    this.newest = summary.newest ?? now;
    // The past is still to be filled in where it is newer than the surface.
    const surfaceUntil = Math.min(this.newest, (at ?? Infinity) + this.span);
    await Promise.all([
      this.live?.refresh(summary, now) ?? this.update('surface', surfaceUntil, () => this.pastSurface(at ?? 0)),
      this.update('flow', at === undefined ? summary.segment?.id : surfaceUntil, async () => {
        const flow = await getJson<Flow | null>(`sensors/${sensor}/flow`, { at });
        return () => showFlow(find(this.element, '.flow'), flow);
      }),
      this.update('sea', `${summary.seaState?.id} ${this.hours.value}`, () => this.seaStates()),
      this.update('alerts', now, async () => {
        const alerts = await getJson<ShownAlert[]>('alerts', { sensor });
        return () => showAlerts(find(this.element, '.alerts'), alerts);
      }),
    ]);
  }

  advance(milliseconds: number): void {
    this.live?.advance(milliseconds);
  }

  private goTo(time: number): void {
    location.hash = `#/${this.place.sensor}/${Math.round(Math.min(time, this.newest))}`;
  }

  /** `fetchPart` gives a function that shows the part, which is not called if the viewer has moved on. */
  private async update(part: string, version: unknown, fetchPart: () => Promise<() => void>): Promise<void> {
    const { place } = this;
    if (this.shown.get(part) === String(version)) return;
    const show = await fetchPart();
    if (this.place !== place) return;
    show();
    this.shown.set(part, String(version));
  }

  private async pastSurface(at: number): Promise<() => void> {
    const path = `sensors/${this.place.sensor}/surface`;
    const near = await getJson<SurfaceRecord[]>(path, { to: at + this.span, limit: 2 });
    const span = near.length > 0 ? spanFor(near[0].depth[0], near.flatMap(samplesOf)) : this.span;
    const records = await getJson<SurfaceRecord[]>(path, {
      from: at - span / 2,
      to: at + span / 2,
      limit: MOST_RECORDS,
    });
    return () => {
      this.span = span;
      this.chart.setSamples(records.flatMap(samplesOf));
      this.chart.show(at + span / 2, span);
      const lack = at > this.newest ? ': it is final within a minute or so' : ': nothing is stored for this time';
      fill(this.element, {
        moment: `The surface at ${when(at)}${records.length > 0 && at <= this.newest ? '' : lack}`,
      });
    };
  }

  private async seaStates(): Promise<() => void> {
    const { sensor, at } = this.place;
    const reach = Number(this.hours.value) * MS_PER_HOUR;
    const to = Math.min(this.newest, (at ?? Infinity) + reach / 2);
    const path = `sensors/${sensor}/sea-state`;
    const [states, [after], [before]] = await Promise.all([
      getJson<SeaStateFigures[]>(`sensors/${sensor}/heights`, { from: to - reach, to }),
      at === undefined ? [] : getJson<SeaStateRecord[]>(path, { from: at, limit: 1 }),
      getJson<SeaStateRecord[]>(path, { limit: 1 }),
    ]);
    const state: SeaStateRecord | undefined = after ?? before;
    return () => {
      this.history.show(states);
      this.spectrum.show(state);
      this.showFigures(state);
      showDirections(find(this.element, '.directions'), state);
      const span = new URLSearchParams({ from: String(to - reach), ...(at !== undefined && { to: String(to) }) });
      for (const link of this.element.querySelectorAll<HTMLAnchorElement>('[data-file]')) {
        link.href = `api/sensors/${sensor}/${link.dataset.file}?${span}`;
      }
    };
  }

  private showFigures(state: SeaStateRecord | undefined): void {
    fill(find(this.element, '.spectrum'), {
      span: state
        ? `${when(state.start)} to ${when(state.time)}${state.quality === 1 ? '' : ', suspect'}`
        : 'The first sea state is still to come.',
      hm0: measure(state?.hm0, 3, 'm'),
      tp: measure(state?.tp, 3, 's'),
      hmax: measure(state?.hmax, 3, 'm'),
      depth: measure(state?.depth, 3, 'm'),
      direction: bearing(state?.direction),
      cutoff: measure(state?.cutoffFrequency && 1 / state.cutoffFrequency, 2, 's'),
    });
  }
}
