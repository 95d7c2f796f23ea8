import type { FileOptions } from '../format.ts';
import { wordsOf } from './names.ts';
import { numberReader } from './numbers.ts';
import type { Row, Table } from './table.ts';

const DIRECTIONS = [/^east(ward)?$/, /^north(ward)?$/];
const VELOCITY_WORD = /^(velocity|vel|current|speed|u|v)$/;
/** The wind has the same components. Nortek's `Beam1|X|East` may be any of the three. */
const OTHER_WORD = /^(wind|air|beam|x|y|std|stdev|error|qc|flag|quality)$/;
/** The end of a name, as `wordsOf` gives it: m/s, m s-1, cm per second. */
const SPEED_UNIT = /\b(m|cm|mm) ?(?:per )?(?:s|sec|second)\b/;
const METRES_PER: Readonly<Record<string, number>> = { m: 1, cm: 0.01, mm: 0.001 };
/** In m/s. No water moves so fast, so a greater number stands for none. */
const MAX_SPEED = 20;

export interface VelocityColumns {
  readonly indices: readonly number[];
  /** In m/s, or NaN. A faulty velocity does not cost its row the pressure. */
  east(row: Row): number;
  north(row: Row): number;
}

interface Component {
  readonly index: number;
  read(row: Row): number;
}

/** The water's velocity, if just one column is named for each of east and north, with its unit. */
export function velocityColumns(table: Table, options: FileOptions): VelocityColumns | undefined {
  const [east, north] = DIRECTIONS.map((direction) => component(table, direction, options));
  return east && north && { indices: [east.index, north.index], east: east.read, north: north.read };
}

/** The unit of a column that is named for the water's velocity in a direction. */
function unitToward(direction: RegExp, name: string): string | undefined {
  const words = wordsOf(name);
  const has = (word: RegExp): boolean => words.some((one) => word.test(one));
  return has(direction) && has(VELOCITY_WORD) && !has(OTHER_WORD) ? SPEED_UNIT.exec(words.join(' '))?.[1] : undefined;
}

export function namesVelocity(name: string): boolean {
  return DIRECTIONS.some((direction) => unitToward(direction, name) !== undefined);
}

function component(table: Table, direction: RegExp, options: FileOptions): Component | undefined {
  const found = (table.names ?? []).flatMap((name, index) => {
    const unit = unitToward(direction, name);
    return unit ? [{ index, unit }] : [];
  });
  if (found.length !== 1) return undefined;

  const [{ index, unit }] = found;
  const readNumber = numberReader(table, index, options);
  const read = ({ cells, cutAt = Infinity }: Row): number => {
    const speed = METRES_PER[unit] * (readNumber(cells[index] ?? '') ?? Number.NaN);
    return index < cutAt && Math.abs(speed) < MAX_SPEED ? speed : Number.NaN;
  };
  return { index, read };
}
