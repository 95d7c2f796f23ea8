import { InputError } from '../../model/errors.ts';
import { type Readings, roundTime } from '../../model/readings.ts';
import { type Bursts, inBursts } from './bursts.ts';
import type { FileOptions } from './format.ts';
import { type OpenFile, openFile } from './open-file.ts';
import { sortByTime } from './sort.ts';
import { AmbiguousDates } from './table/date-order.ts';

export interface RecordingOptions extends FileOptions {
  readonly bursts?: Bursts;
}

/** One sensor's record, made of one or more files. */
export class Recording {
  private constructor(
    readonly files: readonly OpenFile[],
    private readonly options: RecordingOptions,
    /** The date of the first reading, if the user gave one to files that have none. */
    private readonly start: number | undefined,
  ) {}

  /** Files with times may come in any order. Those without follow one another as given. */
  static async open(paths: readonly string[], options: RecordingOptions): Promise<Recording> {
    const files = await openTogether(paths, options);
    const odd = files.find((file) => (file.timing === 'dates') !== (files[0].timing === 'dates'));
    if (odd) throw new InputError(`Only one of ${files[0].path} and ${odd.path} has dates. Give them separately.`);
    if (options.bursts?.every !== undefined && files[0].timing === 'dates') {
      throw new InputError(`${files[0].path} has its own dates. Leave out --burst-every.`);
    }
    return new Recording(
      files.toSorted((a, b) => a.survey.first - b.survey.first),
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
      timing === 'rate' || (survey.inOrder && (i === 0 || survey.first >= files[i - 1].survey.last));
    const ordered = files.every(follows) ? this.readAsWritten() : sortByTime(this.readAsWritten());
    return options.bursts ? inBursts(ordered, options.bursts) : ordered;
  }

  private async *readAsWritten(): AsyncIterable<Readings> {
    let shift = this.start === undefined ? 0 : this.start - this.files[0].survey.first;
    for (const { read, unit, reference, timing, survey } of this.files) {
      for await (const { time, value, velocity } of read()) {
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
        };
      }
      if (timing === 'rate') shift += (1000 * (survey.rows + survey.unreadable)) / (this.options.rate ?? 1);
    }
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
