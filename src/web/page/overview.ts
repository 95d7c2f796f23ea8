import type { NamedTransect, SensorSummary } from '../../model/api.ts';
import { AlertList, fetchAlerts } from './alert-list.ts';
import { showMap } from './array-map.ts';
import { DeadLetters } from './dead-letters.ts';
import { fill, find, fromTemplate, getJson, keepInOrder } from './dom.ts';
import { showFirstSteps } from './first-steps.ts';
import { healthOf, type Situation, seaStateAge, waterAge } from './health.ts';
import { LiveSurface } from './live-surface.ts';
import { armingOf, unarmedText } from './rules.ts';
import { SurfaceChart } from './surface-chart.ts';
import { TransectCard } from './transect-card.ts';
import { length, level, measure } from './words.ts';

class Tile {
  readonly element = fromTemplate<HTMLAnchorElement>('tile');
  private surface: LiveSurface | undefined;
  private isInView = false;

  constructor(private readonly sensor: string) {
    this.element.href = `#/${sensor}`;
    fill(this.element, { sensor });
    // Of a thousand sensors, only those on the screen are fetched and drawn.
    new IntersectionObserver((entries) => {
      this.isInView = entries[entries.length - 1].isIntersecting;
    }).observe(this.element);
  }

  show(summary: SensorSummary, situation: Situation): void {
    const { element } = this;
    const { seaState, water, rules } = summary;
    const { tone, label, detail } = healthOf(summary, situation);
    const ages = { sea: seaStateAge(summary, situation.now), water: waterAge(summary, situation.now) };
    const hasDatum = typeof water?.level === 'number';
    element.dataset.tone = tone;
    find(element, '.sea').classList.toggle('old', ages.sea.isOld);
    find(element, '.water-now').classList.toggle('old', ages.water.isOld);
    fill(element, {
      health: label,
      detail,
      unarmed: unarmedText(rules),
      hm0: length(seaState?.hm0),
      tp: measure(seaState?.tp, 3, 's'),
      hmax: length(seaState?.hmax),
      seaAge: ages.sea.text,
      waterName: hasDatum ? 'Mean level' : 'Mean depth',
      water: level(hasDatum ? water.level : water?.depth),
      waterAge: ages.water.text,
    });
  }

  async refresh(summary: SensorSummary, now: number): Promise<void> {
    if (!this.isInView) return;
    this.surface ??= new LiveSurface(this.sensor, new SurfaceChart(find(this.element, '.chart'), 'small'));
    await this.surface.refresh(summary, now);
  }

  advance(milliseconds: number): void {
    if (this.isInView) this.surface?.advance(milliseconds);
  }
}

/** The array at a glance. */
export class Overview {
  readonly element = find(document, '#overview');
  private tiles = new Map<string, Tile>();
  private readonly alerts = new AlertList(find(this.element, '.alerts'));
  private readonly deadLetters = new DeadLetters(find(this.element, '.letters'));
  private readonly transects = new Map<string, TransectCard>();
  /** The sea states that the transects were last fetched for. */
  private transectsOf = '';

  /** Shows what needs no further request. */
  show(situation: Situation): void {
    const { site, sensors, now, isLost } = situation;
    const firstSteps = find(this.element, '#empty');
    // A sensor that the settings name is listed before it has ever reported.
    firstSteps.hidden = sensors.some(({ newest, status }) => newest !== null || status !== null);
    if (!firstSteps.hidden) showFirstSteps(firstSteps, site);

    const { isWhole, text } = armingOf(sensors);
    const arming = find(this.element, '#arming');
    arming.hidden = sensors.length === 0 || isLost;
    arming.dataset.tone = isWhole ? 'good' : 'limited';
    fill(this.element, { arming: text });

    this.tiles = new Map(sensors.map(({ sensor }) => [sensor, this.tiles.get(sensor) ?? new Tile(sensor)]));
    keepInOrder(
      find(this.element, '.tiles'),
      [...this.tiles.values()].map(({ element }) => element),
    );
    for (const summary of sensors) this.tiles.get(summary.sensor)?.show(summary, situation);
    for (const card of this.transects.values()) card.showAge(now);
    showMap(find(this.element, '.map'), situation);
  }

  async refresh({ sensors, alerts, now }: Situation): Promise<void> {
    this.alerts.show(this.alerts.wantsRetracted ? await fetchAlerts(true) : alerts);
    await Promise.all([
      ...sensors.map((summary) => this.tiles.get(summary.sensor)?.refresh(summary, now)),
      this.refreshTransects(sensors, now),
      this.deadLetters.refresh(),
    ]);
  }

  advance(milliseconds: number): void {
    for (const tile of this.tiles.values()) tile.advance(milliseconds);
  }

  private async refreshTransects(sensors: readonly SensorSummary[], now: number): Promise<void> {
    const states = sensors.flatMap(({ seaState }) => (seaState?.lineDistance === undefined ? [] : seaState.id)).join();
    if (states === this.transectsOf) return;
    for (const transect of await getJson<NamedTransect[]>('transects')) {
      const card = this.transects.get(transect.array) ?? new TransectCard();
      if (!card.element.isConnected) find(this.element, '.transects').append(card.element);
      this.transects.set(transect.array, card);
      card.show(transect, now);
    }
    this.transectsOf = states;
  }
}
