import { type Command, Option } from 'commander';
import type { FileOptions } from '../ingest/files/format.ts';
import { Recording } from '../ingest/files/recording.ts';
import { parseAirPressure } from '../ingest/files/series-file.ts';
import { DATE_ORDERS, DateReader } from '../ingest/times.ts';
import { InputError } from '../model/errors.ts';
import { referenceSchema, unitSchema } from '../model/readings.ts';
import type { SiteFacts } from '../model/site.ts';
import { UNITS } from '../model/units.ts';
import { checkedBy, decimalMarkOption, positiveNumber, rateNumber } from './flags.ts';

export interface FileFlags extends FileOptions, Pick<SiteFacts, 'barometer'> {
  readonly start?: string;
  readonly burst?: number;
  readonly burstEvery?: number;
}

/** The flags that say how to read a file. */
export function addFileFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the file, where it does not say:')
    .option('--column <name>', "the pressure's column, by name or number")
    .option('--unit <unit>', `${UNITS.join(', ')}; otherwise from the file, or Pa`, checkedBy(unitSchema))
    .option('--reference <kind>', 'gauge or absolute; needed from 85 kPa up', checkedBy(referenceSchema))
    .option(
      '--barometer <file|value>',
      'air pressure under absolute readings, such as 1013.2hPa, or a file of it',
      (text) => parseAirPressure(text) ?? { file: text },
    )
    .option('--rate <hz>', 'the sampling rate of a file without times', rateNumber)
    .option('--start <date>', 'the first reading of a file without dates, such as 2026-01-05T12:00Z')
    .option('--time-zone <zone>', 'for dates that name none, such as Europe/Paris or UTC+2; otherwise UTC')
    .addOption(new Option('--date-order <order>', 'where 05/01/2026 could be either').choices(DATE_ORDERS))
    .addOption(decimalMarkOption())
    .option('--burst <s>', "each burst's length, in a file that does not mark its bursts", positiveNumber)
    .option('--burst-every <s>', "from one burst's start to the next's, in a file without dates", positiveNumber);
}

export async function openRecording(paths: readonly string[], flags: FileFlags): Promise<Recording> {
  const dates = new DateReader(flags.timeZone, flags.dateOrder);
  const { burst, burstEvery } = flags;
  if (burstEvery !== undefined && !(burstEvery >= (burst ?? Infinity))) {
    throw new InputError('--burst-every needs --burst, and cannot be less than that.');
  }
  const recording = await Recording.open(paths, {
    ...flags,
    bursts: burst ? { length: burst, every: burstEvery } : undefined,
  });
  if (flags.barometer !== undefined && recording.files.some((file) => file.reference === 'gauge')) {
    throw new InputError(
      '--barometer applies to absolute pressure, and these readings are gauge. Leave it out, or give an absolute --column.',
    );
  }
  if (flags.start === undefined) return recording;

  const start = dates.read(flags.start);
  if (start === undefined)
    throw new InputError(`--start "${flags.start}" is not a date. Write it as 2026-01-05T12:00Z.`);
  return recording.startingAt(start);
}
