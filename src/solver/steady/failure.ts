/** Why no wave was found, and what each reason means. */
export const FAILURE_REASONS = {
  'too-few-samples': 'The segment has too few samples to fix a wave.',
  'no-wave': 'The pressure has no crest that stands out.',
  'sensor-exposed': 'The sensor is above the troughs.',
  blocked: 'No wave of this period can travel against the current.',
  'too-short': 'A wave this short does not reach the sensor.',
  'too-steep': 'The pressure asks for a wave at or beyond the highest.',
  'false-solution': 'The equations were solved, but not by a wave with one crest.',
  diverged: 'The iteration did not settle.',
  'over-budget': 'The work allowed for one segment ran out.',
} as const;

export type FailureReason = keyof typeof FAILURE_REASONS;

export interface Failure {
  readonly converged: false;
  readonly reason: FailureReason;
}

export function failure(reason: FailureReason): Failure {
  return { converged: false, reason };
}
