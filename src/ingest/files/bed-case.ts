import { fileError, InputError, messageOf } from '../../model/errors.ts';
import type { Unit } from '../../model/units.ts';
import type { FileOptions } from './format.ts';
import { fileSource, type Source } from './source.ts';
import { unitIn } from './table/names.ts';
import { numberReader } from './table/numbers.ts';
import { valueColumn } from './table/value-column.ts';
import { findTable } from './text/find-table.ts';
import { firstLines, readText } from './text/lines.ts';
import { textTable } from './text/text-table.ts';

/** Far more than the most points that a case may have would take. */
const MAX_BYTES = 8 << 20;
const X_NAME = /^(x|distance|position)([\W_]+(m|metres|meters))*\W*$/i;

/** A case as its file gives it. The solver checks the values. */
export interface BedCase {
  readonly fields: Readonly<Record<string, unknown>>;
  /** Of the pressure, if the file names one. */
  readonly unit: Unit | undefined;
}

type Options = Pick<FileOptions, 'unit' | 'column' | 'decimalMark'>;

/** Reads pressure along x from JSON, or from a CSV file with x in metres and then the pressure. */
export async function readBedCase(path: string, options: Options): Promise<BedCase> {
  try {
    const source = await fileSource(path);
    let text = '';
    for await (const chunk of readText(source)) {
      text += chunk;
      if (text.length > MAX_BYTES) throw new InputError(`it is over ${MAX_BYTES >> 20} MiB. Give fewer points`);
    }
    return /^\s*[{[]|"pressure"\s*:/.test(text)
      ? { fields: parseJson(text), unit: options.unit }
      : await readCsv(source, options);
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`Cannot read ${path}: ${error.message}.`);
    throw fileError('read', path, error);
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

async function readCsv(source: Source, options: Options): Promise<BedCase> {
  const table = await textTable(source, findTable(await firstLines(source)));
  const xColumn = table.names ? table.names.findIndex((name) => X_NAME.test(name)) : 0;
  if (xColumn < 0) throw new InputError('it has no column named x or x_m, for the distance in metres');
  const { index } = await valueColumn(table, [xColumn], options);
  const [readX, readPressure] = [xColumn, index].map((column) => numberReader(table, column, options));

  const fields = { x: [] as number[], pressure: [] as number[] };
  for await (const rows of table.rows()) {
    for (const { place, cells, cutAt, fault } of rows) {
      const [x, pressure] = [readX(cells[xColumn] ?? ''), readPressure(cells[index] ?? '')];
      if (x === undefined || pressure === undefined || cells.length > table.width || cutAt === index || fault) {
        throw new InputError(`line ${place} is not two numbers`);
      }
      fields.x.push(x);
      fields.pressure.push(pressure);
    }
  }
  return { fields, unit: options.unit ?? unitIn(table.names?.[index] ?? '') };
}
