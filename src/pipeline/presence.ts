import type { Result } from '../model/results.ts';

/** In ms: readings that are older than this are a backlog. */
const PRESENT = 15_000;
/** In ms: readings that keep coming too late for this long are no passing backlog. */
const ALWAYS_LATE = 60_000;
/** More than can be waiting for their ends at one time. */
const MOST_WITHHELD = 256;

/** In ms. Silence is timed on the steady clock, which a change of the date cannot move. */
export interface Clock {
  steady(): number;
  date(): number;
}

export const SYSTEM_CLOCK: Clock = { steady: () => performance.now(), date: () => Date.now() };

/** Tells one sensor's present from its backlog. A preview, a forecast or a warning of the past is of no use. */
export class Presence {
  /** On the steady clock: when its readings began to come too late. */
  private lateSince: number | undefined;
  /** The ids of the `expected` alerts that were left out. */
  private withheld: string[] = [];

  constructor(private readonly clock: Clock) {}

  has(time: number): boolean {
    return this.clock.date() - time <= PRESENT;
  }

  /** Notes the first true time of a message. */
  hear(time: number): void {
    this.lateSince = this.has(time) ? undefined : (this.lateSince ?? this.clock.steady());
  }

  /** Whether its readings are never of the present, as from a slow clock or a logger that uploads them. */
  get isAlwaysLate(): boolean {
    return this.lateSince !== undefined && this.clock.steady() - this.lateSince >= ALWAYS_LATE;
  }

  /** Leaves out the forecasts and the warnings of a backlog, and the retraction of a warning that nobody got. */
  admits(result: Result): boolean {
    if (result.type === 'forecast') return this.has(result.seenUntil);
    if (result.type !== 'alert') return true;
    const { alertId, state, seenUntil } = result;
    if (state === 'expected' && !this.has(seenUntil)) {
      this.withheld = [...this.withheld, alertId].slice(-MOST_WITHHELD);
      return false;
    }
    if (!this.withheld.includes(alertId)) return true;
    this.withheld = this.withheld.filter((id) => id !== alertId);
    return state !== 'retracted';
  }
}
