import { InputError } from '../../records/errors.ts';
import type { Reference } from '../../records/readings.ts';
import { isPressureUnit, UNITS, type Unit, unitNamed } from '../../records/units.ts';
import type { Table } from './table.ts';

const TIME_WORDS = new Set(['time', 'timestamp', 'datetime', 'date', 't', 'epoch', 'unix', 'elapsed', 'seconds']);
const PRESSURE_WORD = /^(p|pres|press|\w*pressure)$/;
const HEAD_WORDS = new Set(['depth', 'head', 'level']);
/** Words that may end a column's name without being its unit. */
const PLAIN_WORDS = new Set(['gauge', 'abs', 'absolute', 'value', 'water', 'sea', 'bed', 'bottom', 'raw']);
const UNIT_ALIASES: ReadonlyMap<string, Unit> = new Map([
  ['millibar', 'mbar'],
  ['mb', 'mbar'],
  ['decibar', 'dbar'],
  ['psia', 'psi'],
  ['psig', 'psi'],
]);
const MS_PER_TIME_UNIT: ReadonlyMap<string, number> = new Map([
  ['ms', 1],
  ['min', 60_000],
  ['minutes', 60_000],
  ['h', 3_600_000],
  ['hours', 3_600_000],
]);

export interface PressureColumn {
  readonly index: number;
  readonly name: string;
}

/** The lower-case words of a name such as `swPressure.mbar` or `Pressure (kPa)`. */
function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z][a-z]{2})/g, '$1 $2');
  // A prefix stays with its unit: "k Pa" must not pass for Pa.
  const joined = spaced.toLowerCase().replace(/(?<![a-z])([khmd])[ _.-]*(pa|bar)(?![a-z])/, '$1$2');
  return joined.match(/[a-z]+/g) ?? [];
}

/** The column of times, or a column of dates and one of times of day. None if the file has no times. */
export function timeColumns({ names, width }: Table): number[] {
  if (!names) return width > 1 ? [0] : [];
  const words = names.map(wordsOf);
  const date = words.findIndex((name) => name.includes('date') && !name.includes('time'));
  const time = words.findIndex((name) => name.includes('time') && !name.includes('date'));
  if (date >= 0 && time >= 0) return [date, time];

  // A lone "T" beside a time is a temperature.
  const candidates = [...words.keys()].filter((i) => words[i].some((word) => TIME_WORDS.has(word)));
  const best = candidates.find((i) => words[i][0] !== 't') ?? candidates.at(0);
  return best === undefined ? [] : [best];
}

/** Milliseconds in one unit of a column of elapsed time. Seconds, unless its name says otherwise. */
export function timeUnitIn(name: string): number {
  return MS_PER_TIME_UNIT.get(wordsOf(name).at(-1) ?? '') ?? 1000;
}

export function pressureColumn(table: Table, times: readonly number[], wanted: string | undefined): PressureColumn {
  const columns = Array.from({ length: table.width }, (_, index) => ({ index, name: table.names?.[index] ?? '' }));
  const listed = (some: readonly PressureColumn[]): string =>
    some.map(({ name, index }) => name || index + 1).join(', ');

  if (wanted !== undefined) {
    const named =
      columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? columns[Number(wanted) - 1];
    if (!named) throw new InputError(`it has no column "${wanted}". Its columns are ${listed(columns)}`);
    return named;
  }

  const others = columns.filter(({ index }) => !times.includes(index));
  const pressures = others.filter(({ name }) => wordsOf(name).some(isPressureWord));
  const heads = others.filter(({ name }) => wordsOf(name).some((word) => HEAD_WORDS.has(word)));
  const candidates = [pressures, heads, others].find((some) => some.length > 0);
  if (!candidates) throw new InputError('it has no column of pressures');
  if (candidates.length > 1) {
    throw new InputError(`several columns could be the pressure: ${listed(candidates)}. Choose one with --column`);
  }
  return candidates[0];
}

function isPressureWord(word: string): boolean {
  const unit = unitOfWord(word);
  return PRESSURE_WORD.test(word) || (unit !== undefined && isPressureUnit(unit));
}

function unitOfWord(word: string): Unit | undefined {
  return unitNamed(word) ?? UNIT_ALIASES.get(word);
}

/** The unit in a column's name, if it has one. A name that seems to end in an unknown unit is refused. */
export function unitIn(name: string): Unit | undefined {
  const last = wordsOf(name).findLast((word) => !PLAIN_WORDS.has(word));
  if (last === undefined || PRESSURE_WORD.test(last) || HEAD_WORDS.has(last)) return undefined;

  // "Pressure at 5 m" gives where the sensor is, and not its unit.
  const unit = /\d\s*(m|cm|mm|ft)\W*$/i.test(name) ? undefined : unitOfWord(last);
  if (!unit)
    throw new InputError(`the column "${name}" names no unit that is known. Give --unit (${UNITS.join(', ')})`);
  return unit;
}

export function referenceIn(name: string): Reference | undefined {
  const words = wordsOf(name);
  if (words.some((word) => /^(abs|absolute|abspressure|psia)$/.test(word))) return 'absolute';
  if (words.some((word) => /^(gauge|gage|psig|depth)$/.test(word))) return 'gauge';
  return undefined;
}
