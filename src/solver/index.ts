/**
 * Steady water waves with constant vorticity, in SI units. This is `crestline/solver`. It needs
 * nothing from Node, and runs in a browser too.
 * @module
 */
export { type BedPressure, bedPressureUnder } from './api/bed-pressure.ts';
export { WaveInputError } from './api/checks.ts';
export { type ComputedWave, computeWave, type WaveNotFound, type WaveRequest } from './api/compute-wave.ts';
export { type RecoveredWave, type Recovery, recoverWave, type WaveNotRecovered } from './api/recover-wave.ts';
export {
  type PressureSegment,
  type SegmentNotSolved,
  type SegmentResult,
  type SolvedSegment,
  solveSegment,
} from './api/solve-segment.ts';
export type { FlowPoint, Wave } from './api/solved-wave.ts';
export type { FailureReason } from './steady/failure.ts';
export type { StagnationPoint } from './steady/interior/stagnation.ts';
