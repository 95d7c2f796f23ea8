import { ticks } from 'd3-array';

export const COLOURS = {
  ink: '#16262f',
  muted: '#566974',
  grid: '#e3e9ed',
  line: '#0b6fa4',
  water: '#dcecf5',
  accent: '#c2571a',
};

export const FIGURE_WIDTH = 760;
const MARGIN = { left: 70, right: 20, top: 34, bottom: 46 };
export const PLOT_WIDTH = FIGURE_WIDTH - MARGIN.left - MARGIN.right;
/** About one tick in this many pixels. */
const TICK_SPACING = { x: 90, y: 50 };

export type Range = readonly [number, number];
type Attributes = Readonly<Record<string, string | number>>;

export function escapeText(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(name: string, attributes: Attributes, content = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? pixels(value) : escapeText(value)}"`,
  );
  return `<${name}${written.join('')}>${content}</${name}>`;
}

export function text(content: string, attributes: Attributes): string {
  return element('text', { fill: COLOURS.muted, ...attributes }, escapeText(content));
}

export function pixels(value: number): number {
  return Math.round(10 * value) / 10;
}

export function rounded(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits))).replace('-', '−');
}

/** The range of the values, with a little room at each end. */
export function rangeOf(values: Iterable<number>, room = 0.08): Range {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
  if (!(greatest > least)) return Number.isFinite(least) ? [least - 1, least + 1] : [0, 1];
  return [least - room * (greatest - least), greatest + room * (greatest - least)];
}

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Axes {
  readonly title: string;
  readonly x: Range;
  readonly y: Range;
  readonly xLabel: string;
  readonly yLabel: string;
  /** In place of round numbers. */
  readonly xTicks?: readonly Tick[];
  /** Of the plotting area, in pixels. */
  readonly height: number;
}

/** One set of axes, and what is drawn in them. */
export class Panel {
  private readonly marks: string[] = [];

  constructor(readonly axes: Axes) {}

  get outerHeight(): number {
    return MARGIN.top + this.axes.height + MARGIN.bottom;
  }

  left(x: number): number {
    const [from, to] = this.axes.x;
    return (PLOT_WIDTH * (x - from)) / (to - from);
  }

  top(y: number): number {
    const [from, to] = this.axes.y;
    return (this.axes.height * (to - y)) / (to - from);
  }

  /** Path data through the points. A NaN lifts the pen. */
  path(x: readonly number[], y: readonly number[]): string {
    const steps = x.map((at, i) => {
      if (Number.isNaN(y[i])) return '';
      return `${i === 0 || Number.isNaN(y[i - 1]) ? 'M' : 'L'}${pixels(this.left(at))} ${pixels(this.top(y[i]))}`;
    });
    return steps.join('');
  }

  add(...marks: readonly string[]): this {
    this.marks.push(marks.join(''));
    return this;
  }

  line(x: readonly number[], y: readonly number[], attributes: Attributes = {}): this {
    const stroke = { fill: 'none', stroke: COLOURS.line, 'stroke-width': 2, 'stroke-linejoin': 'round' };
    return this.add(element('path', { d: this.path(x, y), ...stroke, ...attributes }));
  }

  level(y: number): this {
    return this.line(this.axes.x, [y, y], { stroke: COLOURS.muted, 'stroke-width': 1, 'stroke-dasharray': '8 3 2 3' });
  }

  dots(x: readonly number[], y: readonly number[], attributes: Attributes): this {
    const circles = x.map((at, i) => element('circle', { cx: this.left(at), cy: this.top(y[i]), r: 2.2 }));
    return this.add(element('g', attributes, circles.join('')));
  }

  render(offset: number): string {
    const { title, height, xLabel, yLabel } = this.axes;
    const area = { width: PLOT_WIDTH, height };
    const parts = [
      text(title, { y: -10, fill: COLOURS.ink, 'font-weight': 600 }),
      this.ticks(),
      // A nested svg clips what it holds.
      element('svg', area, this.marks.join('')),
      element('rect', { ...area, fill: 'none', stroke: COLOURS.muted }),
      text(xLabel, { x: PLOT_WIDTH / 2, y: height + 36, 'text-anchor': 'middle' }),
      text(yLabel, { transform: `translate(-52 ${pixels(height / 2)}) rotate(-90)`, 'text-anchor': 'middle' }),
    ];
    return element('g', { transform: `translate(${MARGIN.left} ${pixels(offset + MARGIN.top)})` }, parts.join(''));
  }

  private ticks(): string {
    const { x, y, height } = this.axes;
    const roundNumbers = ticks(...x, PLOT_WIDTH / TICK_SPACING.x).map((value) => ({ value, label: rounded(value, 8) }));
    const across = (this.axes.xTicks ?? roundNumbers).flatMap(({ value, label }) => [
      element('path', { d: this.path([value, value], y), stroke: COLOURS.grid }),
      text(label, { x: this.left(value), y: height + 17, 'text-anchor': 'middle' }),
    ]);
    const up = ticks(...y, height / TICK_SPACING.y).flatMap((value) => [
      element('path', { d: this.path(x, [value, value]), stroke: COLOURS.grid }),
      text(rounded(value, 8), { x: -7, y: this.top(value) + 4, 'text-anchor': 'end' }),
    ]);
    return [...across, ...up].join('');
  }
}

/** Panels one above another, as a whole SVG document. */
export function figure(description: string, panels: readonly Panel[]): string {
  let height = 0;
  const rendered = panels.map((panel) => {
    height += panel.outerHeight;
    return panel.render(height - panel.outerHeight);
  });
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${FIGURE_WIDTH} ${pixels(height)}`,
    width: FIGURE_WIDTH,
    role: 'img',
    'font-family': 'system-ui, sans-serif',
    'font-size': 13,
  };
  const backdrop = element('rect', { width: FIGURE_WIDTH, height, fill: '#fff' });
  return `${element('svg', attributes, element('title', {}, escapeText(description)) + backdrop + rendered.join(''))}\n`;
}
