// Named arrays, as netCDF, HDF5 and MATLAB keep them, and what their attributes say by the CF conventions.
import type { Reference } from '../../../model/readings.ts';
import { unitNamed } from '../../../model/units.ts';
import { wordsOf } from '../table/names.ts';

export type Attributes = Readonly<Record<string, unknown>>;

export interface Variable {
  readonly name: string;
  /** Without the dimensions that have one place. The last varies fastest. */
  readonly shape: readonly number[];
  /** The names of the variables that run along its dimensions, where the file gives them. */
  readonly axes?: readonly string[];
  readonly attributes: Attributes;
  /** Its numbers between two places, counted through all its dimensions, as they are stored. */
  read(from: number, to: number): Promise<ArrayLike<number | bigint>>;
}

/** What netCDF leaves in a place that was never written, for 16-bit and 32-bit integers. For floats it is about 1e37. */
export const DEFAULT_FILLS: Readonly<Record<number, number>> = { 2: -32_767, 4: -2_147_483_647 };
const LARGEST_REAL_VALUE = 1e30;

const REFERENCES: Readonly<Record<string, Reference>> = {
  sea_water_pressure: 'absolute',
  sea_water_pressure_at_sea_floor: 'absolute',
  sea_water_pressure_due_to_sea_water: 'gauge',
};

export function withoutSingles(shape: readonly number[]): number[] {
  return shape.filter((length) => length !== 1);
}

export function sizeOf({ shape }: Variable): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function textOf(attributes: Attributes, name: string): string {
  const value = [attributes[name]].flat()[0];
  return typeof value === 'string' ? value.trim() : '';
}

export function numbersOf(attributes: Attributes, name: string): number[] {
  const value = attributes[name] ?? [];
  const items = typeof value === 'object' ? Array.from(value as ArrayLike<unknown>) : [value];
  return items.filter((item) => item !== '').map(Number);
}

/** With the scale and the offset applied, and NaN for each value that the attributes say is none. */
export async function valuesOf({ attributes, read }: Variable, from: number, to: number): Promise<Float64Array> {
  const numbers = (name: string): number[] => numbersOf(attributes, name);
  const none = [...numbers('_FillValue'), ...numbers('missing_value')];
  const [[scale = 1], [offset = 0]] = [numbers('scale_factor'), numbers('add_offset')];
  const [least = numbers('valid_min')[0], greatest = numbers('valid_max')[0]] = numbers('valid_range');
  return Float64Array.from(await read(from, to), (stored) => {
    const value = Number(stored);
    const isNone = none.includes(value) || value < least || value > greatest || Math.abs(value) > LARGEST_REAL_VALUE;
    return isNone ? Number.NaN : scale * value + offset;
  });
}

/** What a variable's standard or long name says that it is, in the words of a column's name. */
export function meaningOf({ attributes }: Variable): string | undefined {
  const standard = textOf(attributes, 'standard_name');
  if (Object.hasOwn(REFERENCES, standard)) return `${REFERENCES[standard]} pressure`;
  const long = textOf(attributes, 'long_name').toLowerCase();
  if (/^(absolute|gauge) pressure$/.test(long)) return long;
  if (/^(surface_)?air_pressure(_at_(mean_)?sea_level)?$/.test(standard)) return 'air pressure';
  const direction = /^(eastward|northward)_sea_water_velocity$/.exec(standard)?.[1];
  return direction && `${direction} velocity`;
}

/** Whether the attributes give a unit that is not known, so that the name must not be asked for one. */
export function hasStrangeUnit({ attributes }: Variable): boolean {
  const units = textOf(attributes, 'units');
  return (units !== '' && unitNamed(wordsOf(units).join('')) === undefined) || /^\W*\d/.test(units);
}

/** Its name with what its attributes add, such as `P_1ac (gauge pressure, dbar)`. */
export function labelOf(variable: Variable): string {
  const facts = [meaningOf(variable), textOf(variable.attributes, 'units')].filter(Boolean);
  return facts.length > 0 ? `${variable.name} (${facts.join(', ')})` : variable.name;
}

/** Drops the groups or structures from each name that is still unique without them. */
export function withShortNames(variables: readonly Variable[]): Variable[] {
  const short = variables.map(({ name }) => name.slice(name.lastIndexOf('/') + 1));
  const isUnique = (name: string): boolean => short.indexOf(name) === short.lastIndexOf(name);
  return variables.map((variable, i) => (isUnique(short[i]) ? { ...variable, name: short[i] } : variable));
}
