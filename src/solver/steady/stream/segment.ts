interface Samples {
  /** Seconds, from any origin near the segment. */
  readonly time: Float64Array;
  /** The pressure head less `level`, in metres. */
  readonly anomaly: Float64Array;
  /** The head over the sensor: the mean over many waves, or the still water ahead of a solitary one. */
  readonly level: number;
}

export interface PeriodicSegment extends Samples {
  readonly kind: 'periodic';
  readonly period: number;
  /** Its standard error. */
  readonly periodError?: number;
}

export interface SolitarySegment extends Samples {
  readonly kind: 'solitary';
  /** The time and anomaly of the pressure's peak. */
  readonly peakTime: number;
  readonly peak: number;
  /** The standard error of the level. */
  readonly levelError?: number;
}

/** A sensor's samples under one wave. */
export type Segment = PeriodicSegment | SolitarySegment;
