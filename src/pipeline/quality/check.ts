import type { MonoTypeOperatorFunction } from 'rxjs';
import { type Stage, staged } from '../stage.ts';
import type { Sample } from './sample.ts';

export type Pass = (sample: Sample) => void;

/** Takes samples one at a time, so that batching cannot change what it finds, and passes them on in order. */
export interface Check {
  take(sample: Sample): void;
  /** Passes on what is held, when the samples end. */
  flush(): void;
}

/** Makes one operator of a chain of checks. Each sample goes as far down it as it can before the next is taken. */
export function checking(...links: readonly ((pass: Pass) => Check)[]): MonoTypeOperatorFunction<readonly Sample[]> {
  return staged(() => new Chain(links));
}

class Chain implements Stage<readonly Sample[], readonly Sample[]> {
  private readonly checks: Check[] = [];
  private passed: Sample[] = [];
  /** The time of the reading in hand. */
  private seenUntil = -Infinity;

  constructor(links: readonly ((pass: Pass) => Check)[]) {
    let pass: Pass = (sample) => {
      sample.seenUntil = Math.max(sample.time, sample.seenUntil, this.seenUntil);
      this.passed.push(sample);
    };
    for (const createCheck of links.toReversed()) {
      const check = createCheck(pass);
      this.checks.unshift(check);
      pass = check.take.bind(check);
    }
  }

  push(samples: readonly Sample[]): Iterable<readonly Sample[]> {
    for (const sample of samples) {
      this.seenUntil = sample.seenUntil;
      this.checks[0].take(sample);
    }
    return this.release();
  }

  flush(): Iterable<readonly Sample[]> {
    for (const check of this.checks) check.flush();
    return this.release();
  }

  private release(): Iterable<readonly Sample[]> {
    const { passed } = this;
    if (passed.length === 0) return [];
    this.passed = [];
    return [passed];
  }
}
