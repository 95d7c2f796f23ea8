import type { Flow, HeightsPoint, LevelPoint, SensorSummary } from '../../model/api.ts';
import type { SeaStateRecord, SurfaceRecord } from '../../model/results.ts';
import { AlertList, fetchAlerts } from './alert-list.ts';
import { showDirections } from './directional-chart.ts';
import { fill, find, getJson } from './dom.ts';
import { showFlow } from './flow-picture.ts';
import { healthOf, type Situation, seaStateAge, waterAge } from './health.ts';
import { HeightsChart, LevelChart, type TimeSpan } from './history-charts.ts';
import { LiveSurface } from './live-surface.ts';
import { samplesOf, spanFor } from './playback.ts';
import { showRules } from './rules.ts';
import { SpectrumChart } from './spectrum-chart.ts';
import { SurfaceChart } from './surface-chart.ts';
import { ago, bearing, fromFieldValue, length, level, measure, toFieldValue, when } from './words.ts';

const MS_PER_HOUR = 3_600_000;
const MOST_RECORDS = 1000;
/** A history is merged to about as many points as its chart has pixels. */
const HISTORY_POINTS = 1000;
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
  private readonly heights = new HeightsChart(find(this.element, '.history .chart'), (time) => this.goTo(time));
  private readonly levels = new LevelChart(find(this.element, '.tide .chart'), (time) => this.goTo(time));
  private readonly alerts = new AlertList(find(this.element, '.alerts'));
  private readonly hours = find<HTMLSelectElement>(this.element, '#hours');
  private readonly date = find<HTMLInputElement>(this.element, '#date');
  private place: Place = { sensor: '', at: undefined };
  private live: LiveSurface | undefined;
  private newest = 0;
  private span = USUAL_SPAN;
  private crestTime: number | undefined;
  /** What each part last showed, so that it is fetched only when that changes. */
  private readonly shown = new Map<string, string>();

  constructor(askNow: () => void) {
    const step = (direction: number) => () => this.goTo((this.place.at ?? this.newest) + 0.8 * direction * this.span);
    find(this.element, '#earlier').addEventListener('click', step(-1));
    find(this.element, '#later').addEventListener('click', step(1));
    find(this.element, 'form').addEventListener('submit', (event) => {
      event.preventDefault();
      if (this.date.value) this.goTo(fromFieldValue(this.date.value));
    });
    this.hours.addEventListener('change', askNow);
  }

  open(place: Place): void {
    const { sensor, at } = place;
    // Another sensor's figures must not stand under this one's name, even for a moment.
    if (sensor !== this.place.sensor) this.element.classList.add('loading');
    this.place = place;
    this.shown.clear();
    this.chart.mark = at;
    this.chart.present = undefined;
    this.chart.setSamples([]);
    this.live = at === undefined ? new LiveSurface(sensor, this.chart) : undefined;
    const backToLive = find<HTMLAnchorElement>(this.element, '#live');
    backToLive.href = `#/${sensor}`;
    backToLive.hidden = at === undefined;
    this.date.value = at === undefined ? '' : toFieldValue(at);
    fill(this.element, { sensor, moment: at === undefined ? 'The surface' : `The surface at ${when(at)}` });
  }

  /** Shows what needs no further request. */
  show(situation: Situation): void {
    const { element, crestTime } = this;
    const { now } = situation;
    const summary = this.summaryIn(situation);
    const { tone, label, detail } = summary
      ? healthOf(summary, situation)
      : { tone: 'bad', label: 'unknown', detail: 'No sensor has this id.' };
    element.dataset.tone = tone;
    fill(element, { health: label, detail, waveAge: crestTime === undefined ? '' : `(${ago(crestTime, now)})` });
    if (!summary) return;

    const { water, rules } = summary;
    const [ofSea, ofWater] = [seaStateAge(summary, now), waterAge(summary, now)];
    const isLive = this.place.at === undefined;
    showRules(find(element, '.rules'), rules);
    this.chart.thresholds.set(rules, ['crest']);
    for (const card of element.querySelectorAll('.spectrum, .directions'))
      card.classList.toggle('old', isLive && ofSea.isOld);
    if (isLive) this.showSeaStateTime(ofSea.text);
    find(element, '.tide').classList.toggle('old', ofWater.isOld);
    fill(find(element, '.tide'), {
      title: typeof water?.level === 'number' ? 'The tide, on the datum' : 'The tide, over the bed',
      level: level(water?.level),
      depth: level(water?.depth),
      waterAge: ofWater.text,
    });
  }

  async refresh(situation: Situation): Promise<void> {
    const { place } = this;
    const { sensor, at } = place;
    const { now } = situation;
    const summary = this.summaryIn(situation);
    if (!summary) return;

    this.newest = summary.newest ?? now;
    // The past is still to be filled in where it is newer than the surface.
    const surfaceUntil = Math.min(this.newest, (at ?? Infinity) + this.span);
    const reach = Number(this.hours.value) * MS_PER_HOUR;
    const to = Math.min(now, (at ?? Infinity) + reach / 2);
    const history = { from: to - reach, to };
    const historyVersion = [summary.seaState?.id, reach, Math.floor(to / Math.max(this.span, reach / HISTORY_POINTS))];
    const thresholds = summary.rules.map(({ threshold }) => threshold);
    await Promise.all([
      this.live?.refresh(summary, now) ?? this.update('surface', surfaceUntil, () => this.pastSurface(at ?? 0)),
      this.update('flow', at === undefined ? summary.segment?.id : surfaceUntil, () => this.flow()),
      this.update('sea', summary.seaState?.id, () => this.seaState()),
      this.update('history', [historyVersion, thresholds, !summary.water], () => this.history(summary, history)),
      this.update('alerts', now, async () => {
        const alerts = await fetchAlerts(this.alerts.wantsRetracted, sensor);
        return () => this.alerts.show(alerts);
      }),
    ]);
    if (this.place === place) this.element.classList.remove('loading');
  }

  advance(milliseconds: number): void {
    this.live?.advance(milliseconds);
  }

  private summaryIn({ sensors }: Situation): SensorSummary | undefined {
    return sensors.find(({ sensor }) => sensor === this.place.sensor);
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

  private async flow(): Promise<() => void> {
    const flow = await getJson<Flow | null>(`sensors/${this.place.sensor}/flow`, { at: this.place.at });
    return () => {
      this.crestTime = flow?.segment.peakTime;
      showFlow(find(this.element, '.flow'), flow);
    };
  }

  private async history({ sensor, rules, water }: SensorSummary, span: TimeSpan): Promise<() => void> {
    const query = { ...span, every: (span.to - span.from) / 1000 / HISTORY_POINTS };
    const [heights, levels] = await Promise.all([
      getJson<HeightsPoint[]>(`sensors/${sensor}/heights`, query),
      getJson<LevelPoint[]>(`sensors/${sensor}/levels`, query),
    ]);
    return () => {
      // A young history would be a sliver at the end of the span.
      const first = Math.min(heights[0]?.time ?? Infinity, levels[0]?.time ?? Infinity, span.to - MS_PER_HOUR / 2);
      const drawn = { from: Math.max(span.from, first - (span.to - first) / 20), to: span.to };
      this.heights.show(heights, drawn, rules);
      this.levels.show(levels, drawn, rules, typeof water?.level === 'number');
      fill(find(this.element, '.history'), { none: heights.length > 0 ? '' : 'No sea state lies in this span.' });
      const ends = new URLSearchParams({ from: String(span.from) });
      if (this.place.at !== undefined) ends.set('to', String(span.to));
      for (const link of this.element.querySelectorAll<HTMLAnchorElement>('[data-file]')) {
        link.href = `api/sensors/${sensor}/${link.dataset.file}?${ends}`;
      }
    };
  }

  /** The latest, or the first that ends after the time that is shown. */
  private async seaState(): Promise<() => void> {
    const { sensor, at } = this.place;
    const path = `sensors/${sensor}/sea-state`;
    const [[after], [latest]] = await Promise.all([
      at === undefined ? [] : getJson<SeaStateRecord[]>(path, { from: at, limit: 1 }),
      getJson<SeaStateRecord[]>(path, { limit: 1 }),
    ]);
    const state: SeaStateRecord | undefined = after ?? latest;
    return () => {
      this.spectrum.show(state);
      showDirections(find(this.element, '.directions'), state);
      fill(find(this.element, '.spectrum'), {
        hm0: length(state?.hm0),
        tp: measure(state?.tp, 3, 's'),
        hmax: length(state?.hmax),
        depth: length(state?.depth),
        direction: bearing(state?.direction),
        cutoff: measure(state?.cutoffFrequency && 1 / state.cutoffFrequency, 2, 's'),
      });
      if (at === undefined) return;
      const span = state && `${when(state.start)} to ${when(state.time)}${state.quality === 1 ? '' : ', suspect'}`;
      this.showSeaStateTime(span ?? 'This sensor has no sea state yet.');
    };
  }

  private showSeaStateTime(span: string): void {
    for (const card of ['.spectrum', '.directions']) fill(find(this.element, card), { span });
  }
}
