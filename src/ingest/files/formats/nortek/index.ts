import { basename, extname } from 'node:path';
import { FlagNeeded, InputError } from '../../../../model/errors.ts';
import type { FileOptions, FileStart, Format, Layout } from '../../format.ts';
import type { Source } from '../../source.ts';
import type { Known } from '../../table/notes.ts';
import { overruled, readTable } from '../../table/read-table.ts';
import { type Table, tableOf } from '../../table/table.ts';
import { CLOCK_MILLISECONDS } from '../../table/time-scale.ts';
import { cellsOf, type Delimiter } from '../../text/cells.ts';
import { findDelimiter } from '../../text/find-table.ts';
import { BODY_LINES, LINE_END } from '../../text/lines.ts';
import { textTable } from '../../text/text-table.ts';
import { hasCounters, namesByForm } from './columns.ts';
import { burstStartsOf, type SetUp, setUpOf } from './companions.ts';
import { type CountedClock, withCountedTimes } from './counted-times.ts';

/** A line of twelve or more numbers, and nothing else. */
const NUMBERS = /^[\s"]*\d+(?:[\s",;|]+-?\d+(?:\.\d+)?){11,}[\s",;|]*$/;
/** The sensor is set to zero in the air before a deployment. Some files give the pressure in metres as well. */
const KNOWN: Known = { reference: 'gauge', isDerived: (name) => /^Pressure \(m\)/.test(name) };
const SAMPLED_CHARACTERS = 8192;

interface Recognised {
  readonly delimiter: Delimiter;
  readonly preamble: number;
  readonly names: readonly string[];
  readonly setUp: SetUp | undefined;
}

/** The ASCII export of an AWAC, an Aquadopp or a Vector. */
export const nortek: Format = {
  name: 'Nortek ASCII',
  recognises: async (start) => (await recognise(start)) !== undefined,
  open: async (start, options) => {
    const { source } = start;
    const { delimiter, preamble, names, setUp } = (await recognise(start)) as Recognised;
    if (!names.some((name) => name.startsWith('Pressure'))) {
      throw new InputError("it is one of Nortek's files that have no pressure. Give the .wad or .dat file beside it");
    }
    const layout = { delimiter, preamble, names: withDirections(names, setUp) };
    const table = await withoutFailedRows(await textTable(source, layout));
    return hasCounters(names) ? readCounted(source, table, setUp, options) : readTable(table, options, KNOWN);
  },
};

function extensionOf({ name }: Source): string {
  return extname(name).toLowerCase();
}

async function recognise({ source, text }: FileStart): Promise<Recognised | undefined> {
  const all = text.slice(0, SAMPLED_CHARACTERS).split(LINE_END);
  const preamble = all.findIndex((line) => NUMBERS.test(line));
  if (preamble < 0) return undefined;
  const lines = all.slice(preamble, preamble + BODY_LINES).filter((line) => NUMBERS.test(line));
  const delimiter = findDelimiter(lines);
  const rows = lines.map((line) => cellsOf(line, delimiter));
  // A table that names its own columns is read by those names.
  if (all.slice(0, preamble).some((line) => cellsOf(line.replace('#', ''), delimiter).length >= rows[0].length)) {
    return undefined;
  }

  const setUp = await setUpOf(source, extensionOf(source));
  const isListed = rows.some(({ length }) => length === setUp?.names.length);
  const names = isListed ? setUp?.names : namesByForm(rows, extensionOf(source));
  return names && { delimiter, preamble, names, setUp };
}

/** The AWAC's wave data are along its beams, whatever it is set to, and only it tracks the surface. */
function withDirections(names: readonly string[], setUp: SetUp | undefined): readonly string[] {
  if (!setUp?.isEnu || names.some((name) => /\bAST\b|distance/i.test(name))) return names;
  return names.map((name) => name.replace(/\(Beam[12]\|[XY]\|(East|North)\)/, '$1'));
}

/** A Vector writes 1 in its last column where a reading's checksum failed. */
async function withoutFailedRows(table: Table): Promise<Table> {
  const checksum = table.names?.findIndex((name) => name.startsWith('Checksum')) ?? -1;
  if (checksum < 0) return table;
  async function* rows(): ReturnType<Table['rows']> {
    for await (const batch of table.rows()) {
      yield batch.map((row) => (row.cells[checksum] === '1' ? { ...row, fault: 'its checksum failed' } : row));
    }
  }
  return tableOf({ ...table, rows });
}

async function readCounted(
  source: Source,
  table: Table,
  setUp: SetUp | undefined,
  options: FileOptions,
): Promise<Layout> {
  const rate = options.rate ?? setUp?.rate;
  if (!rate) throw new FlagNeeded('its rows have no times. Put its .hdr file beside it, or give its rate with --rate');
  const every = options.burstEvery ?? setUp?.burstEvery;
  const starts = await burstStartsOf(source, extensionOf(source), setUp);
  const interval = 1000 / rate;

  const newClock = (): CountedClock => {
    let first: number | undefined;
    const startOf = (burst: number, next: number): number | string => {
      if (starts) return starts.of(burst) ?? `${basename(starts.name)} does not say when burst ${burst} began`;
      first ??= burst;
      return every ? 1000 * every * (burst - first) : next;
    };
    return { interval, startOf };
  };
  const timed = await withCountedTimes(
    table,
    starts ? `the counters and ${basename(starts.name)}` : 'the counters',
    newClock,
  );
  const known = { ...KNOWN, timeColumn: table.width, timeScale: starts ? CLOCK_MILLISECONDS : 'elapsed' } as const;
  const layout = await readTable(timed, { ...options, rate: undefined }, known);
  const notes = [...layout.notes, ...overruled('--rate', options.rate, setUp?.rate)];
  return starts ? { ...layout, notes } : { ...layout, notes, timing: 'rate', rate, hasUntimedBursts: true };
}
