import type { SurfaceRecord } from '../../records/results.ts';
import type { SensorSummary } from '../../records/summary.ts';
import { SurfaceChart } from './chart.ts';
import { Playback } from './playback.ts';

export function find<Found extends Element = HTMLElement>(root: ParentNode, selector: string): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

function measure(value: number | null | undefined, digits: number, unit: string): string {
  return typeof value === 'number'
    ? `${value < 10 ** digits ? value.toPrecision(digits) : Math.round(value)} ${unit}`
    : '–';
}

/** One sensor: its surface, and the figures of its latest wave. */
export class SensorCard {
  private readonly element: HTMLElement;
  private readonly chart: SurfaceChart;
  private readonly playback = new Playback();

  constructor(sensor: string, parent: HTMLElement) {
    const { content } = find<HTMLTemplateElement>(document, '#card');
    this.element = parent.appendChild(find(document.importNode(content, true), 'section'));
    find(this.element, 'h2').textContent = sensor;
    const chart = find(this.element, '.chart');
    chart.ariaLabel = `The surface at ${sensor}`;
    this.chart = new SurfaceChart(chart);
  }

  get newest(): number {
    return this.playback.newest;
  }

  update({ silent, status, segment }: SensorSummary, surface: readonly SurfaceRecord[]): void {
    this.playback.add(surface);
    if (surface.length > 0) this.chart.setSamples(this.playback.samples);

    const outcome = segment?.converged ? (segment.steady ? 'steady' : 'not steady') : `unsolved (${segment?.reason})`;
    const figures = {
      status: status && status.state !== 'ok' ? status.message : this.status(silent),
      wave: segment ? `${segment.kind}, ${outcome}` : 'none yet',
      bernoulli: measure(segment?.bernoulliSurface, 4, 'm²/s²'),
      height: measure(segment?.height, 3, 'm'),
      period: measure(segment?.period, 3, 's'),
      depth: measure(segment?.depth, 3, 'm'),
      misfit: measure(segment?.misfit && 100 * segment.misfit, 2, '%'),
    };
    for (const [name, text] of Object.entries(figures)) find(this.element, `[data-figure=${name}]`).textContent = text;
  }

  advance(milliseconds: number): void {
    if (this.playback.samples.length === 0) return;
    this.playback.advance(milliseconds);
    this.chart.show(this.playback.playhead, this.playback.span);
  }

  private status(silent: boolean): string {
    if (this.newest === 0)
      return silent ? 'silent, with no usable readings: see the log' : 'gathering its first minute';
    return `${silent ? 'silent' : 'receiving'}; surface known to ${new Date(this.newest).toLocaleString()}`;
  }
}
