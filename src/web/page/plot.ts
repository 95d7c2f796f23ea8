import type UPlot from 'uplot';
import type { ShownRule } from '../../model/api.ts';
import { timeZone } from './preferences.ts';
import { dayOf, inUnits, timeOfDay, toFieldValue } from './words.ts';

/** Loaded by its own script tag. */
declare const uPlot: typeof UPlot;

export function colour(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function axis(options: UPlot.Axis = {}): UPlot.Axis {
  const look = { stroke: colour('muted'), grid: { stroke: colour('grid'), width: 1 }, ticks: { show: false } };
  return { ...look, labelSize: 18, labelFont: '12px system-ui', ...options };
}

/** In ms. */
const [MINUTE, MONTH] = [60_000, 28 * 86_400_000];

/** Times of day, with the date in place of each midnight. */
export function timeAxis(options: UPlot.Axis = {}): UPlot.Axis {
  const values: UPlot.Axis.Values = (_, ticks, __, ___, step) =>
    ticks.map((time) => {
      if (step >= MONTH) return dayOf(time, 'month');
      if (step < MINUTE) return timeOfDay(time);
      return toFieldValue(time).endsWith('T00:00:00') ? dayOf(time, 'date') : timeOfDay(time, 'minute');
    });
  return axis({ size: 30, space: 80, values, ...options });
}

export function line(name: string, options: UPlot.Series = {}): UPlot.Series {
  return { stroke: colour(name), width: 2, points: { show: false }, ...options };
}

/** From nought to a little over the greatest value. */
export const FROM_ZERO: UPlot.Scale = { range: (_, __, greatest) => [0, 1.1 * (greatest || 1)] };

/** A plot that fills its container, whose size the style sheet sets, and follows the colour scheme. */
export function newPlot(container: HTMLElement, options: Omit<UPlot.Options, 'width' | 'height'>): UPlot {
  const size = (): { width: number; height: number } => ({
    width: container.clientWidth || 1,
    height: container.clientHeight || 1,
  });
  const tzDate = (time: number): Date => uPlot.tzDate(new Date(time), timeZone);
  const fixed = { ms: 1, tzDate, pxAlign: false, legend: { show: false }, cursor: { show: false } } as const;
  const plot = new uPlot(
    { ...size(), ...fixed, ...options },
    [[], ...options.series.slice(1).map(() => [])],
    container,
  );
  new ResizeObserver(() => container.clientWidth > 0 && plot.setSize(size())).observe(container);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw());
  return plot;
}

/** Rules' thresholds, as named lines across a plot. */
export class Thresholds {
  private lines: readonly { readonly name: string; readonly value: number }[] = [];

  set(rules: readonly ShownRule[], kinds: readonly ShownRule['kind'][]): void {
    const drawn = rules.filter(({ kind }) => kinds.includes(kind));
    this.lines = drawn.map(({ rule, threshold }) => ({ name: rule, value: inUnits(threshold) ?? 0 }));
  }

  /** A range that holds the data and every line, with some room. The data's ends are null where there is none. */
  rangeWith(least: number | null, greatest: number | null, floor = -Infinity): [number, number] {
    const values = [least ?? [], greatest ?? [], ...this.lines.map(({ value }) => value)].flat();
    const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
    const room = (high - low || 1) / 8;
    return [Math.max(floor, low - room), high + room];
  }

  readonly draw = (plot: UPlot): void => {
    const { ctx, bbox } = plot;
    const pixel = devicePixelRatio;
    ctx.save();
    Object.assign(ctx, { font: `${12 * pixel}px system-ui`, textAlign: 'left', textBaseline: 'bottom' });
    ctx.fillStyle = colour('bad')();
    for (const { name, value } of this.lines) {
      const y = plot.valToPos(value, 'y', true);
      if (!(y >= bbox.top && y <= bbox.top + bbox.height)) continue;
      ctx.fillRect(bbox.left, y - pixel / 2, bbox.width, pixel);
      ctx.fillText(name, bbox.left + 4 * pixel, y - 2 * pixel);
    }
    ctx.restore();
  };
}
