import { FlagNeeded, InputError } from '../../../model/errors.ts';
import type { Reference } from '../../../model/readings.ts';
import { airPressureFrom } from '../../../model/site.ts';
import { asPressureUnit, pascalsPer } from '../../../model/units.ts';
import type { FileOptions } from '../format.ts';
import { namesAir, namesHead, namesPressure, referenceIn, unitIn, wordsOf } from './names.ts';
import { MISSING, numberReader } from './numbers.ts';
import { columnName, mostCells, type Table } from './table.ts';

const NOT_A_VALUE =
  /^(part|partial|temp|temperature|qc|flag|quality|std|stdev|error|min|max|minimum|maximum|tendency)$/;
const OF_A_CURRENT = /^(current|velocity|speed|u)$/;
/** In Pa: what rounding may leave between two columns of one pressure. It is 2 mm of water. */
const AGREEMENT = 20;
/** Numbers with no unit may be decibars, and so must agree to this share of their size. */
const UNITLESS_AGREEMENT = 2e-4;

export interface ValueColumn {
  readonly index: number;
  readonly reference: Reference | undefined;
}

/** The column to read, of those that are not `taken`. Throws an InputError that lists them if it cannot tell. */
export async function valueColumn(
  table: Table,
  taken: readonly number[],
  options: FileOptions,
  isDerived?: (name: string) => boolean,
): Promise<ValueColumn> {
  const all = Array.from({ length: table.width }, (_, index) => index);
  const listed = (some: readonly number[]): string => some.map((index) => columnName(table, index)).join(', ');
  const described = (index: number): ValueColumn => ({ index, reference: referenceIn(table.names?.[index] ?? '') });

  if (options.column !== undefined) {
    const index = columnCalled(options.column, table.names ?? []) ?? all[Number(options.column) - 1];
    if (index === undefined)
      throw new InputError(`it has no column "${options.column}". Its columns are ${listed(all)}`);
    return described(index);
  }

  const others = all.filter((index) => !taken.includes(index));
  const measured = others.filter((index) => !isDerived?.(table.names?.[index] ?? ''));
  const hasMeasured = measured.some((index) => namesPressure(table.names?.[index] ?? ''));
  const candidates = likeliest(table, hasMeasured ? measured : others, options).map(described);
  if (candidates.length === 0) throw new InputError(`it has no column of pressures. Its columns are ${listed(all)}`);
  const chosen = candidates.length === 1 ? candidates[0] : await ifAllAgree(table, candidates, options);
  if (chosen) return chosen;
  const names = listed(candidates.map(({ index }) => index));
  throw new FlagNeeded(
    `several columns could be the ${options.quantity ?? 'pressure'}: ${names}. Choose one with --column`,
  );
}

/** A name may be given without the unit or the group that a second row of the header adds to it. */
function columnCalled(wanted: string, names: readonly string[]): number | undefined {
  const [target, ...lower] = [wanted, ...names].map((name) => name.toLowerCase());
  const partly = [...lower.keys()].filter((i) => lower[i].startsWith(`${target} `) || lower[i].endsWith(` ${target}`));
  if (lower.includes(target)) return lower.indexOf(target);
  return partly.length === 1 ? partly[0] : undefined;
}

function has(name: string, word: RegExp): boolean {
  return wordsOf(name).some((one) => word.test(one));
}

function isOfAir(name: string): boolean {
  return namesAir(name) && !has(name, NOT_A_VALUE);
}

/** The name of the file's own barometer, if one column beside the water's is named for that and has such values. */
export function airColumn(table: Table, water: number, options: FileOptions): string | undefined {
  const found = (table.names ?? []).filter((name, index) => {
    if (index === water || !isOfAir(name) || !(namesPressure(name) || /baro/i.test(name))) return false;
    // A barometer that is read seldom may have no value in the sample.
    const read = numberReader(table, index, options);
    const values = table.sample.flatMap((cells) => read(cells[index] ?? '') ?? []);
    return values.length === 0 || values.some((value) => value > 0);
  });
  return found.length === 1 ? found[0] : undefined;
}

function likeliest(table: Table, columns: readonly number[], { quantity }: FileOptions): readonly number[] {
  const named = (test: (name: string) => boolean): number[] => columns.filter((i) => test(table.names?.[i] ?? ''));
  const isOfWater = (name: string): boolean => !namesAir(name) && !has(name, NOT_A_VALUE);
  const numeric = columns.filter((i) => mostCells(table, i, (cell) => /^\W*\d/.test(cell) || MISSING.test(cell)));

  const pressures = [named((name) => namesPressure(name) && isOfWater(name)), named(namesHead)];
  const byPreference = {
    pressure: pressures,
    barometer: [named((name) => isOfAir(name) && namesPressure(name)), named(isOfAir), ...pressures],
    current: [named((name) => has(name, OF_A_CURRENT))],
  }[quantity ?? 'pressure'];
  const unnamed = numeric.filter((i) => !has(table.names?.[i] ?? '', NOT_A_VALUE));
  return [...byPreference, unnamed].find((some) => some.length > 0) ?? [];
}

/** One of the columns, if they are one pressure all through the file: in other units, or with and without the air. */
async function ifAllAgree(
  table: Table,
  columns: readonly ValueColumn[],
  options: FileOptions,
): Promise<ValueColumn | undefined> {
  const names = columns.map(({ index }) => table.names?.[index] ?? '');
  if (options.unit || options.quantity || !names.every(namesPressure)) return undefined;
  const readers = columns.map(({ index }, i) => {
    const read = numberReader(table, index, options);
    const scale = pascalsPer(asPressureUnit(unitIn(names[i]) ?? 'Pa'));
    return (cells: readonly string[]): number => scale * (read(cells[index] ?? '') ?? Number.NaN);
  });

  // Beside a gauge pressure, one that has no label may prove to be the absolute one.
  const labelled = columns.findIndex(({ reference }) => reference === 'absolute');
  const hasGauge = columns.some(({ reference }) => reference === 'gauge');
  const base =
    labelled >= 0
      ? labelled
      : Math.max(
          0,
          columns.findIndex(({ reference }) => reference !== 'gauge'),
        );
  const mayBeAbsolute = labelled >= 0 || (hasGauge && columns[base].reference === undefined);
  const areUnitless = names.every((name) => unitIn(name) === undefined);
  const differences = columns.map(() => Number.NaN);
  for await (const rows of table.rows()) {
    for (const { cells } of rows) {
      for (const [i, read] of readers.entries()) {
        const difference = readers[base](cells) - read(cells);
        if (Number.isNaN(difference)) continue;
        const isAir = mayBeAbsolute && airPressureFrom(difference, 'Pa') > 0;
        const share = areUnitless ? UNITLESS_AGREEMENT * Math.abs(read(cells)) : Infinity;
        if (Math.abs(isAir ? difference - differences[i] : difference) > Math.min(AGREEMENT, share)) return undefined;
        differences[i] = difference;
      }
    }
  }
  if (differences.some(Number.isNaN)) return undefined;

  const gauge = differences.findIndex((difference) => difference > AGREEMENT);
  if (gauge < 0) return columns[base];
  const wantsAbsolute = (options.reference ?? (options.hasBarometer && 'absolute')) === 'absolute';
  return wantsAbsolute ? { ...columns[base], reference: 'absolute' } : { ...columns[gauge], reference: 'gauge' };
}
