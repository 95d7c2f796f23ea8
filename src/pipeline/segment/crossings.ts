/** A span of time, in milliseconds since 1970. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A wave of a train, with the standard error of its length in ms. */
export interface TrainSpan extends Span {
  readonly error: number;
}

interface Instant {
  readonly time: number;
  /** In ms², from the noise. */
  readonly variance: number;
}

/**
 * Finds the waves of a train, from the middle of one trough to the middle of the next. The middle
 * lies halfway between two zero crossings, which noise moves far less than the lowest point.
 */
export class CrossingTracker {
  /** Where the wave in progress began, if one has. */
  private waveStart: Instant | undefined;
  private side: 'crest' | 'trough' | undefined;
  private troughStart: Instant | undefined;
  private lastCrossing: Instant = { time: Number.NaN, variance: 0 };
  private lastTime = -Infinity;
  private lastValue = Number.NaN;

  /** Returns the wave that this sample completes, if any. */
  step(time: number, value: number, threshold: number, noise: number): TrainSpan | undefined {
    if (value > 0 !== this.lastValue > 0) {
      const slowness = (time - this.lastTime) / (this.lastValue - value);
      this.lastCrossing = { time: this.lastTime + slowness * this.lastValue, variance: (slowness * noise) ** 2 };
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
    return (this.waveStart ?? this.troughStart)?.time ?? (troughMayHaveBegun ? this.lastCrossing.time : this.lastTime);
  }

  /** Gives up the wave in progress, which turned out to be no wave of a train. */
  abandon(): void {
    this.side = undefined;
    this.waveStart = undefined;
    this.troughStart = undefined;
  }

  private endTrough(): TrainSpan | undefined {
    const start = this.waveStart;
    const end = this.troughStart && midway(this.troughStart, this.lastCrossing);
    this.waveStart = end;
    this.troughStart = undefined;
    return start && end && { start: start.time, end: end.time, error: Math.sqrt(start.variance + end.variance) };
  }
}

function midway(first: Instant, second: Instant): Instant {
  return { time: (first.time + second.time) / 2, variance: (first.variance + second.variance) / 4 };
}
