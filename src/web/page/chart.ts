import type UPlot from 'uplot';
import type { Line, Sample } from './playback.ts';

/** Loaded by its own script tag. */
declare const uPlot: typeof UPlot;

const HEIGHT = 190;
const LINES: readonly Line[] = ['steady', 'irregular', 'linear', 'suspect'];
/** A step this many times the one before is a gap in the record, and no line is drawn across it. */
const GAP_IN_STEPS = 10;

function colour(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** η against time, coloured by method. */
export class SurfaceChart {
  private readonly plot: UPlot;
  private shownUntil = Number.NaN;

  constructor(container: HTMLElement) {
    const axis = { stroke: colour('muted'), grid: { stroke: colour('grid'), width: 1 }, ticks: { show: false } };
    const options: UPlot.Options = {
      width: container.clientWidth,
      height: HEIGHT,
      ms: 1,
      pxAlign: false,
      legend: { show: false },
      cursor: { show: false },
      // The range is set for all that is held, so that it does not jump as each crest scrolls in.
      scales: { y: { auto: false } },
      axes: [
        {
          ...axis,
          size: 30,
          space: 110,
          values: (_, times) => times.map((time) => new Date(time).toLocaleTimeString()),
        },
        { ...axis, label: 'η (m)', labelSize: 18, size: 56 },
      ],
      series: [{}, ...LINES.map((line) => ({ stroke: colour(line), width: 2, points: { show: false } }))],
    };
    this.plot = new uPlot(options, [[], ...LINES.map(() => [])], container);
    new ResizeObserver(() => this.plot.setSize({ width: container.clientWidth, height: HEIGHT })).observe(container);
  }

  setSamples(samples: readonly Sample[]): void {
    const times = samples.map(({ time }) => time);
    const followsGap = (i: number): boolean => times[i] - times[i - 1] > GAP_IN_STEPS * (times[i - 1] - times[i - 2]);
    // Each line takes in the first sample of the next, so that they meet.
    const lines = LINES.map((line) =>
      samples.map((sample, i) =>
        (sample.line === line || samples[i - 1]?.line === line) && !followsGap(i) ? sample.eta : null,
      ),
    );
    this.plot.setData([times, ...lines], false);

    const lowest = samples.reduce((least, { eta }) => Math.min(least, eta), 0);
    const highest = samples.reduce((greatest, { eta }) => Math.max(greatest, eta), 0);
    const [min, max] = uPlot.rangeNum(lowest, highest, 0.1, true);
    this.plot.setScale('y', { min: min ?? lowest, max: max ?? highest });
    this.shownUntil = Number.NaN;
  }

  show(until: number, span: number): void {
    if (until === this.shownUntil) return;
    this.shownUntil = until;
    this.plot.setScale('x', { min: until - span, max: until });
  }
}
