import type { Reference } from '../../model/readings.ts';
import type { Unit } from '../../model/units.ts';
import type { DateOrder } from '../times.ts';

/** What the user says about a file. It overrides what the file says. */
export interface FileOptions {
  readonly column?: string;
  readonly unit?: Unit;
  readonly reference?: Reference;
  /** In Hz, for a file without times. */
  readonly rate?: number;
  /** For dates that name no zone. */
  readonly timeZone?: string;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: 'point' | 'comma';
  /** What to look for, if not the water's pressure. */
  readonly quantity?: 'barometer' | 'current';
}

/** The first part of a file, by which its format is known. */
export interface FileStart {
  readonly path: string;
  readonly text: string;
}

export interface RowBatch {
  /** Milliseconds since 1970, or since the record began. */
  readonly time: readonly number[];
  /** NaN where one is missing. */
  readonly value: readonly number[];
  /** In m/s, if the file has both. NaN where one is missing. */
  readonly velocity?: { readonly east: readonly number[]; readonly north: readonly number[] };
  /** For each row that could not be read, where it is and why. */
  readonly unreadable: readonly string[];
}

/** A file that has been understood, but not yet read. */
export interface Layout {
  /** The names of what the times and the values are taken from. */
  readonly columns: { readonly time: string; readonly value: string; readonly velocity?: string };
  readonly timing: 'dates' | 'elapsed' | 'rate';
  /** That the dates are read in. Undefined where nothing says, and UTC is assumed. */
  readonly zone: string | undefined;
  /** Where the dates could have had another. */
  readonly dateOrder?: DateOrder;
  readonly unit: Unit | undefined;
  readonly reference: Reference | undefined;
  /** Streams the file from its start. */
  read(): AsyncIterable<RowBatch>;
}

export interface Format {
  readonly name: string;
  recognises(start: FileStart): boolean;
  /** Throws an InputError whose message follows "Cannot read FILE:". */
  open(start: FileStart, options: FileOptions): Promise<Layout>;
}
