import { utcDay, utcMinute, utcMonth, utcTicks } from 'd3-time';
import { type Axes, rangeOf, type Tick } from '../../figures/svg.ts';

/** About so many dates fit across a figure. */
const DATE_TICKS = 6;
/** For a recording without dates: the largest unit of which it has at least three. */
const TIME_UNITS = [
  { name: 'days', length: 86_400_000 },
  { name: 'hours', length: 3_600_000 },
  { name: 'minutes', length: 60_000 },
  { name: 'seconds', length: 1000 },
];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** The horizontal axis of the charts against time: dates in UTC, or else the recording's own time. */
export class TimeAxis {
  readonly axes: Pick<Axes, 'x' | 'xLabel' | 'xTicks'>;
  /** In ms: what one unit of the axis stands for. */
  private readonly unit: number;

  constructor(first: number, last: number, dated: boolean) {
    const { name, length } =
      TIME_UNITS.find((unit) => last - first >= 3 * unit.length) ?? TIME_UNITS[TIME_UNITS.length - 1];
    this.unit = dated ? 1 : length;
    const x = rangeOf([this.of(first), this.of(last)], 0.01);
    this.axes =
      dated && first <= last
        ? { x, xLabel: `Time (UTC), ${daysText(first, last)}`, xTicks: dateTicks(...x) }
        : { x, xLabel: `Time (${name})` };
  }

  of(time: number): number {
    return time / this.unit;
  }
}

function dayText(date: Date): string {
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

function daysText(first: number, last: number): string {
  const days = [first, last].map((time) => new Date(time)).map((date) => `${dayText(date)} ${date.getUTCFullYear()}`);
  return [...new Set(days)].join(' to ');
}

function dateTicks(from: number, to: number): Tick[] {
  const dates = utcTicks(new Date(from), new Date(to), DATE_TICKS);
  const areMonths = dates.length > 1 && dates.every((date) => utcMonth(date).getTime() === date.getTime());
  const areMinutes = dates.every((date) => utcMinute(date).getTime() === date.getTime());
  const labelOf = (date: Date): string => {
    if (areMonths) return `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
    if (utcDay(date).getTime() === date.getTime()) return dayText(date);
    return date.toISOString().slice(11, areMinutes ? 16 : 19);
  };
  return dates.map((date) => ({ value: date.getTime(), label: labelOf(date) }));
}
