/** A span of time, in milliseconds since 1970. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Finds the waves of a train, from the middle of one trough to the middle of the next. The middle
 * lies halfway between two zero crossings, which noise moves far less than the lowest point.
 */
export class CrossingTracker {
  /** Where the wave in progress began, if one has. */
  private waveStart: number | undefined;
  private side: 'crest' | 'trough' | undefined;
  private troughStart: number | undefined;
  private lastCrossing = Number.NaN;
  private lastTime = -Infinity;
  private lastValue = Number.NaN;

  /** Returns the wave that this sample completes, if any. */
  step(time: number, value: number, threshold: number): Span | undefined {
    if (value > 0 !== this.lastValue > 0) {
      this.lastCrossing = this.lastTime + ((time - this.lastTime) * this.lastValue) / (this.lastValue - value);
    }
    this.lastTime = time;
    this.lastValue = value;

    if (value < -threshold && this.side !== 'trough') {
      this.troughStart = this.side === 'crest' ? this.lastCrossing : undefined;
      this.side = 'trough';
    } else if (value > threshold && this.side !== 'crest') {
      this.side = 'crest';
      return this.endTrough();
    }
    return undefined;
  }

  /** The earliest time at which a wave that is yet to be returned can start. */
  get earliestStart(): number {
    const troughMayHaveBegun = this.side === 'crest' && this.lastValue <= 0;
    return this.waveStart ?? this.troughStart ?? (troughMayHaveBegun ? this.lastCrossing : this.lastTime);
  }

  /** Gives up the wave in progress, which turned out to be no wave of a train. */
  abandon(): void {
    this.side = undefined;
    this.waveStart = undefined;
    this.troughStart = undefined;
  }

  private endTrough(): Span | undefined {
    const start = this.waveStart;
    const end = this.troughStart === undefined ? undefined : (this.troughStart + this.lastCrossing) / 2;
    this.waveStart = end;
    this.troughStart = undefined;
    return start === undefined || end === undefined ? undefined : { start, end };
  }
}
