/** Why no wave was found. docs/records.md says what each means. */
export type FailureReason =
  | 'too-few-samples'
  | 'no-wave'
  | 'sensor-exposed'
  | 'blocked'
  | 'too-short'
  | 'too-steep'
  | 'false-solution'
  | 'diverged'
  | 'over-budget';

export interface Failure {
  readonly converged: false;
  readonly reason: FailureReason;
}

export function failure(reason: FailureReason): Failure {
  return { converged: false, reason };
}
