import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FileOptions } from '../ingest/files/format.ts';
import type { OpenFile } from '../ingest/files/open-file.ts';
import { Recording } from '../ingest/files/recording.ts';
import { parseAirPressure } from '../ingest/files/series-file.ts';
import { parseDecimal } from '../ingest/numbers.ts';
import { DATE_ORDERS, DateReader, namesZone, orderlessDateIn } from '../ingest/times.ts';
import { InputError } from '../model/errors.ts';
import { referenceSchema, unitSchema } from '../model/readings.ts';
import type { SiteFacts } from '../model/site.ts';
import { UNITS } from '../model/units.ts';
import { checkedBy, decimalMarkOption, positiveNumber, rateNumber } from './flags.ts';

export interface FileFlags extends FileOptions, Pick<SiteFacts, 'barometer'> {
  readonly start?: string;
  readonly burst?: number;
  /** In seconds, by the sensor's id. The empty id stands for the only sensor. */
  readonly clockDrift?: ReadonlyMap<string, number>;
  readonly recovered?: string;
}

/** The options that a file may have no use for: the flag of each, and why. */
const IDLE_FLAGS = {
  timeZone: '--time-zone has no effect, as no date here lacks its zone',
  dateOrder: '--date-order has no effect, as no date here could be read in another order',
  decimalMark: '--decimal-mark has no effect, as the numbers here are not stored as text',
  sheet: '--sheet has no effect, as no file here is a workbook',
  rate: '--rate has no effect, as the readings here have their own times',
} as const;

function addDrift(text: string, drifts: ReadonlyMap<string, number> = new Map()): ReadonlyMap<string, number> {
  const [, sensor = '', number] = /^(?:([^=]+)=)?(.*)$/s.exec(text) ?? [];
  const seconds = parseDecimal(number);
  if (seconds === undefined) throw new InvalidArgumentError('Expected a number of seconds, or ID=SECONDS.');
  return new Map([...drifts, [sensor, seconds]]);
}

/** The flags that say how to read a file. */
export function addFileFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the file, where it does not say:')
    .option('--column <name>', "the pressure's column, by name or number")
    .option('--sheet <name>', "a workbook's sheet, by name or number")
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
    .option('--burst-every <s>', "from one burst's start to the next's, in a file without dates", positiveNumber)
    .option(
      '--clock-drift <s>',
      'how far the clock had fallen behind by its recovery; in an array, ID=S for each',
      addDrift,
    )
    .option('--recovered <date>', 'when that was measured; otherwise at the last reading');
}

/** `hasBarometer` says that the flags or the settings give the air's pressure. */
export async function openRecording(
  paths: readonly string[],
  flags: FileFlags,
  sensor: string,
  hasBarometer: boolean,
): Promise<Recording> {
  const dates = new DateReader(flags.timeZone, flags.dateOrder);
  const dateOf = (flag: 'start' | 'recovered'): number | undefined => {
    const text = flags[flag];
    const date = text === undefined ? undefined : dates.read(text);
    if (text === undefined || date !== undefined) return date;
    throw new InputError(`--${flag} "${text}" is not a date. Write it as 2026-01-05T12:00Z.`);
  };
  const [start, recovered] = [dateOf('start'), dateOf('recovered')];
  if (recovered !== undefined && !flags.clockDrift) throw new InputError('--recovered needs --clock-drift.');

  const clockDrift = flags.clockDrift?.get(sensor) ?? flags.clockDrift?.get('');
  const recording = await Recording.open(paths, { ...flags, hasBarometer, clockDrift, recovered });
  const { burst, burstEvery } = flags;
  const areMarked = recording.files.every(({ hasUntimedBursts }) => hasUntimedBursts);
  if (burstEvery !== undefined && !(burstEvery >= (burst ?? (areMarked ? 0 : Infinity)))) {
    throw new InputError('--burst-every needs --burst, and cannot be less than that.');
  }
  if (burst !== undefined && areMarked) throw new InputError(`${paths[0]} marks its own bursts. Leave out --burst.`);
  if (flags.barometer !== undefined && recording.files.some((file) => file.reference === 'gauge')) {
    throw new InputError(
      '--barometer applies to absolute pressure, and these readings are gauge. Leave it out, or give an absolute --column.',
    );
  }
  return start === undefined ? recording : recording.startingAt(start);
}

/** Each clock drifts in its own way. */
export function refuseStrayDrifts({ clockDrift }: FileFlags, sensors: readonly string[]): void {
  for (const id of clockDrift?.keys() ?? []) {
    if (sensors.includes(id) || (id === '' && sensors.length === 1)) continue;
    throw new InputError(
      `Give --clock-drift as ID=SECONDS, once for each of these that needs it: ${sensors.join(', ')}.`,
    );
  }
}

/** What the files of a record say of how they were read, and the flags that changed nothing in `all` that were read. */
export function notesOn({ files }: Recording, all: readonly OpenFile[], flags: FileFlags): string[] {
  const flagDates = [flags.start, flags.recovered].filter((text) => text !== undefined);
  const servesFlag = {
    timeZone: flagDates.some((text) => !namesZone(text)),
    dateOrder: flagDates.some((text) => orderlessDateIn(text)),
  };
  const options = Object.keys(IDLE_FLAGS) as (keyof typeof IDLE_FLAGS)[];
  const idle = options.filter((option) => {
    // Only the zone and the order of dates reach the files of a barometer or a current.
    const isShared = option === 'timeZone' || option === 'dateOrder';
    if (flags[option] === undefined || (isShared && servesFlag[option])) return false;
    return (isShared ? all : files).every(({ ignores }) => ignores.includes(option));
  });
  // Files that are read alike say the same, and the first speaks for the rest.
  const said = files.flatMap(({ path, notes }) => notes.map((note) => ({ path, note })));
  const distinct = said.filter(({ note }, i) => said.findIndex((other) => other.note === note) === i);
  return [...distinct.map(({ path, note }) => `${path} ${note}`), ...idle.map((option) => IDLE_FLAGS[option])];
}
