// What RBR's formats share. A logger measures the absolute pressure, and derives the rest with a fixed air pressure.
import { median } from 'd3-array';
import { airPressureFrom } from '../../../model/site.ts';
import type { Unit } from '../../../model/units.ts';
import type { FileOptions, Layout } from '../format.ts';
import { namesAir, referenceIn, unitIn } from '../table/names.ts';
import type { Known } from '../table/notes.ts';
import { numberReader } from '../table/numbers.ts';
import { readTable } from '../table/read-table.ts';
import type { Table } from '../table/table.ts';

const MEASURED = /\(absolute\b/;
const SEA_PRESSURE = /sea pressure/i;

/** A channel's name with its unit. Plain "Pressure" is absolute. */
export function channelName(name: string, unit: string | undefined): string {
  const isMeasured = /^(pres|pressure)\b/i.test(name) && !referenceIn(name) && !namesAir(name);
  const facts = [isMeasured && 'absolute', unit].filter(Boolean);
  return facts.length > 0 ? `${name} (${facts.join(', ')})` : name;
}

/** The usual difference between the measured pressure and the sea pressure, in their unit. */
export function airBetween(table: Table, options: FileOptions): number | undefined {
  const columns = [MEASURED, SEA_PRESSURE].map((form) => table.names?.findIndex((name) => form.test(name)) ?? -1);
  if (columns.includes(-1)) return undefined;
  const [measured, derived] = columns.map((index) => {
    const read = numberReader(table, index, options);
    return table.sample.map((cells) => read(cells[index] ?? '') ?? Number.NaN);
  });
  return median(measured, (value, i) => value - derived[i]);
}

/** Reads the measured pressure. The air that the logger was set to serves where the user gives no barometer. */
export function readRbrTable(table: Table, options: FileOptions, known: Known): Promise<Layout> {
  const unit = options.unit ?? measuredUnit(table);
  const air = unit && airPressureFrom(airBetween(table, options) ?? Number.NaN, unit);
  return readTable(table, options, {
    ...known,
    airPressure: air ? Math.round(air) : known.airPressure,
    isDerived: (name) => /sea pressure|depth/i.test(name),
  });
}

function measuredUnit({ names }: Table): Unit | undefined {
  const name = names?.find((one) => MEASURED.test(one));
  return name === undefined ? undefined : unitIn(/\(absolute(.*)/.exec(name)?.[1] ?? '');
}
