import { InputError } from '../../model/errors.ts';
import { type Readings, roundTime } from '../../model/readings.ts';
import { inBursts } from './bursts.ts';
import type { FileOptions } from './format.ts';
import { type OpenFile, openFile } from './open-file.ts';
import { sortByTime } from './sort.ts';
import type { Survey } from './survey.ts';
import { AmbiguousDates } from './table/date-order.ts';

export interface RecordingOptions extends FileOptions {
  /** In seconds: each burst's length, where the files do not mark their bursts. */
  readonly burst?: number;
  /** In seconds: what the clock had lost by its recovery. It is added in full to a time then, and not to the first. */
  readonly clockDrift?: number;
  /** On the sensor's clock. Otherwise it is the time of the last reading. */
  readonly recovered?: number;
}

/** A quartz clock is a hundred times better than this, so a greater drift is a mistake. */
const MOST_DRIFT = 0.01;

/** One sensor's record, made of one or more files. */
export class Recording {
  private readonly driftRate: number;

  private constructor(
    readonly files: readonly OpenFile[],
    private readonly options: RecordingOptions,
    /** The date of the first reading, if the user gave one to files that have none. */
    private readonly start: number | undefined,
  ) {
    this.driftRate = driftRateOf(files, options);
  }

  /** Files with times may come in any order. Those without follow one another as given. */
  static async open(paths: readonly string[], options: RecordingOptions): Promise<Recording> {
    const files = await openTogether(paths, options);
    const odd = files.find((file) => (file.timing === 'dates') !== (files[0].timing === 'dates'));
    if (odd) throw new InputError(`Only one of ${files[0].path} and ${odd.path} has dates. Give them separately.`);
    if (options.burstEvery !== undefined && files[0].timing === 'dates') {
      throw new InputError(`${files[0].path} has its own dates. Leave out --burst-every.`);
    }
    return new Recording(
      files[0].timing === 'rate' ? files : files.toSorted((a, b) => a.survey.first - b.survey.first),
      options,
      undefined,
    );
  }

  /** The date of the first reading, if it is known. */
  get date(): number | undefined {
    return this.files[0].timing === 'dates' ? this.files[0].survey.first : this.start;
  }

  get dated(): boolean {
    return this.date !== undefined;
  }

  get rows(): number {
    return this.files.reduce((sum, { survey }) => sum + survey.rows, 0);
  }

  /** The same record with its first reading at a date. */
  startingAt(start: number): Recording {
    if (this.dated) throw new InputError(`${this.files[0].path} has its own dates. Leave out --start.`);
    return new Recording(this.files, this.options, start);
  }

  /** Streams the readings in order of time, however the files have them. */
  read(): AsyncIterable<Readings> {
    const { files, options } = this;
    const follows = ({ survey, timing }: OpenFile, i: number): boolean =>
      survey.inOrder && (timing === 'rate' || i === 0 || survey.first >= files[i - 1].survey.last);
    const ordered = files.every(follows) ? this.readAsWritten() : sortByTime(this.readAsWritten());
    const placed = options.burst ? inBursts(ordered, { length: options.burst, every: options.burstEvery }) : ordered;
    return this.driftRate === 0 ? placed : withoutDrift(placed, this.driftRate);
  }

  /** The same files as a record of the column of the air's pressure that they all have. */
  async ownBarometer(column: string): Promise<Recording> {
    const options = { ...this.options, column, unit: undefined, reference: undefined, quantity: 'barometer' } as const;
    const paths = this.files.map(({ path }) => path);
    return new Recording((await Recording.open(paths, options)).files, options, this.start);
  }

  private async *readAsWritten(): AsyncIterable<Readings> {
    let shift = this.start === undefined ? 0 : this.start - this.files[0].survey.first;
    for (const { read, unit, reference, rate, survey } of this.files) {
      for await (const { time, value, velocity, startsBurst } of read()) {
        if (time.length === 0) continue;
        const shifted = new Float64Array(time.length);
        for (let i = 0; i < time.length; i++) shifted[i] = roundTime(time[i] + shift);
        yield {
          time: shifted,
          pressure: new Float64Array(value),
          velocityEast: velocity && new Float64Array(velocity.east),
          velocityNorth: velocity && new Float64Array(velocity.north),
          unit,
          reference,
          startsBurst,
        };
      }
      if (rate) shift += this.lengthOf(survey, rate);
    }
  }

  /** In ms: from the start of a file without times to the start of the next. */
  private lengthOf({ rows, unreadable, last }: Survey, rate: number): number {
    const length = Math.max((1000 * (rows + unreadable)) / rate, last + 1000 / rate);
    const { burst, burstEvery } = this.options;
    return burstEvery && !burst ? 1000 * burstEvery * Math.ceil(length / (1000 * burstEvery)) : length;
  }
}

/** The share of the time that the clock lost. Throws an InputError if no clock drifts so. */
function driftRateOf(files: readonly OpenFile[], { clockDrift = 0, recovered }: RecordingOptions): number {
  if (clockDrift === 0) return 0;
  if (files[0].timing !== 'dates') {
    throw new InputError(`${files[0].path} has no dates. Leave out --clock-drift.`);
  }
  const last = Math.max(...files.map(({ survey }) => survey.last));
  const span = (recovered ?? last) - files[0].survey.first;
  if (Math.abs(1000 * clockDrift) < MOST_DRIFT * span) return (1000 * clockDrift) / span;
  throw new InputError(
    `No clock drifts by ${clockDrift} s in ${Math.round(span / 1000)} s. ` +
      'Give the date of the recovery with --recovered, or a fixed error with --clock-offset.',
  );
}

async function* withoutDrift(batches: AsyncIterable<Readings>, rate: number): AsyncIterable<Readings> {
  let origin: number | undefined;
  for await (const readings of batches) {
    const first = origin ?? readings.time[0];
    origin = first;
    yield { ...readings, time: readings.time.map((at) => roundTime(at + rate * (at - first))) };
  }
}

/** A file whose dates could go either way takes the order of another. */
async function openTogether(paths: readonly string[], options: FileOptions): Promise<OpenFile[]> {
  const outcomes: (OpenFile | InputError)[] = [];
  for (const path of paths) {
    const outcome = await openFile(path, options).catch((error: unknown) => {
      if (error instanceof InputError && error.cause instanceof AmbiguousDates) return error;
      throw error;
    });
    outcomes.push(outcome);
  }

  const files = outcomes.filter((outcome): outcome is OpenFile => !(outcome instanceof InputError));
  const doubt = outcomes.find((outcome) => outcome instanceof InputError);
  if (!doubt) return files;
  const dateOrder = files.find((file) => file.dateOrder)?.dateOrder;
  if (!dateOrder) throw doubt;
  return openTogether(paths, { ...options, dateOrder });
}
