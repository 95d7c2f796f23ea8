import { InputError } from '../../model/errors.ts';
import type { Entry, Fields } from './entry.ts';

export function isLineProtocol(text: string): boolean {
  return text.includes('=');
}

/** Splits at a separator that is neither escaped nor in a string. */
function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  let from = 0;
  let inString = false;
  for (let i = 0; i <= text.length; i++) {
    if (i === text.length || (text[i] === separator && !inString)) {
      if (i > from) parts.push(text.slice(from, i));
      from = i + 1;
    } else if (text[i] === '\\' && i + 1 < text.length) {
      i++;
    } else if (text[i] === '"' && (inString || text[i - 1] === '=')) {
      inString = !inString;
    }
  }
  return parts;
}

function pairsIn(parts: readonly string[]): Map<string, string> {
  const plain = (text: string): string => text.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');
  return new Map(parts.map((part) => split(part, '=')).map(([key = '', value = '']) => [plain(key), plain(value)]));
}

/** InfluxDB's: `measurement,tag=value field=value timestamp`. A line without the pressure is of something else. */
export function lineProtocolEntries(lines: readonly string[], fields: Fields): Entry[] {
  const wanted = fields.pressure ?? 'pressure';
  const entries = lines.flatMap((line) => {
    const [series, fieldSet, time, surplus] = split(line, ' ');
    if (fieldSet === undefined || surplus !== undefined) {
      throw new InputError('expected line protocol: a measurement, its fields, and a time');
    }
    const [measurement, ...tags] = split(series, ',');
    const values = pairsIn([...tags, ...split(fieldSet, ',')]);
    const pressure = values.get(wanted) ?? (measurement === wanted ? values.get('value') : undefined);
    if (pressure === undefined) return [];
    return {
      sensor: fields.sensor && values.get(fields.sensor),
      time: fields.time ? (values.get(fields.time) ?? null) : time,
      pressure: pressure.replace(/(?<=\d)[iu]$/, ''),
      velocityEast: values.get(fields.velocityEast ?? 'velocityEast'),
      velocityNorth: values.get(fields.velocityNorth ?? 'velocityNorth'),
      unit: values.get('unit'),
      reference: values.get('reference'),
    };
  });
  if (entries.length === 0) throw new InputError(`pressure: no line has the field "${wanted}"`);
  return entries;
}
