import { InputError } from '../../records/errors.ts';
import { AIR_PRESSURE_RANGE, type Barometer } from '../../records/site.ts';
import { isPressureUnit, pascalsPer, type Unit, unitNamed } from '../../records/units.ts';
import { parseDecimal } from '../numbers.ts';
import { Recording } from './recording.ts';

/** The air changes by about a millibar, a centimetre of water, in an hour. Its last value holds that long, in ms. */
const MAX_HOLD = 3_600_000;

/** Reads a fixed pressure such as `101325` or `1013.2hPa`, or else a file of them. */
export async function openBarometer(source: string, timeZone: string | undefined): Promise<Barometer> {
  const [, number = '', suffix = ''] = /^([\d.]+) *([a-z]*)$/i.exec(source) ?? [];
  const value = parseDecimal(number);
  if (value === undefined) return readBarometer(source, timeZone);

  const pascals = toPascals(value, unitNamed(suffix || 'Pa'), source);
  return () => pascals;
}

function toPascals(value: number, unit: Unit | undefined, source: string): number {
  const pascals = unit && isPressureUnit(unit) ? value * pascalsPer(unit) : Number.NaN;
  if (pascals >= AIR_PRESSURE_RANGE.least && pascals <= AIR_PRESSURE_RANGE.greatest) return pascals;
  throw new InputError(
    `The barometer ${source} gives ${value} ${unit ?? 'in an unknown unit'}, which is no air pressure. ` +
      'Name its unit, as in 1013.2hPa, or in a column called pressure_hPa.',
  );
}

async function readBarometer(path: string, timeZone: string | undefined): Promise<Barometer> {
  const recording = await Recording.open([path], { timeZone });
  const points: { time: number; pascals: number }[] = [];
  for await (const { readings, unreadable } of recording.read()) {
    if (unreadable.length > 0) throw new InputError(`Cannot read the barometer ${unreadable[0]}.`);
    for (const [i, value] of readings.pressure.entries()) {
      if (Number.isNaN(value)) continue;
      points.push({ time: readings.time[i], pascals: toPascals(value, readings.unit ?? 'Pa', path) });
    }
  }
  if (points.length === 0) throw new InputError(`The barometer ${path} has no values.`);
  points.sort((a, b) => a.time - b.time);

  // Readings come nearly in order, so the search goes on from where it last stood.
  let next = 0;
  return (time) => {
    while (next > 0 && points[next - 1].time > time) next--;
    while (next < points.length && points[next].time <= time) next++;
    const [before, after] = [points[next - 1], points[next]];
    if (before && after) {
      return before.pascals + ((after.pascals - before.pascals) * (time - before.time)) / (after.time - before.time);
    }
    const nearest = before ?? after;
    return Math.abs(time - nearest.time) <= MAX_HOLD ? nearest.pascals : Number.NaN;
  };
}
