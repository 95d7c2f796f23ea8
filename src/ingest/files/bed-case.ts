import { readFile, stat } from 'node:fs/promises';
import { fileError, InputError, messageOf } from '../../records/errors.ts';
import { decoderFor } from '../../records/text.ts';
import type { Unit } from '../../records/units.ts';
import { unitIn } from './columns.ts';
import { cellsOf, findTable, numberIn } from './table.ts';

/** Far more than the most points that a case may have would take. */
const MAX_BYTES = 8 << 20;

/** A case as its file gives it. The solver checks the values. */
export interface BedCase {
  readonly fields: Readonly<Record<string, unknown>>;
  /** Of the pressure, if the file names one. */
  readonly unit: Unit | undefined;
}

/** Reads pressure along x from JSON, or from a CSV file with x in metres and then the pressure. */
export async function readBedCase(path: string, unit: Unit | undefined): Promise<BedCase> {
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
    return /^\s*[{[]/.test(text) ? { fields: parseJson(text), unit } : parseCsv(text, unit);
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

function parseCsv(text: string, unit: Unit | undefined): BedCase {
  const lines = text.split(/\r*\n|\r/);
  const table = findTable(lines);
  if (table.width !== 2) throw new InputError(`it has ${table.width} columns. Give two: x in metres, and the pressure`);
  const isX = (name: string): boolean => /^(x|distance|position)([\W_]+(m|metres|meters)\W*)?[\s-]*$/i.test(name);
  const xColumn = table.names ? table.names.findIndex(isX) : 0;
  if (xColumn < 0) throw new InputError('it has no column named x or x_m, for the distance in metres');

  const rows = lines.flatMap((line, index) => {
    const cells = cellsOf(line, table.delimiter);
    if (index < table.preamble || cells.length === 0) return [];
    const numbers = cells.map((cell) => numberIn(cell, table));
    if (numbers.length !== 2 || numbers.includes(undefined))
      throw new InputError(`line ${index + 1} is not two numbers`);
    return [numbers];
  });
  const fields = { x: rows.map((row) => row[xColumn]), pressure: rows.map((row) => row[1 - xColumn]) };
  return { fields, unit: unit ?? unitIn(table.names?.[1 - xColumn] ?? '') };
}
