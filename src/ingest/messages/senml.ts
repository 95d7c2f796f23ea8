import { InputError } from '../../model/errors.ts';
import { isPressureUnit, unitNamed } from '../../model/units.ts';
import type { Entry, Fields } from './entry.ts';
import { isRecord } from './json.ts';

/** RFC 8428: a smaller time, in seconds, is counted from now. */
const RELATIVE_BELOW = 2 ** 28;

/** A logger may call its battery's voltage `v`. SenML has no key such as `pressure`, so one with that is plain JSON. */
export function isSenml(message: unknown, { pressure = 'pressure', time }: Fields): boolean {
  const records = Array.isArray(message) ? message.filter(isRecord) : [];
  const [pressureKey] = pressure.replace(/^\$\.?/, '').split(/[.[]/);
  const isPlain = time !== undefined || records.some((record) => pressure in record || pressureKey in record);
  return !isPlain && records.some((record) => 'v' in record || 'bn' in record);
}

interface Resolved {
  readonly baseName: string;
  readonly name: string;
  readonly unit: unknown;
  readonly time: number;
  readonly value: unknown;
}

/** A base field holds until another record gives it anew. */
function resolve(pack: unknown): Resolved[] {
  if (!Array.isArray(pack) || !pack.every(isRecord)) throw new InputError('expected a SenML pack: an array of records');
  const base: Record<string, unknown> = { bn: '', bt: 0, bv: 0 };
  return pack.flatMap((record) => {
    for (const key of ['bn', 'bt', 'bu', 'bv']) base[key] = record[key] ?? base[key];
    const { bn, bt, bu, bv } = base;
    const { n = '', t = 0, u = bu, v } = record;
    if (typeof bn !== 'string' || typeof n !== 'string') throw new InputError('bn, n: expected text');
    if (typeof bt !== 'number' || typeof t !== 'number' || typeof bv !== 'number') {
      throw new InputError('bt, t, bv: expected numbers');
    }
    const value = typeof v === 'number' ? bv + v : v;
    return v === undefined ? [] : [{ baseName: bn, name: bn + n, unit: u, time: bt + t, value }];
  });
}

/** The records whose name ends as `fields.pressure` does. Without that, those with a pressure's name or unit. */
export function senmlEntries(pack: unknown, fields: Fields): Entry[] {
  const records = resolve(pack);
  const wanted = fields.pressure ?? 'pressure';
  const named = records.filter(({ name }) => name.toLowerCase().endsWith(wanted.toLowerCase()));
  const byUnit = records.filter(({ unit }) => typeof unit === 'string' && isPressureUnit(unitNamed(unit) ?? 'm'));
  const chosen = named.length > 0 || fields.pressure ? named : byUnit;

  const names = new Set(chosen.map(({ name, baseName }) => (fields.sensor ? name.slice(baseName.length) : name)));
  if (names.size !== 1) {
    const found = names.size === 0 ? `no record is named "${wanted}"` : 'records of several names could be it';
    throw new InputError(`pressure: ${found}; set the feed's fields.pressure`);
  }
  return chosen.map(({ baseName, unit, time, value }) => ({
    // The last part of a base name such as urn:dev:mac:0024befffe804ff1:
    sensor: fields.sensor && baseName.split(/[:/]/).findLast(Boolean),
    ...(time < RELATIVE_BELOW ? { sinceArrival: time } : { time }),
    pressure: value,
    unit: unit === 'm/s' ? undefined : unit,
  }));
}
