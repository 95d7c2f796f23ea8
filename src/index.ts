/**
 * Crestline's RxJS operators, and the types of its records.
 * @module
 */
export {
  type CheckedReading,
  type CheckOptions,
  checkReadings,
  ofType,
  type PressureBatch,
  type RecoverOptions,
  recoverSea,
  type SensorFacts,
} from './app/operators.ts';
export type { AlertRecord } from './records/alert.ts';
export { InputError } from './records/errors.ts';
export type {
  Result,
  RevisionRecord,
  SeaStateRecord,
  SegmentRecord,
  StatusRecord,
  SurfaceRecord,
  WaveRecord,
} from './records/results.ts';
