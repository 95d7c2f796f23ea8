/**
 * Crestline's RxJS source, operators and sinks, and the types of their options and records.
 * @module
 */
export type { PressureBatch, SensorBatch } from './library/batches.ts';
export { type FeedOptions, fromMqtt, type MqttOptions } from './library/from-mqtt.ts';
export {
  type ArrayOptions,
  type CheckedReading,
  type CheckOptions,
  checkReadings,
  ofType,
  type PipelineOptions,
  type RecoverOptions,
  recoverSea,
  type SensorFacts,
} from './library/operators.ts';
export type { TlsOptions, Warning, WarningOptions } from './library/options.ts';
export { type DeliveryOptions, type InfluxOptions, type KafkaOptions, toInflux, toKafka } from './library/to-sinks.ts';
export type { AlertRecord, AlertState } from './model/alert.ts';
export type { ArmingRecord, RuleArming, UnarmedReason } from './model/arming.ts';
export { InputError } from './model/errors.ts';
export type { Position } from './model/position.ts';
export type { Condition, Limit, Notice, Remark, StatusState } from './model/quality.ts';
export type { SeaStateQuantity, WaveQuantity } from './model/quantities.ts';
export type {
  DirectionalSpectrum,
  ForecastRecord,
  Method,
  PreviewRecord,
  Result,
  ResultOf,
  ResultType,
  RevisionRecord,
  SeaStateFigures,
  SeaStateRecord,
  SegmentFigures,
  SegmentRecord,
  StatusRecord,
  SurfaceRecord,
  WaveRecord,
  WaveSpectrum,
} from './model/results.ts';
export type { RuleKind, WrittenRule } from './model/rule.ts';
export type { MethodChoice } from './pipeline/method-choices.ts';
