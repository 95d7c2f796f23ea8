// What a file says about itself, outside its columns.
import type { Reference } from '../../../model/readings.ts';
import { type Unit, unitNamed } from '../../../model/units.ts';
import type { DateOrder } from '../../times.ts';
import { MISSING } from './numbers.ts';
import { type TimeScale, timeScaleIn } from './time-scale.ts';

/** What a format, or a file's header, knows beyond the columns' names. A name outweighs it. */
export interface Known {
  readonly unit?: Unit;
  readonly reference?: Reference;
  /** In Hz. It serves where there are no times. */
  readonly rate?: number;
  /** In the file's own words. */
  readonly zone?: string;
  /** Whether the format has no zone but UTC. */
  readonly isAlwaysUtc?: boolean;
  readonly dateOrder?: DateOrder;
  /** Dates from the header, which may show the order of those in the rows. */
  readonly dates?: readonly string[];
  /** The column of times, where the format has made or found it. */
  readonly timeColumn?: number;
  /** What times that are numbers count. `elapsed` is milliseconds from no date. */
  readonly timeScale?: TimeScale | 'elapsed';
  /** The air's pressure that the instrument was set to, in Pa. */
  readonly airPressure?: number;
  /** Whether a column is only worked out from a measured one, and so is read only if it is asked for. */
  readonly isDerived?: (name: string) => boolean;
  /** Whether a length is of conventional water, as a level logger's is, and not of the site's. */
  readonly conventionalWater?: boolean;
}

/** A note is a key and a value, as in `# Time zone: UTC+2`, `"Units","dbar"` or `rate = 4 Hz`. */
const NOTE = /^\W*([a-z][\w .()/]*?)["']?\s*[:=,;\t|][\s"':=,;|]*(.*?)[\s"',;|]*$/i;
/** Longer lines are no notes of this kind. */
const LONGEST_NOTE = 300;
const DATE = /(?<![\d/.-])(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4})(?![\d/.-])/g;
/** The header's first dates tell as much as all of them. */
const MOST_DATES = 50;

/** Reads the lines above a table. Where two of them disagree, neither is believed. */
export function knownFrom(lines: readonly string[]): Known {
  const short = lines.filter(({ length }) => length <= LONGEST_NOTE);
  const notes = short.flatMap((line) => {
    const [, key, value] = NOTE.exec(line) ?? [];
    return value ? [{ key: key.toLowerCase().replace(/[\W_]/g, ''), value }] : [];
  });
  const valuesOf = (form: RegExp): string[] => notes.filter(({ key }) => form.test(key)).map(({ value }) => value);
  const text = short.join('\n');
  const rates = valuesOf(/^(sampl(e|ing))?(rate|frequency)$|^fs$/).map((value) => /^([\d.]+) *hz$/i.exec(value)?.[1]);
  const counting = agreed(valuesOf(/^time(units?|base)?$|^units?$/).filter((value) => /\bsince\b/i.test(value)));
  return {
    unit: agreed(valuesOf(/^(pressure)?units?$|^pressure$/).flatMap((value) => unitNamed(value) ?? [])),
    reference: referenceFrom(text, valuesOf(/^(pressure|sensor)?(reference|type|mode)$|^pressure$/)),
    rate: agreed(rates.map(Number).filter((rate) => rate > 0)),
    zone: zoneFrom(valuesOf, text),
    dates: text.match(DATE)?.slice(0, MOST_DATES),
    timeScale: counting === undefined ? undefined : timeScaleIn(counting),
  };
}

function agreed<Value>(values: readonly Value[]): Value | undefined {
  return new Set(values).size === 1 ? values[0] : undefined;
}

function referenceFrom(text: string, values: readonly string[]): Reference | undefined {
  // The header still describes the sensor when a program has taken the air off its readings.
  if (/baro\w* ?(merge|comp|corr)|(compensated|corrected) for (baro|atm|air)/i.test(text)) return undefined;
  const said = [...values, ...(text.match(/(?<![a-z])psi[ag]\b/gi) ?? [])];
  return agreed(
    said.flatMap((value): Reference[] => {
      if (/^(absolute|non-?vented|psia)\b/i.test(value)) return ['absolute'];
      return /^(gauged?|gage|vented|psig)\b/i.test(value) ? ['gauge'] : [];
    }),
  );
}

function zoneFrom(valuesOf: (key: RegExp) => string[], text: string): string | undefined {
  const asOffset = (value: string): string => `UTC${/^\d/.test(value) ? '+' : ''}${value}`;
  // Windows lists its zones as "(UTC+01:00) Amsterdam, Berlin", with the offset of their winter.
  const named = valuesOf(/^(timezone|tz)$/)
    .filter((value) => !MISSING.test(value))
    .map((value) => value.replace(/^\((UTC|GMT)[^)]*\) *(?=\w)/, ''));
  const zones = named.map((value) => (/^([+-]\d|0$)/.test(value) ? asOffset(value) : value));
  const offsets = [
    ...valuesOf(/^((utc|gmt)offset|offset(from|to)(utc|gmt))(h|hours)?$/).filter((value) => /^[+-]?\d/.test(value)),
    // In any other form, this may be the clock's error.
    ...valuesOf(/^timeoffset$/).filter((value) => /^[+-]?\d\d:(00|30|45)(:00)?$/.test(value)),
  ];
  const prose = /\b(?:times|timestamps|dates) (?:are )?in ((?:UTC|GMT)\S*)/i.exec(text)?.[1];
  // An offset is surer than a zone's name, which may not say whether summer time is kept.
  const said = offsets.length > 0 ? offsets.map(asOffset) : zones;
  return said.length === 0 ? prose : (agreed(said) ?? 'several zones');
}
