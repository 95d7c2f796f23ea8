import type { Result } from '../model/results.ts';

/** A destination for results. Buffering, deadlines and retries are the delivery loop's job. */
export interface Sink<Item = Result> {
  /** Names its cursor in the store, so it must never change. */
  readonly name: string;
  /** Reaches the destination without changing it. */
  probe(): Promise<void>;
  /** Connects, and creates what is missing. After any failure the connection is closed and a new one is made. */
  connect(): Promise<SinkConnection<Item>>;
}

export interface SinkConnection<Item = Result> {
  write(items: readonly Item[]): Promise<void>;
  close(): Promise<void>;
}

/** Thrown by `write` where the fault lies in a record, so that trying the same again cannot help. */
export class Refusal extends Error {}
