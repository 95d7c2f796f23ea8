import type UPlot from 'uplot';

/** Loaded by its own script tag. */
declare const uPlot: typeof UPlot;

export function colour(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function axis(options: UPlot.Axis = {}): UPlot.Axis {
  const look = { stroke: colour('muted'), grid: { stroke: colour('grid'), width: 1 }, ticks: { show: false } };
  return { ...look, labelSize: 18, labelFont: '12px system-ui', ...options };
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
  const fixed = { ms: 1, pxAlign: false, legend: { show: false }, cursor: { show: false } } as const;
  const plot = new uPlot(
    { ...size(), ...fixed, ...options },
    [[], ...options.series.slice(1).map(() => [])],
    container,
  );
  new ResizeObserver(() => container.clientWidth > 0 && plot.setSize(size())).observe(container);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw());
  return plot;
}
