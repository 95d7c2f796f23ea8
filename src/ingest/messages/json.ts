import { InputError } from '../../model/errors.ts';
import type { Entry, Fields } from './entry.ts';

/** Python and Arduino write these, though JSON has no such numbers. */
const NOT_A_NUMBER = /(?<=[:,[]\s{0,8})-?(nan|inf|infinity)(?=\s{0,8}[,}\]])/gi;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(NOT_A_NUMBER, 'null'));
  } catch {
    throw new InputError('the message is not JSON');
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** What lies at a path such as `data.p`, `channels[2]` or `samples[*].p`. A key with points in it is found too. */
function valueAt(root: unknown, path: string): unknown {
  if (isRecord(root) && Object.hasOwn(root, path)) return root[path];
  return descend(root, path.replace(/^\$/, '').match(/[^.[\]]+/g) ?? []);
}

function descend(value: unknown, [key, ...rest]: readonly string[]): unknown {
  if (key === undefined) return value;
  if (key === '*') return Array.isArray(value) ? value.map((item) => descend(item, rest)) : undefined;
  const has = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return has ? descend((value as Record<string, unknown>)[key], rest) : undefined;
}

/** From an object, or an array of them. Other keys are ignored, since loggers add their temperature and battery. */
export function jsonEntries(message: unknown, fields: Fields): Entry[] {
  return [message].flat().map((object) => {
    if (!isRecord(object)) throw new InputError('expected an object, or an array of them');
    const find = (name: keyof Fields): unknown => valueAt(object, fields[name] ?? name);
    // A time under another name is better than that of arrival, and one that was promised must be there.
    const time = find('time') ?? (fields.time ? null : (object.timestamp ?? object.ts ?? object.time));
    // In a message of another's design, these keys may mean anything.
    const own = fields.pressure ? {} : { unit: object.unit, reference: object.reference, rate: object.rate };
    return {
      ...own,
      ...(fields.rate && { rate: find('rate') }),
      sensor: fields.sensor && find('sensor'),
      time,
      pressure: find('pressure'),
      velocityEast: find('velocityEast'),
      velocityNorth: find('velocityNorth'),
    };
  });
}
