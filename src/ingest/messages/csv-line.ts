import { InputError } from '../../model/errors.ts';
import { cellsOf } from '../files/text/cells.ts';
import type { Entry, Fields } from './entry.ts';

/** Each line is a time and a pressure, or a pressure alone, unless the fields give their columns' numbers. */
export function csvEntries(lines: readonly string[], fields: Fields): Entry[] {
  if (fields.pressure && !/^\d+$/.test(fields.pressure)) {
    throw new InputError(`the message looks like CSV, which has no field named "${fields.pressure}"`);
  }
  return lines.map((line) => {
    const delimiter = (['\t', ';', ','] as const).find((candidate) => line.includes(candidate)) ?? ' ';
    const cells = cellsOf(line, delimiter).map((cell) => (delimiter === ',' ? cell : cell.replace(',', '.')));
    const at = (column: string | undefined): string | undefined => column && (cells[Number(column) - 1] ?? '');
    const isLone = cells.length === 1 && !line.endsWith(delimiter);
    const usual = isLone ? { pressure: '1' } : { time: '1', pressure: '2' };
    const { time, pressure } = fields.pressure ? fields : { ...usual, ...fields };
    const [velocityEast, velocityNorth] = [fields.velocityEast, fields.velocityNorth].map(at);
    return { sensor: at(fields.sensor), time: at(time), pressure: at(pressure), velocityEast, velocityNorth };
  });
}
