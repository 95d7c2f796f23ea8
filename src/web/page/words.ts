// Figures and times as text, in the viewer's units and zone.
import { timeZone, units } from './preferences.ts';

const COMPASS = ['N', 'NNE', 'NE', 'ENE', 'E', 'ESE', 'SE', 'SSE', 'S', 'SSW', 'SW', 'WSW', 'W', 'WNW', 'NW', 'NNW'];
const FOOT = 0.3048;
/** A span is told in the largest unit of which it has at least two. */
const DURATIONS = [
  { name: 'days', length: 86_400_000 },
  { name: 'h', length: 3_600_000 },
  { name: 'min', length: 60_000 },
];

/** The viewer's unit of length, in metres. */
export const LENGTH_UNIT = units === 'ft' ? FOOT : 1;

type Figure = number | null | undefined;

const formatOf = (options: Intl.DateTimeFormatOptions, locale?: string): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(locale, { timeZone, ...options });
const FORMATS = {
  time: formatOf({ timeStyle: 'medium' }),
  minute: formatOf({ timeStyle: 'short' }),
  day: formatOf({ dateStyle: 'medium' }),
  date: formatOf({ day: 'numeric', month: 'short' }),
  month: formatOf({ month: 'short', year: 'numeric' }),
  whole: formatOf({ dateStyle: 'medium', timeStyle: 'medium' }),
  clock: formatOf({ timeStyle: 'long' }),
  // Sweden writes dates as ISO 8601 does.
  iso: formatOf({ dateStyle: 'short', timeStyle: 'medium' }, 'sv-SE'),
};

export function measure(value: Figure, digits: number, unit: string): string {
  if (typeof value !== 'number') return '–';
  return `${Math.abs(value) < 10 ** digits ? value.toPrecision(digits) : Math.round(value)} ${unit}`;
}

export function inUnits(metres: Figure): number | null {
  return typeof metres === 'number' ? metres / LENGTH_UNIT : null;
}

export function length(metres: Figure): string {
  return measure(inUnits(metres), 3, units);
}

/** A level may be near nought, where significant digits would show noise. */
export function level(metres: Figure): string {
  if (typeof metres !== 'number') return '–';
  return `${(metres / LENGTH_UNIT).toFixed(2).replace(/^-(?=0\.00$)/, '')} ${units}`;
}

export function speed(metresPerSecond: Figure, digits = 3): string {
  return measure(inUnits(metresPerSecond), digits, `${units}/s`);
}

export function bearing(degrees: Figure): string {
  return typeof degrees === 'number' ? `${COMPASS[Math.round(degrees / 22.5) % 16]} ${Math.round(degrees)}°` : '–';
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function timeOfDay(time: number, detail: 'time' | 'minute' | 'clock' = 'time'): string {
  return FORMATS[detail].format(time);
}

export function dayOf(time: number, detail: 'date' | 'month'): string {
  return FORMATS[detail].format(time);
}

/** With the date, unless it is today's. */
export function when(time: number): string {
  const isToday = FORMATS.day.format(time) === FORMATS.day.format(Date.now());
  return FORMATS[isToday ? 'time' : 'whole'].format(time);
}

export function duration(milliseconds: number): string {
  const { name, length } = DURATIONS.find((unit) => milliseconds >= 2 * unit.length) ?? { name: 's', length: 1000 };
  return `${Math.round(Math.max(0, milliseconds) / length)} ${name}`;
}

export function ago(time: number, now: number): string {
  return `${duration(now - time)} ago`;
}

/** As a field for a date and a time has it, in the viewer's zone. */
export function toFieldValue(time: number): string {
  return FORMATS.iso.format(time).replace(' ', 'T');
}

export function fromFieldValue(value: string): number {
  const asUtc = Date.parse(`${value}Z`);
  const offsetAt = (time: number): number => Date.parse(`${toFieldValue(time)}Z`) - time;
  // The zone's offset may differ between the two times, on the day that summer time begins or ends.
  return asUtc - offsetAt(asUtc - offsetAt(asUtc));
}
