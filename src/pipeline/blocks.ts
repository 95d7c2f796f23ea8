/** Samples as columns of equal length. Times are milliseconds since 1970, and heads are metres. */
export type Columns<Name extends string> = { readonly [Key in Name | 'time']: Float64Array };

/** Part of a stretch: a run of evenly spaced samples with no gap. */
export type StretchBlock = Columns<'head' | 'quality'>;

/** The head split into its slowly varying `level` and the `anomaly` about it. */
export type DetrendedBlock = Columns<'level' | 'anomaly' | 'quality'>;

export const MS_PER_SECOND = 1000;

/** In ms. The level and the early estimate carry on over a gap of up to this. A longer one ends a burst. */
export const LONGEST_CARRY = 120_000;
