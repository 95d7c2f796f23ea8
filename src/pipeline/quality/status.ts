import { distinctUntilChanged, type OperatorFunction, pipe } from 'rxjs';
import { type StatusState, statusMessage } from '../../model/quality.ts';
import { type Stage, staged } from '../stage.ts';
import { endOfBin } from './in-bins.ts';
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
    staged(() => new StateCounter()),
    distinctUntilChanged((before, now) => before.state === now.state),
  );
}

function stateOf(sample: Sample): StatusState {
  const { condition, limit, remark } = sample;
  if (condition === 'ok') return limit ?? remark ?? condition;
  return !isUsable(sample) || ALWAYS_TOLD.includes(condition) ? condition : (limit ?? condition);
}

/** The samples of one bin that have one state. */
interface Count {
  readonly first: number;
  samples: number;
  /** The sum of their gauge pressures, in Pa. */
  pressures: number;
}

/** Gives a status for each bin. It keeps counts and not samples, as every live sensor has one. */
class StateCounter implements Stage<readonly Sample[], Status> {
  private bin = { first: Number.NaN, end: -Infinity, samples: 0 };
  private readonly faults = new Map<StatusState, Count>();

  push(samples: readonly Sample[]): Status[] {
    const statuses: Status[] = [];
    for (const sample of samples) {
      if (sample.time >= this.bin.end) {
        statuses.push(...this.flush());
        this.bin = { first: sample.time, end: endOfBin(sample.time), samples: 0 };
      }
      this.bin.samples++;
      const state = stateOf(sample);
      if (state !== 'ok') this.count(state, sample);
    }
    return statuses;
  }

  flush(): Status[] {
    const { bin, faults } = this;
    if (bin.samples === 0) return [];
    const telling = [...faults].filter(
      ([state, { samples }]) => ALWAYS_TOLD.includes(state) || samples >= TELLING_SHARE * bin.samples,
    );
    faults.clear();
    if (telling.length === 0) return [{ time: bin.first, state: 'ok', message: statusMessage('ok') }];

    const [[state, { first, samples, pressures }]] = telling.sort(([, a], [, b]) => b.samples - a.samples);
    const offset = state === 'out-of-water' ? ` It reads ${describeOffset(pressures / samples)}.` : '';
    return [{ time: first, state, message: statusMessage(state) + offset }];
  }

  private count(state: StatusState, sample: Sample): void {
    const count = this.faults.get(state) ?? { first: sample.time, samples: 0, pressures: 0 };
    count.samples++;
    count.pressures += gaugePressure(sample);
    this.faults.set(state, count);
  }
}

export function gaugePressure({ head, site }: Sample): number {
  return head * site.density * site.gravity;
}

export function describeOffset(pascals: number): string {
  return `${Math.abs(pascals / PASCALS_PER_MILLIBAR).toFixed(1)} mbar ${pascals < 0 ? 'under' : 'over'} the air`;
}
