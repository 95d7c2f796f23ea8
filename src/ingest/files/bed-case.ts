import { readFile, stat } from 'node:fs/promises';
import { fileError, InputError, messageOf } from '../../records/errors.ts';
import { decoderFor } from '../../records/text.ts';
import type { Unit } from '../../records/units.ts';
import { pressureColumn, unitIn } from './columns.ts';
import type { FileOptions } from './pressure-file.ts';
import { cellsOf, findTable, numberIn } from './table.ts';

/** Far more than the most points that a case may have would take. */
const MAX_BYTES = 8 << 20;
const X_NAME = /^(x|distance|position)([\W_]+(m|metres|meters))*\W*$/i;

/** A case as its file gives it. The solver checks the values. */
export interface BedCase {
  readonly fields: Readonly<Record<string, unknown>>;
  /** Of the pressure, if the file names one. */
  readonly unit: Unit | undefined;
}

type Options = Pick<FileOptions, 'unit' | 'column'>;

/** Reads pressure along x from JSON, or from a CSV file with x in metres and then the pressure. */
export async function readBedCase(path: string, options: Options): Promise<BedCase> {
  let bytes: Buffer;
  try {
    if ((await stat(path)).size > MAX_BYTES)
      throw new InputError(`${path} is over ${MAX_BYTES >> 20} MiB. Give fewer points.`);
    bytes = await readFile(path);
  } catch (error) {
    throw fileError('read', path, error);
  }

  const text = decoderFor(bytes).decode(bytes);
  try {
    return /^\s*[{[]/.test(text) ? { fields: parseJson(text), unit: options.unit } : parseCsv(text, options);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot read ${path}: ${error.message}.`) : error;
  }
}

function parseJson(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`it is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')})`);
  }
  if (Array.isArray(value)) throw new InputError('it must be an object with the arrays x and pressure');
  return value as Record<string, unknown>;
}

function parseCsv(text: string, { unit, column }: Options): BedCase {
  const lines = text.split(/\r*\n|\r/);
  const table = findTable(lines);
  const xColumn = table.names ? table.names.findIndex((name) => X_NAME.test(name)) : 0;
  if (xColumn < 0) throw new InputError('it has no column named x or x_m, for the distance in metres');
  const pressure = pressureColumn(table, [xColumn], column);

  const rows = lines.flatMap((line, index) => {
    const cells = cellsOf(line, table.delimiter);
    if (index < table.preamble || cells.length === 0) return [];
    const numbers = [xColumn, pressure.index].map((cell) => numberIn(cells[cell] ?? '', table));
    if (cells.length > table.width || numbers.includes(undefined))
      throw new InputError(`line ${index + 1} is not two numbers`);
    return [numbers];
  });
  return {
    fields: { x: rows.map(([x]) => x), pressure: rows.map(([, value]) => value) },
    unit: unit ?? unitIn(pressure.name),
  };
}
