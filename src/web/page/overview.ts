import type { NamedTransect, SensorSummary, ShownAlert } from '../../model/api.ts';
import { showAlerts } from './alert-list.ts';
import { showMap } from './array-map.ts';
import { fill, find, fromTemplate, getJson } from './dom.ts';
import { LiveSurface } from './live-surface.ts';
import { SurfaceChart } from './surface-chart.ts';
import { TransectCard } from './transect-card.ts';
import { healthOf, measure } from './words.ts';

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

  async refresh(summary: SensorSummary, now: number): Promise<void> {
    const { seaState, segment } = summary;
    const { tone, label, detail } = healthOf(summary, now);
    this.element.dataset.tone = tone;
    fill(this.element, {
      health: label,
      detail,
      hm0: measure(seaState?.hm0, 3, 'm'),
      tp: measure(seaState?.tp, 3, 's'),
      hmax: measure(seaState?.hmax, 3, 'm'),
      depth: measure(seaState?.depth ?? segment?.depth, 3, 'm'),
    });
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
  private readonly tiles = new Map<string, Tile>();
  private readonly transects = new Map<string, TransectCard>();
  /** The sea states that the transects were last fetched for. */
  private transectsOf = '';

  async refresh(sensors: readonly SensorSummary[], alerts: readonly ShownAlert[], now: number): Promise<void> {
    find(this.element, '#empty').hidden = sensors.length > 0;
    showAlerts(find(this.element, '.alerts'), alerts);
    showMap(find(this.element, '.map'), sensors, now);
    await Promise.all(sensors.map((summary, i) => this.tileOf(summary.sensor, i).refresh(summary, now)));
    await this.refreshTransects(sensors);
  }

  advance(milliseconds: number): void {
    for (const tile of this.tiles.values()) tile.advance(milliseconds);
  }

  private async refreshTransects(sensors: readonly SensorSummary[]): Promise<void> {
    const states = sensors.flatMap(({ seaState }) => (seaState?.lineDistance === undefined ? [] : seaState.id)).join();
    if (states === this.transectsOf) return;
    for (const transect of await getJson<NamedTransect[]>('transects')) {
      const card = this.transects.get(transect.array) ?? new TransectCard();
      if (!card.element.isConnected) find(this.element, '.transects').append(card.element);
      this.transects.set(transect.array, card);
      card.show(transect);
    }
    this.transectsOf = states;
  }

  private tileOf(sensor: string, place: number): Tile {
    const known = this.tiles.get(sensor);
    if (known) return known;
    const tile = new Tile(sensor);
    const list = find(this.element, '.tiles');
    list.insertBefore(tile.element, list.children.item(place));
    this.tiles.set(sensor, tile);
    return tile;
  }
}
