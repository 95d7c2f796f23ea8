import type UPlot from 'uplot';
import type { Line, Sample } from './playback.ts';
import { axis, colour, line, newPlot, Thresholds, timeAxis } from './plot.ts';
import { units } from './preferences.ts';
import { inUnits } from './words.ts';

const LINES: readonly Line[] = ['steady', 'irregular', 'local', 'linear', 'suspect', 'preview', 'forecast'];
/** What is not final is never a solid line. */
const DASHES: Partial<Record<Line, number[]>> = { preview: [3, 3], forecast: [9, 5] };
/** A step this many times the one before is a gap in the record, and no line is drawn across it. */
const GAP_IN_STEPS = 10;
/** In metres: the least that is shown above and below the level, so that noise does not pass for waves. */
const LEAST_RANGE = 0.02;

/** η against time, coloured by method, over the hydrostatic reading. A small one has neither that nor axes. */
export class SurfaceChart {
  /** Times to draw a line at: one that was asked for, and the present, where the chart goes beyond that. */
  mark: number | undefined;
  present: number | undefined;
  readonly thresholds = new Thresholds();
  private readonly plot: UPlot;
  private shownUntil = Number.NaN;

  constructor(container: HTMLElement, size: 'small' | 'large') {
    const show = size === 'large';
    this.plot = newPlot(container, {
      // The range is set for all that is held, so that it does not jump as each crest scrolls in.
      scales: { y: { auto: false } },
      axes: [timeAxis({ show, space: 110 }), axis({ show, label: `η (${units})`, size: 48 })],
      series: [
        {},
        line('muted', { show, width: 1.25, dash: [5, 4] }),
        ...LINES.map((name) => line(name, { dash: DASHES[name] })),
      ],
      hooks: {
        drawAxes: [(plot) => drawMark(plot, this.mark, 'bad'), (plot) => drawMark(plot, this.present, 'muted')],
        draw: [this.thresholds.draw],
      },
    });
  }

  setSamples(samples: readonly Sample[]): void {
    const times = samples.map(({ time }) => time);
    const followsGap = (i: number): boolean => times[i] - times[i - 1] > GAP_IN_STEPS * (times[i - 1] - times[i - 2]);
    // Each line takes in the first sample of the next, so that they meet.
    const lines = LINES.map((name) =>
      samples.map((sample, i) =>
        (sample.line === name || samples[i - 1]?.line === name) && !followsGap(i) ? inUnits(sample.eta) : null,
      ),
    );
    this.plot.setData(
      [times, samples.map(({ hydrostatic }, i) => (followsGap(i) ? null : inUnits(hydrostatic))), ...lines],
      false,
    );

    const lowest = samples.reduce((least, { eta }) => Math.min(least, eta ?? 0), -LEAST_RANGE);
    const highest = samples.reduce((greatest, { eta }) => Math.max(greatest, eta ?? 0), LEAST_RANGE);
    const [min, max] = this.thresholds.rangeWith(inUnits(lowest), inUnits(highest));
    this.plot.setScale('y', { min, max });
    this.shownUntil = Number.NaN;
  }

  show(until: number, span: number): void {
    if (until === this.shownUntil) return;
    this.shownUntil = until;
    this.plot.setScale('x', { min: until - span, max: until });
  }
}

function drawMark(plot: UPlot, time: number | undefined, colourName: string): void {
  if (time === undefined) return;
  const width = 2 * devicePixelRatio;
  plot.ctx.fillStyle = colour(colourName)();
  plot.ctx.fillRect(plot.valToPos(time, 'x', true) - width / 2, plot.bbox.top, width, plot.bbox.height);
}
