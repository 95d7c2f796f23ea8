import { greatest, mean, shifted } from '../numerics/arrays.ts';
import type { FailureReason } from '../steady/failure.ts';
import { MIN_SAMPLES } from '../steady/stream/problem.ts';
import type { Segment } from '../steady/stream/segment.ts';
import { solveSegment as fitSegment } from '../steady/stream/solve-segment.ts';
import type { PreviousWave } from '../steady/stream/warm-start.ts';
import { isNearHighest, surfaceAt } from '../steady/wave.ts';
import {
  checkKind,
  DEFAULT_DENSITY,
  DEFAULT_GRAVITY,
  finite,
  positive,
  pressureSeries,
  WaveInputError,
} from './checks.ts';
import { type Wave, waveOf } from './solved-wave.ts';

const SAMPLE_LIMITS = { least: MIN_SAMPLES, greatest: 20_000 };
/** A mean over less of a period than this is not the mean pressure. */
const LEAST_SHARE_OF_PERIOD = 0.95;

/** What one sensor read while one wave passed, in SI units. */
export interface PressureSegment {
  readonly kind: 'periodic' | 'solitary';
  /** In seconds, increasing, from any origin. */
  readonly time: ArrayLike<number>;
  /** Gauge pressure, in Pa. */
  readonly pressure: ArrayLike<number>;
  /** In seconds. Needed if periodic. */
  readonly period?: number;
  /** The mean over many waves, or the still water's ahead of a solitary wave. If periodic, one period's mean by default. */
  readonly basePressure?: number;
  /** Above the bed, in metres. 0 by default, as are the vorticity and the current. */
  readonly sensorHeight?: number;
  readonly vorticity?: number;
  readonly current?: number;
  /** 9.81 and 1025 by default. */
  readonly gravity?: number;
  readonly density?: number;
}

export interface SolvedSegment extends Wave {
  readonly converged: true;
  readonly iterations: number;
  /** Whether the wave was reached from the previous one. */
  readonly warmStart: boolean;
  /** The rms difference from the measured pressure, as a share of that pressure's standard deviation. */
  readonly misfit: number;
  /** The height's standard error, from the scatter about the fit. */
  readonly heightError: number;
  /** If so, a wave a few percent higher or lower gives nearly the same pressure. */
  readonly nearHighest: boolean;
  /** When the crest passed the sensor, in the segment's own time. */
  readonly crestTime: number;
  /** η over the sensor at each of the segment's times. */
  readonly surface: readonly number[];
}

export interface SegmentNotSolved {
  readonly converged: false;
  readonly reason: FailureReason;
}

export type SegmentResult = SolvedSegment | SegmentNotSolved;

/** The solver's own state is kept out of the results, so that it is free to change. */
const startsAfter = new WeakMap<SegmentResult, PreviousWave | undefined>();

/**
 * The steady wave over one segment. Given the result for the sensor's segment before, it starts from that wave.
 * @throws {WaveInputError} if the segment is malformed.
 */
export function solveSegment(input: PressureSegment, previous?: SegmentResult): SegmentResult {
  const density = positive('density', input.density ?? DEFAULT_DENSITY);
  const gravity = positive('gravity', input.gravity ?? DEFAULT_GRAVITY);
  const water = {
    gravity,
    sensorHeight: finite('sensorHeight', input.sensorHeight ?? 0),
    vorticity: finite('vorticity', input.vorticity ?? 0),
    current: finite('current', input.current ?? 0),
  };
  const segment = segmentOf(input, density * gravity);
  const start = previous && startsAfter.get(previous);
  const fit = fitSegment(segment, water, start);
  if (!fit.converged) {
    const unsolved: SegmentNotSolved = { converged: false, reason: fit.reason };
    startsAfter.set(unsolved, start);
    return unsolved;
  }

  const solved: SolvedSegment = {
    converged: true,
    iterations: fit.iterations,
    warmStart: fit.warmStart,
    misfit: fit.residual / fit.signal,
    heightError: fit.errors.height,
    nearHighest: isNearHighest(fit.wave),
    crestTime: input.time[0] + fit.crest,
    surface: Array.from(segment.time, (time) => surfaceAt(fit.wave, time - fit.crest)),
    ...waveOf({ shape: fit.shape, branch: fit.branch, depth: fit.depth, crestX: 0, gravity, density }),
  };
  startsAfter.set(solved, fit.asPrevious);
  return solved;
}

function segmentOf(input: PressureSegment, specificWeight: number): Segment {
  checkKind(input.kind);
  const [stamps, pressure] = pressureSeries('time', input.time, input.pressure, SAMPLE_LIMITS);
  const time = shifted(stamps, -stamps[0]);
  const about = (base: unknown): Pick<Segment, 'time' | 'level' | 'anomaly'> => {
    const level = positive('basePressure', base) / specificWeight;
    return { time, level, anomaly: pressure.map((value) => value / specificWeight - level) };
  };

  if (input.kind === 'periodic') {
    const period = positive('period', input.period);
    return { kind: 'periodic', period, ...about(input.basePressure ?? meanOverPeriod(time, pressure, period)) };
  }
  const samples = about(input.basePressure);
  const peak = greatest(samples.anomaly);
  return { kind: 'solitary', peak, peakTime: time[samples.anomaly.indexOf(peak)], ...samples };
}

/** Each sample stands for the time until the next, and the last for the rest of the period. */
function meanOverPeriod(time: Float64Array, pressure: Float64Array, period: number): number {
  const covered = time[time.length - 1] * (1 + 1 / (time.length - 1));
  if (covered < LEAST_SHARE_OF_PERIOD * period) {
    throw new WaveInputError('The segment is shorter than its period. Give a whole period, or basePressure.');
  }
  const within = time.filter((at) => at < period);
  const durations = within.map((at, i) => (within[i + 1] ?? period) - at);
  return mean(durations.map((duration, i) => duration * pressure[i])) / mean(durations);
}
