import { distinctUntilChanged, map, type OperatorFunction, pipe } from 'rxjs';
import { type StatusState, statusMessage } from '../../model/quality.ts';
import { mean } from '../../solver/numerics/arrays.ts';
import { inBins } from './in-bins.ts';
import { isUsable, type Sample } from './sample.ts';

/** A fault of fewer samples than this share is left to their flags. */
const TELLING_SHARE = 0.1;
const PASCALS_PER_MILLIBAR = 100;
/** These are told however few samples have them. */
const ALWAYS_TOLD: readonly StatusState[] = ['step', 'clock-step', 'clock-shifted'];

export interface Status {
  readonly time: number;
  readonly state: StatusState;
  readonly message: string;
}

/** Says what is wrong with a sensor, each time that changes. */
export function status(): OperatorFunction<readonly Sample[], Status> {
  return pipe(
    inBins(),
    map(statusOf),
    distinctUntilChanged((before, now) => before.state === now.state),
  );
}

function stateOf(sample: Sample): StatusState {
  const { condition, limit, remark } = sample;
  if (!isUsable(sample) || ALWAYS_TOLD.includes(condition)) return condition;
  return limit ?? (condition === 'ok' ? (remark ?? condition) : condition);
}

function statusOf(bin: readonly Sample[]): Status {
  const groups = new Map<StatusState, Sample[]>();
  for (const sample of bin) {
    const state = stateOf(sample);
    if (state === 'ok') continue;
    if (!groups.has(state)) groups.set(state, []);
    groups.get(state)?.push(sample);
  }

  const telling = [...groups].filter(
    ([state, { length }]) => ALWAYS_TOLD.includes(state) || length >= TELLING_SHARE * bin.length,
  );
  const [state, samples] = telling.sort(([, a], [, b]) => b.length - a.length).at(0) ?? ['ok', bin];
  const offset = state === 'out-of-water' ? ` It reads ${describeOffset(mean(samples.map(gaugePressure)))}.` : '';
  return { time: samples[0].time, state, message: statusMessage(state) + offset };
}

export function gaugePressure({ head, site }: Sample): number {
  return head * site.density * site.gravity;
}

export function describeOffset(pascals: number): string {
  return `${Math.abs(pascals / PASCALS_PER_MILLIBAR).toFixed(1)} mbar ${pascals < 0 ? 'under' : 'over'} the air`;
}
