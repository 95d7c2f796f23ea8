import type { Readings, Reference } from '../../records/readings.ts';
import type { Unit } from '../../records/units.ts';

/** What the user says about a file. It overrides what the file says. */
export interface FileOptions {
  readonly column?: string;
  readonly unit?: Unit;
  readonly reference?: Reference;
  /** In Hz, for a file without times. */
  readonly rate?: number;
  /** For dates that name no zone. */
  readonly timeZone?: string;
}

/** How a file gives its times. */
export type Timing = 'dates' | 'dates-without-zone' | 'elapsed' | 'rate';

export interface FileBatch {
  readonly readings: Readings;
  /** How much of the file this batch took. */
  readonly bytes: number;
  /** For each row that could not be read, where it is and why. */
  readonly unreadable: readonly string[];
}

/** A recorded file, of any format, that has been understood but not yet read. */
export interface PressureFile {
  readonly path: string;
  readonly size: number;
  readonly timing: Timing;
  readonly firstTime: number;
  readonly unit: Unit | undefined;
  readonly reference: Reference | undefined;
  /** Streams the file from its start. */
  read(): AsyncIterable<FileBatch>;
}
