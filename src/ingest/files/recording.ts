import { InputError } from '../../records/errors.ts';
import { roundTime } from '../../records/readings.ts';
import { openCsv } from './csv.ts';
import type { FileBatch, FileOptions, PressureFile } from './pressure-file.ts';

/** One sensor's record, made of one or more files. */
export class Recording {
  private constructor(
    readonly files: readonly PressureFile[],
    private readonly rate: number | undefined,
    /** The date of the first reading, if the user gave one to files that have none. */
    private readonly start: number | undefined,
  ) {}

  /** Files with times may come in any order. Those without follow one another as given. */
  static async open(paths: readonly string[], options: FileOptions): Promise<Recording> {
    const files: PressureFile[] = [];
    for (const path of paths) files.push(await openCsv(path, options));

    const odd = files.find((file) => hasDates(file) !== hasDates(files[0]));
    if (odd) throw new InputError(`Only one of ${files[0].path} and ${odd.path} has dates. Give them separately.`);
    const sorted = options.rate === undefined ? files.toSorted((a, b) => a.firstTime - b.firstTime) : files;
    return new Recording(sorted, options.rate, undefined);
  }

  /** The date of the first reading, if it is known. */
  get date(): number | undefined {
    return hasDates(this.files[0]) ? this.files[0].firstTime : this.start;
  }

  get dated(): boolean {
    return this.date !== undefined;
  }

  get size(): number {
    return this.files.reduce((sum, file) => sum + file.size, 0);
  }

  /** The same record with its first reading at a date. */
  startingAt(start: number): Recording {
    if (this.dated) throw new InputError(`${this.files[0].path} has its own dates. Leave out --start.`);
    return new Recording(this.files, this.rate, start);
  }

  async *read(): AsyncIterable<FileBatch> {
    const shift = this.start === undefined ? 0 : this.start - this.files[0].firstTime;
    let rowsBefore = 0;
    for (const file of this.files) {
      const offset = shift + (this.rate === undefined ? 0 : (1000 * rowsBefore) / this.rate);
      for await (const batch of file.read()) {
        const time = batch.readings.time.map((at) => roundTime(at + offset));
        rowsBefore += time.length + batch.unreadable.length;
        yield { ...batch, readings: { ...batch.readings, time } };
      }
    }
  }
}

function hasDates({ timing }: PressureFile): boolean {
  return timing === 'dates' || timing === 'dates-without-zone';
}
