import {
  type Result,
  type ResultType,
  resultId,
  resultTime,
  resultWithin,
  type StatusRecord,
} from '../model/results.ts';

/** What has been said of a sensor. A run that follows a flush covers some of the same time, and must not say it again. */
export class Watermarks {
  private readonly until = new Map<ResultType, number>();
  private status: StatusRecord | undefined;
  private unsaidStatus: StatusRecord | undefined;

  /** `latest` has the last record of each type. */
  constructor(latest: readonly Result[]) {
    this.note(latest);
  }

  /** The time of the last surface sample. */
  get surfaceUntil(): number {
    return this.until.get('surface') ?? -Infinity;
  }

  /** Drops the results of history, which were published in their time. A flush may since have given another status. */
  skip(results: readonly Result[]): Result[] {
    const status = results.findLast((result) => result.type === 'status');
    // With none in the store, it was another process that published them.
    if (this.until.has('status')) this.unsaidStatus = status ?? this.unsaidStatus;
    else this.status = status ?? this.status;
    return [];
  }

  /** The part of some results that is new. */
  fresh(results: readonly Result[]): Result[] {
    const all = this.unsaidStatus ? [this.unsaidStatus, ...results] : results;
    this.unsaidStatus = undefined;
    return all.flatMap((result) => {
      // Alerts are not in order of time, and the store takes each only once.
      if (result.type === 'alert') return result;
      const after = this.until.get(result.type) ?? -Infinity;
      const part = result.type === 'status' ? this.ifChanged(result, after) : resultWithin(result, after);
      return this.note(part ? [part] : []);
    });
  }

  private ifChanged(status: StatusRecord, after: number): StatusRecord | undefined {
    if (status.state === this.status?.state) return undefined;
    const time = Math.max(status.time, after + 1);
    return { ...status, time, id: resultId(status.sensor, 'status', time) };
  }

  private note(results: readonly Result[]): readonly Result[] {
    for (const result of results) {
      this.until.set(result.type, resultTime(result));
      if (result.type === 'status') this.status = result;
    }
    return results;
  }
}
