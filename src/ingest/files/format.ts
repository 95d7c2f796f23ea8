import type { Reference } from '../../model/readings.ts';
import type { Unit } from '../../model/units.ts';
import type { DateOrder } from '../times.ts';
import type { Source } from './source.ts';

/** What the user says about a file. It overrides what the file says. */
export interface FileOptions {
  readonly column?: string;
  /** Of a workbook. */
  readonly sheet?: string;
  readonly unit?: Unit;
  readonly reference?: Reference;
  /** In Hz, for a file without times. */
  readonly rate?: number;
  /** In seconds, from one burst's start to the next's, for a file without dates. */
  readonly burstEvery?: number;
  /** For dates that are not each written with their zone. */
  readonly timeZone?: string;
  /** The same, but it gives way to a zone in the file's header. */
  readonly defaultZone?: string;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: 'point' | 'comma';
  /** Whether the user gives the air's pressure, so that an absolute column serves better than a gauge one. */
  readonly hasBarometer?: boolean;
  /** Whether serial dates count from 1904, as some workbooks say of theirs. */
  readonly countsFrom1904?: boolean;
  /** What to look for, if not the water's pressure. */
  readonly quantity?: 'barometer' | 'current';
}

/** The first part of a file, by which its format is known. */
export interface FileStart {
  readonly source: Source;
  readonly text: string;
  /** The same bytes, with a character for each. */
  readonly bytes: string;
}

export interface RowBatch {
  /** Milliseconds since 1970, or since the record began. */
  readonly time: readonly number[];
  /** NaN where one is missing. */
  readonly value: readonly number[];
  /** In m/s, if the file has both. NaN where one is missing. */
  readonly velocity?: { readonly east: readonly number[]; readonly north: readonly number[] };
  /** Whether a burst begins here, although the times may not show it. */
  readonly startsBurst?: boolean;
  /** For each row that could not be read, where it is and why. */
  readonly unreadable: readonly string[];
}

/** A file that has been understood, but not yet read. */
export interface Layout {
  /** The names of what the times and the values are taken from. */
  readonly columns: { readonly time: string; readonly value: string; readonly velocity?: string };
  readonly timing: 'dates' | 'elapsed' | 'rate';
  /** In Hz, where the times come from it. */
  readonly rate?: number;
  /** Whether it marks its bursts, but does not say when each began. */
  readonly hasUntimedBursts?: boolean;
  /** Whether the times' column was taken only for want of a better one. */
  readonly isTimeGuessed?: boolean;
  /** That the dates are read in. Undefined where nothing says, and UTC is assumed. */
  readonly zone: string | undefined;
  /** Where the dates could have had another. */
  readonly dateOrder?: DateOrder;
  readonly unit: Unit | undefined;
  readonly reference: Reference | undefined;
  /** The air's pressure by the file itself: the name of its column, or a fixed value in Pa. */
  readonly barometer?: string | number;
  /** The options that can change nothing in this file. */
  readonly ignores: readonly (keyof FileOptions)[];
  /** What the user should know of how it is read, in sentences that follow the file's name. */
  readonly notes: readonly string[];
  /** Streams the file from its start. */
  read(): AsyncIterable<RowBatch>;
}

export interface NamedLayout extends Layout {
  readonly format: string;
}

export interface Format {
  readonly name: string;
  recognises(start: FileStart): boolean | Promise<boolean>;
  /** Throws an InputError whose message follows "Cannot read FILE:". One that holds another file names its format. */
  open(start: FileStart, options: FileOptions): Promise<Layout | NamedLayout>;
}
