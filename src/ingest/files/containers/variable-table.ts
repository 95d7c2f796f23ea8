// Chooses the variables that make a record, and reads them as a table.
import { FlagNeeded, InputError } from '../../../model/errors.ts';
import { UNITS } from '../../../model/units.ts';
import type { FileOptions, Layout } from '../format.ts';
import { namesAir, namesHead, namesPressure, namesTime } from '../table/names.ts';
import type { Known } from '../table/notes.ts';
import { overruled, readTable } from '../table/read-table.ts';
import { ROWS_PER_BATCH, type Row, type Table, tableOf } from '../table/table.ts';
import { datenumScale } from '../table/time-reader.ts';
import { type TimeScale, timeScaleIn, timeUnitIn } from '../table/time-scale.ts';
import { namesVelocity } from '../table/velocity-columns.ts';
import {
  type Attributes,
  hasStrangeUnit,
  labelOf,
  meaningOf,
  numbersOf,
  sizeOf,
  textOf,
  type Variable,
  valuesOf,
} from './variables.ts';

/** A year at 16 Hz. A file can claim any length without storing it. */
const MAX_READINGS = 500_000_000;
/** A matrix with a side this short is a table of columns. A longer side is that of bursts. */
const MOST_COLUMNS = 32;
/** A compressed chunk is unpacked anew for each read, so much is read at once. */
const ROWS_PER_READ = 1 << 17;
const RATE_NAME = /^(fs|rate|sampl(e|ing)_?(rate|frequency))$/i;

interface Column {
  readonly name: string;
  read(from: number, to: number): Promise<Float64Array>;
}

interface Times extends Column {
  /** Undefined where only the size of the numbers tells what they count. */
  readonly scale: TimeScale | undefined;
  /** In Hz, if it spaces the readings of each burst. */
  readonly rate?: number;
}

/** `globals` are the attributes of the whole file. */
export async function readVariables(
  all: readonly Variable[],
  globals: Attributes,
  options: FileOptions,
): Promise<Layout> {
  const series = all.filter((variable) => sizeOf(variable) > 1);
  const leads = leadsAmong(series, options);
  const [lead] = leads;
  if (sizeOf(lead) > MAX_READINGS)
    throw new InputError(`${lead.name} has over ${MAX_READINGS} readings. Split the file`);
  if (lead.shape.length > 2)
    throw new InputError(`${lead.name} has ${lead.shape.length} dimensions. Save one sensor's series`);
  const strange = leads.find(hasStrangeUnit);
  if (strange && leads.length === 1 && !options.unit && options.quantity !== 'current') {
    throw new FlagNeeded(`the unit of ${labelOf(strange)} is not known. Give --unit (${UNITS.join(', ')})`);
  }

  const ownRate = await rateIn(all, lead, globals);
  const isMatrix =
    lead.shape.length === 2 &&
    Math.min(...lead.shape) <= MOST_COLUMNS &&
    !inBursts(lead, series, options.rate ?? ownRate);
  const length = isMatrix ? Math.max(...lead.shape) : sizeOf(lead);
  const shape = isMatrix ? [length] : lead.shape;
  const times = await timesFor(shape, lead, series, options.rate ?? ownRate);
  const beside = series.filter((one) => !leads.includes(one) && isAlike(one.shape, shape) && isCompanion(one));
  const values = isMatrix ? leads.flatMap(columnsOf) : leads.map(wholeOf);
  const columns = [...values, ...beside.map(wholeOf), ...(times ? [times] : [])];

  // A bare matrix is read as a file with no header is.
  const isBare = isMatrix && columns.length === values.length && leads.length === 1 && !hasMeaning(lead);
  const table = await tableFrom(columns, length, !isBare);
  const zone = textOf(globals, 'time_zone') || textOf(globals, 'timezone') || undefined;
  const known: Known = {
    zone,
    rate: times ? undefined : ownRate,
    timeScale: times?.scale,
    timeColumn: times && columns.length - 1,
  };
  const isNamed = leads.length === 1 && !isMatrix && /\D/.test(options.column ?? '');
  const chosen = { column: isNamed ? '1' : options.column, rate: times?.rate ? undefined : options.rate };
  const layout = await readTable(table, { ...options, ...chosen }, known);
  return { ...layout, notes: [...layout.notes, ...(times?.rate ? overruled('--rate', options.rate, ownRate) : [])] };
}

function isAlike(a: readonly number[], b: readonly number[]): boolean {
  return a.join() === b.join();
}

function hasMeaning(variable: Variable): boolean {
  return namesPressure(labelOf(variable)) || namesHead(variable.name);
}

function isTime({ name, attributes }: Variable): boolean {
  const units = textOf(attributes, 'units');
  return /\bsince\b/i.test(units) || (namesTime(name) && (units === '' || timeUnitIn(units) !== undefined));
}

/** The air's pressure and the velocities are read beside the water's pressure. */
function isCompanion(variable: Variable): boolean {
  const label = labelOf(variable);
  return (namesAir(label) && namesPressure(label)) || namesVelocity(label);
}

/** The variables that could be the one that is wanted: by their standard names, or else by their units and names. */
function leadsAmong(series: readonly Variable[], { column, quantity }: FileOptions): Variable[] {
  const names = series.map(({ name }) => name).join(', ');
  // One column of a matrix is asked for as p[2].
  const wanted = column?.toLowerCase().replace(/\[\d+\]$/, '');
  const asked = series.filter((one) => [one.name, labelOf(one)].some((name) => name.toLowerCase() === wanted));
  if (asked.length > 0) return asked.slice(0, 1);
  if (column !== undefined && !/^\d+$/.test(column)) {
    throw new InputError(`it has no variable "${column}". Its series are ${names}`);
  }

  const isSeries = (one: Variable): boolean =>
    !isTime(one) && !/flag|qc|quality/i.test(`${one.name} ${textOf(one.attributes, 'standard_name')}`);
  const isAir = (one: Variable): boolean => namesAir(labelOf(one)) && !/temp/i.test(labelOf(one));
  const water = [
    (one: Variable) => /^(absolute|gauge)/.test(meaningOf(one) ?? ''),
    (one: Variable) => namesPressure(labelOf(one)) && !isAir(one),
    // A coordinate that is called depth is a place, and no reading.
    (one: Variable) => namesHead(one.name) && !one.axes?.includes(one.name),
  ];
  const tests = {
    pressure: water,
    barometer: [(one: Variable) => meaningOf(one) === 'air pressure', isAir, ...water],
    current: [(one: Variable) => /current|velocity|speed/i.test(labelOf(one))],
  }[quantity ?? 'pressure'];
  const candidates = series.filter(isSeries);
  // A MATLAB array may be called anything, but one that describes itself as something else is not read.
  const isBare = ({ attributes }: Variable): boolean =>
    !textOf(attributes, 'units') && !textOf(attributes, 'standard_name');
  const found = [...tests, isBare].map((test) => candidates.filter(test)).find(({ length }) => length > 0);
  if (series.length === 0) throw new InputError('it has no series of numbers');
  if (!found)
    throw new FlagNeeded(
      `none of its series is named as a ${quantity ?? 'pressure'}: ${names}. Choose one with --column`,
    );

  // A logger's bursts are the record, and their means are only worked out from them.
  const largest = found.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
  const alike = found.filter(({ shape }) => isAlike(shape, largest.shape));
  const isMeans = ({ shape }: Variable): boolean =>
    largest.shape.length === 2 && isAlike(shape, largest.shape.slice(0, 1));
  if (alike.length > MOST_COLUMNS || found.some((one) => !alike.includes(one) && !isMeans(one))) {
    const choices = found.map(({ name }) => name).join(', ');
    throw new FlagNeeded(
      `several variables could be the ${quantity ?? 'pressure'}: ${choices}. Choose one with --column`,
    );
  }
  return alike;
}

/** In Hz, from an attribute or from a variable of one number. */
async function rateIn(all: readonly Variable[], lead: Variable, globals: Attributes): Promise<number | undefined> {
  const attributes = { ...globals, ...lead.attributes };
  const [interval] = numbersOf(attributes, 'sample_interval');
  const [stated] = numbersOf(attributes, Object.keys(attributes).find((name) => RATE_NAME.test(name)) ?? '');
  const scalar = all.find((variable) => sizeOf(variable) === 1 && RATE_NAME.test(variable.name));
  const rates = [1 / interval, stated, scalar && (await valuesOf(scalar, 0, 1))[0]];
  return rates.find((rate) => rate !== undefined && rate > 0 && Number.isFinite(rate));
}

/** Whether a matrix has a burst in each row: its times are of the same shape, or there is one for each long row. */
function inBursts({ shape }: Variable, series: readonly Variable[], rate: number | undefined): boolean {
  const hasTimes = (form: readonly number[]): boolean => series.some((one) => isTime(one) && isAlike(one.shape, form));
  const hasStarts = shape[1] > MOST_COLUMNS && hasTimes([shape[0]]);
  return hasTimes(shape) || (hasStarts && (rate !== undefined || shape[0] < shape[1]));
}

function wholeOf(variable: Variable): Column {
  return { name: labelOf(variable), read: (from, to) => valuesOf(variable, from, to) };
}

/** The series of a matrix run along its longer side. */
function columnsOf(variable: Variable): Column[] {
  const [outer, inner] = variable.shape;
  return Array.from({ length: Math.min(outer, inner) }, (_, column) => ({
    name: labelOf({ ...variable, name: `${variable.name}[${column + 1}]` }),
    read: async (from, to) => {
      if (outer <= inner) return valuesOf(variable, column * inner + from, column * inner + to);
      return (await valuesOf(variable, from * inner, to * inner)).filter((_, i) => i % inner === column);
    },
  }));
}

function timeAmong(series: readonly Variable[], shape: readonly number[], lead: Variable): Variable | undefined {
  const times = series.filter((one) => isTime(one) && isAlike(one.shape, shape));
  const own = [...(lead.axes ?? []), ...textOf(lead.attributes, 'coordinates').split(/\s+/)];
  const tests = [
    ({ name }: Variable) => own.includes(name),
    ({ attributes }: Variable) => /\bsince\b/i.test(textOf(attributes, 'units')),
    // Beside a time, a capital T is a temperature.
    ({ name }: Variable) => name !== 'T',
    ({ name }: Variable) => name.toLowerCase() === 'time',
  ];
  const found = tests.reduce((some, test) => (some.some(test) ? some.filter(test) : some), times);
  if (found.length <= 1) return found[0]?.name === 'T' && !textOf(found[0].attributes, 'units') ? undefined : found[0];
  throw new InputError(
    `any of ${found.map(({ name }) => name).join(', ')} could be its times. Name the right one "time"`,
  );
}

function scaleOf({ name, attributes }: Variable): TimeScale | undefined {
  const calendar = textOf(attributes, 'calendar').toLowerCase() || 'standard';
  if (!/^(standard|(proleptic_)?gregorian)$/.test(calendar)) {
    throw new InputError(`${name} is in the calendar ${calendar}, which no logger keeps. Save it in the standard one`);
  }
  return timeScaleIn(textOf(attributes, 'units'), calendar.startsWith('proleptic'));
}

/** A time for each reading, from a variable of them or from one of the bursts' starts. */
async function timesFor(
  shape: readonly number[],
  lead: Variable,
  series: readonly Variable[],
  rate: number | undefined,
): Promise<Times | undefined> {
  const each = timeAmong(series, shape, lead);
  if (each) return { ...wholeOf(each), scale: scaleOf(each) };
  if (shape.length === 1) return undefined;

  const [, count] = shape;
  const starts = timeAmong(series, shape.slice(0, 1), lead);
  const scale = starts && (scaleOf(starts) ?? datenumScale((await valuesOf(starts, 0, 1))[0]));
  if (!starts || !scale) {
    throw new InputError(
      `${lead.name} is a matrix of ${shape.join(' by ')} with no dates for its bursts. Save it as one series`,
    );
  }
  const within = series.find(
    (one) => isAlike(one.shape, [count]) && one !== starts && timeUnitIn(textOf(one.attributes, 'units')),
  );
  const step = within && timeUnitIn(textOf(within.attributes, 'units'));
  const offsets = within && step ? (await valuesOf(within, 0, count)).map((value) => value * step) : undefined;
  if (!offsets && !rate)
    throw new FlagNeeded(`${lead.name} has a time only for each burst. Give the rate within them with --rate`);

  const read = async (from: number, to: number): Promise<Float64Array> => {
    const firstBurst = Math.floor(from / count);
    const begun = await valuesOf(starts, firstBurst, Math.ceil(to / count));
    return Float64Array.from({ length: to - from }, (_, i) => {
      const [burst, place] = [Math.floor((from + i) / count), (from + i) % count];
      return begun[burst - firstBurst] * scale.unit + (offsets?.[place] ?? (1000 * place) / (rate ?? 1));
    });
  };
  return { name: labelOf(starts), read, scale: { ...scale, unit: 1 }, rate: offsets ? undefined : rate };
}

function tableFrom(columns: readonly Column[], length: number, isNamed: boolean): Promise<Table> {
  async function* rows(): AsyncIterable<Row[]> {
    for (let from = 0; from < length; from += ROWS_PER_READ) {
      const count = Math.min(ROWS_PER_READ, length - from);
      const read: Float64Array[] = [];
      for (const column of columns) read.push(await column.read(from, from + count));
      for (let first = 0; first < count; first += ROWS_PER_BATCH) {
        yield Array.from({ length: Math.min(ROWS_PER_BATCH, count - first) }, (_, i) => ({
          place: from + first + i + 1,
          cells: read.map((values) => String(values[first + i])),
        }));
      }
    }
  }
  const names = isNamed ? columns.map(({ name }) => name) : undefined;
  return tableOf({ names, rows, placeName: 'reading', isCommaSeparated: false });
}
