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
} from './library/operators.ts';
export type { AlertRecord } from './model/alert.ts';
export { InputError } from './model/errors.ts';
export type {
  Result,
  RevisionRecord,
  SeaStateRecord,
  SegmentRecord,
  StatusRecord,
  SurfaceRecord,
  WaveRecord,
} from './model/results.ts';
