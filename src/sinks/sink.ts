import type { Result } from '../model/results.ts';

/** A destination for results. Buffering, deadlines and retries are the delivery loop's job. */
export interface Sink<Item = Result> {
  /** Names its cursor in the store, so it must never change. */
  readonly name: string;
  /** Whether each write reaches a person, so that a record must not be written twice on purpose. */
  readonly notifiesPeople?: boolean;
  /** Tests the rights that writing needs, and changes nothing. `remark` tells the user such things as the version. */
  probe(remark: (text: string) => void): Promise<void>;
  /** Connects, and creates what is missing. After any failure the connection is closed and a new one is made. */
  connect(): Promise<SinkConnection<Item>>;
}

export interface SinkConnection<Item = Result> {
  /** Whether it has a place for a record. Without this, it has one for each. */
  takes?(item: Item): boolean;
  write(items: readonly Item[]): Promise<void>;
  close(): Promise<void>;
}

/** Thrown by `write` where the server blames what it was sent. A server in trouble may say that of everything. */
export class Refusal extends Error {}

/** Thrown by `write` where the server has said how many ms to leave it alone. */
export class RetryLater extends Error {
  constructor(
    message: string,
    readonly wait: number,
  ) {
    super(message);
  }
}
