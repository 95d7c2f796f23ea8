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

/** The crest of the first harmonic that lies nearest the middle of the segment. */
export function fundamentalCrest({ time, anomaly, period }: PeriodicSegment): number {
  const frequency = (2 * Math.PI) / period;
  const middle = (time[0] + time[time.length - 1]) / 2;
  let inPhase = 0;
  let quadrature = 0;
  for (let i = 0; i < time.length; i++) {
    inPhase += anomaly[i] * Math.cos(frequency * (time[i] - middle));
    quadrature += anomaly[i] * Math.sin(frequency * (time[i] - middle));
  }
  return middle + Math.atan2(quadrature, inPhase) / frequency;
}

/**
 * In metres, the rms of the head's odd part about that crest. Each sample's mirror image falls between two others, and
 * only what no curve through those could explain counts. So it errs on the low side, however slow the sampling.
 */
export function asymmetryOf(segment: PeriodicSegment): number {
  const { time, anomaly } = segment;
  const count = time.length;
  const step = (time[count - 1] - time[0]) / (count - 1);
  const twiceCrest = (2 * (fundamentalCrest(segment) - time[0])) / step;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const before = Math.floor(twiceCrest - i);
    if (!(before >= 1 && before + 2 < count)) continue;
    const share = twiceCrest - i - before;
    const mirrored = (1 - share) * anomaly[before] + share * anomaly[before + 1];
    const bend = Math.max(bendAt(anomaly, before), bendAt(anomaly, before + 1));
    squares += Math.max(0, Math.abs(anomaly[i] - mirrored) - share * (1 - share) * bend) ** 2;
  }
  return Math.sqrt(squares / count) / 2;
}

function bendAt(values: Float64Array, index: number): number {
  return Math.abs(values[index - 1] - 2 * values[index] + values[index + 1]);
}
