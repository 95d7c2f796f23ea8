import type { ArmingRecord } from '../model/arming.ts';
import {
  type Result,
  type ResultType,
  resultId,
  resultTime,
  resultWithin,
  type StatusRecord,
} from '../model/results.ts';

/** These hold until the next of their type, so only a change is given. */
type State = StatusRecord | ArmingRecord;

function isState(result: Result): result is State {
  return result.type === 'status' || result.type === 'arming';
}

function contentOf(state: State | undefined): string | undefined {
  return state?.type === 'status' ? state.state : JSON.stringify(state?.rules);
}

/** What has been said of a sensor. A run that follows a flush covers some of the same time, and must not say it again. */
export class Watermarks {
  private readonly until = new Map<ResultType, number>();
  /** The time of the last surface sample of the history. */
  private skippedUntil = -Infinity;
  private readonly said = new Map<ResultType, State>();
  private readonly unsaid = new Map<ResultType, State>();

  /** `latest` has the last record of each type. */
  constructor(latest: readonly Result[]) {
    this.note(latest);
  }

  /** The time of the last surface sample that was given, or skipped as if it had been. */
  get surfaceUntil(): number {
    return Math.max(this.skippedUntil, this.until.get('surface') ?? -Infinity);
  }

  /**
   * Takes the last record of each type that a revision gave, and the end of the span that it withdrew. Unless the run
   * has gone beyond that span, it goes on from those records. A change of `clockOffset` moves them either way.
   */
  resumeAfter(revised: Iterable<Result>, end: number): void {
    this.note([...revised].filter(({ type }) => (this.until.get(type) ?? -Infinity) <= end));
  }

  /** Drops the results of history, which were published in their time. A flush or new settings may since have changed a state. */
  skip(results: readonly Result[]): Result[] {
    const surface = results.findLast(({ type }) => type === 'surface');
    if (surface) this.skippedUntil = resultTime(surface);
    for (const state of results.filter(isState)) {
      // With no status in the store, it was another process that published them.
      const isPublished = state.type === 'status' && !this.until.has('status');
      (isPublished ? this.said : this.unsaid).set(state.type, state);
    }
    return [];
  }

  /** The part of some results that is new. */
  fresh(results: readonly Result[]): Result[] {
    const all = [...this.unsaid.values(), ...results];
    this.unsaid.clear();
    return all.flatMap((result) => {
      // Alerts are not in order of time, and the store takes each only once.
      if (result.type === 'alert') return result;
      const after = this.until.get(result.type) ?? -Infinity;
      const part = isState(result) ? this.ifChanged(result, after) : resultWithin(result, after);
      return this.note(part ? [part] : []);
    });
  }

  private ifChanged(state: State, after: number): State | undefined {
    if (contentOf(state) === contentOf(this.said.get(state.type))) return undefined;
    const time = Math.max(state.time, after + 1);
    return { ...state, time, id: resultId(state.sensor, state.type, time) };
  }

  private note(results: readonly Result[]): readonly Result[] {
    for (const result of results) {
      this.until.set(result.type, resultTime(result));
      if (isState(result)) this.said.set(result.type, result);
    }
    return results;
  }
}
