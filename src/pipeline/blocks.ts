/** Samples as columns of equal length. Times are milliseconds since 1970, and heads are metres. */
export type Columns<Name extends string> = { readonly [Key in Name | 'time']: Float64Array };

/** Some rows of longer columns. A view of each column would cost more than most work on a few seconds of samples. */
export interface Rows<Name extends string> {
  readonly columns: Columns<Name>;
  readonly from: number;
  readonly to: number;
}

export function allRows<Name extends string>(columns: Columns<Name>): Rows<Name> {
  return { columns, from: 0, to: columns.time.length };
}

/** Part of a stretch: a run of evenly spaced samples with no gap. */
export type StretchBlock = Columns<'head' | 'quality'>;

/** The head split into its slowly varying `level` and the `anomaly` about it. */
export type DetrendedBlock = Rows<'level' | 'anomaly' | 'quality'>;

export const MS_PER_SECOND = 1000;

/** The first multiple of a step after a time. Steps are aligned to absolute time, so that batching and restarts leave no trace. */
export function endOfStep(time: number, step: number): number {
  return (Math.floor(time / step) + 1) * step;
}

/** In ms. The level and the early estimate carry on over a gap of up to this. A longer one ends a burst. */
export const LONGEST_CARRY = 120_000;
