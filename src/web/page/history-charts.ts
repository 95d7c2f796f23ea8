// Charts over hours to a year, with the rules' thresholds drawn on them.
import type UPlot from 'uplot';
import type { HeightsPoint, LevelPoint, ShownRule } from '../../model/api.ts';
import { axis, colour, FROM_ZERO, line, newPlot, Thresholds, timeAxis } from './plot.ts';
import { units } from './preferences.ts';
import { inUnits } from './words.ts';

/** A step this many times the usual one is a gap, and no line is drawn across it. */
const GAP_IN_STEPS = 3;

export interface TimeSpan {
  readonly from: number;
  readonly to: number;
}

/** A line whose lone points are dots, as they would otherwise not be seen. */
function dottedWhereAlone(name: string, options: UPlot.Series = {}): UPlot.Series {
  const filter: UPlot.Series.Points.Filter = ({ data }, series) => {
    const isKnown = (i: number): boolean => typeof data[series][i] === 'number';
    return Array.from(data[0], (_, i) => i).filter((i) => isKnown(i) && !isKnown(i - 1) && !isKnown(i + 1));
  };
  return line(name, { points: { show: false, size: 7, fill: colour(name), filter }, ...options });
}

/** The points as columns, with an empty one in each gap. */
function columnsOf<Point extends { time: number }>(
  points: readonly Point[],
  figuresOf: readonly ((point: Point) => number | null)[],
): UPlot.AlignedData {
  const steps = points.slice(1).map(({ time }, i) => time - points[i].time);
  const usual = steps.toSorted((a, b) => a - b)[Math.floor((steps.length - 1) / 2)];
  const rows = points.flatMap((point, i) => {
    const own = { time: point.time, point };
    return steps[i - 1] > GAP_IN_STEPS * usual ? [{ time: point.time - usual, point: undefined }, own] : [own];
  });
  return [
    rows.map(({ time }) => time),
    ...figuresOf.map((figureOf) => rows.map(({ point }) => (point ? figureOf(point) : null))),
  ];
}

/** A click on it opens that time. */
abstract class HistoryChart {
  protected readonly thresholds = new Thresholds();
  private readonly plot: UPlot;

  constructor(
    container: HTMLElement,
    onPick: (time: number) => void,
    options: (thresholds: Thresholds) => Pick<UPlot.Options, 'scales' | 'axes' | 'series'>,
  ) {
    this.plot = newPlot(container, { ...options(this.thresholds), hooks: { draw: [this.thresholds.draw] } });
    this.plot.over.addEventListener('click', ({ offsetX }) => {
      if (this.plot.data[0].length > 0) onPick(this.plot.posToVal(offsetX, 'x'));
    });
  }

  protected draw(data: UPlot.AlignedData, { from, to }: TimeSpan): void {
    // A point at the very end would be cut in half.
    const room = (to - from) / 100;
    this.plot.batch(() => {
      this.plot.setData(data);
      this.plot.setScale('x', { min: from, max: to + room });
    });
  }
}

export class HeightsChart extends HistoryChart {
  constructor(container: HTMLElement, onPick: (time: number) => void) {
    super(container, onPick, (thresholds) => ({
      scales: { y: { range: (_, __, greatest) => thresholds.rangeWith(0, greatest, 0) }, period: FROM_ZERO },
      axes: [
        timeAxis(),
        axis({ label: `Height (${units})`, size: 48 }),
        axis({ label: 'Tp (s)', scale: 'period', side: 1, size: 36, grid: { show: false } }),
      ],
      series: [
        {},
        dottedWhereAlone('steady'),
        dottedWhereAlone('suspect'),
        dottedWhereAlone('muted', { scale: 'period', width: 1.25, dash: [5, 4] }),
      ],
    }));
  }

  show(points: readonly HeightsPoint[], span: TimeSpan, rules: readonly ShownRule[]): void {
    this.thresholds.set(rules, ['hm0', 'waveHeight']);
    this.draw(columnsOf(points, [({ hm0 }) => inUnits(hm0), ({ hmax }) => inUnits(hmax), ({ tp }) => tp]), span);
  }
}

/** The tide: the mean level on the datum, or the mean depth where there is no datum. */
export class LevelChart extends HistoryChart {
  constructor(container: HTMLElement, onPick: (time: number) => void) {
    super(container, onPick, (thresholds) => ({
      scales: { y: { range: (_, least, greatest) => thresholds.rangeWith(least, greatest) } },
      axes: [timeAxis(), axis({ label: units, size: 48 })],
      series: [{}, dottedWhereAlone('suspect', { width: 1 }), dottedWhereAlone('steady')],
    }));
  }

  show(points: readonly LevelPoint[], span: TimeSpan, rules: readonly ShownRule[], hasDatum: boolean): void {
    const meanOf = ({ level, depth }: LevelPoint): number | null => inUnits(hasDatum ? level : depth);
    // A point from before the sensor was given a datum has its highest surface over the bed.
    const highestOf = ({ level, highest }: LevelPoint): number | null =>
      hasDatum === (level !== null) ? inUnits(highest) : null;
    this.thresholds.set(rules, hasDatum ? ['level'] : []);
    this.draw(columnsOf(points, [highestOf, meanOf]), span);
  }
}
