import { type Command, InvalidArgumentError, Option } from 'commander';
import { z } from 'zod';
import type { FileOptions } from '../ingest/files/pressure-file.ts';
import { Recording } from '../ingest/files/recording.ts';
import { parseDecimal } from '../ingest/numbers.ts';
import { DateReader } from '../ingest/times.ts';
import { InputError } from '../records/errors.ts';
import { faultsIn } from '../records/faults.ts';
import { RATE_RANGE, referenceSchema, unitSchema } from '../records/readings.ts';
import { UNITS } from '../records/units.ts';

/** Checks a flag's value as the settings would check it. */
export function checkedBy<Value>(schema: z.ZodType<Value>): (value: unknown) => Value {
  return (value) => {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    const { message } = faultsIn(result.error)[0];
    throw new InvalidArgumentError(`${message[0].toUpperCase()}${message.slice(1)}.`);
  };
}

export function numberCheckedBy<Value>(schema: z.ZodType<Value>): (text: string) => Value {
  return (text) => checkedBy(schema)(parseDecimal(text) ?? text);
}

const POSITIVE = { error: 'expected a positive number' };
export const positiveNumber = numberCheckedBy(z.number(POSITIVE).positive(POSITIVE));
export const rateNumber = numberCheckedBy(z.number().min(RATE_RANGE.least).max(RATE_RANGE.greatest));

export function configOption(): Option {
  return new Option('--config <file>', 'settings, in YAML');
}

export interface FileFlags extends FileOptions {
  readonly start?: string;
  readonly barometer?: string;
}

/** The flags that say how to read a file. */
export function addFileFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the file, where it does not say:')
    .option('--column <name>', "the pressure's column, by name or number")
    .option('--unit <unit>', `${UNITS.join(', ')}; otherwise from the column's name, or Pa`, checkedBy(unitSchema))
    .option('--reference <kind>', 'gauge or absolute; needed from 85 kPa up', checkedBy(referenceSchema))
    .option('--barometer <file|value>', 'air pressure under absolute readings, such as 1013.2hPa, or a CSV file of it')
    .option('--rate <hz>', 'the sampling rate of a file without times', rateNumber)
    .option('--start <date>', 'the first reading of a file without dates, such as 2026-01-05T12:00Z')
    .option('--time-zone <zone>', 'for dates that name none, such as Europe/Paris or UTC+2; otherwise UTC');
}

export async function openRecording(paths: readonly string[], flags: FileFlags): Promise<Recording> {
  const dates = new DateReader(flags.timeZone);
  const recording = await Recording.open(paths, flags);
  if (flags.barometer !== undefined && recording.files.some((file) => file.reference === 'gauge')) {
    throw new InputError('--barometer applies to absolute pressure, and these readings are gauge. Leave it out.');
  }
  if (flags.start === undefined) return recording;

  const start = dates.read(flags.start) ?? dates.read(`${flags.start} 00:00`);
  if (start === undefined)
    throw new InputError(`--start "${flags.start}" is not a date. Write it as 2026-01-05T12:00Z.`);
  return recording.startingAt(start);
}
