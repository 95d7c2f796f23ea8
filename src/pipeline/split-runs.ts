import { type Observable, type OperatorFunction, Subject } from 'rxjs';
import { isUsable, type Sample } from './quality/sample.ts';
import { type Stage, staged } from './stage.ts';

/** Samples that go one way: a stretch that gives waves, or whatever lies between two such. */
export interface Run {
  readonly first: Sample;
  readonly givesWaves: boolean;
  readonly samples: Observable<readonly Sample[]>;
}

export function splitRuns(): OperatorFunction<readonly Sample[], Run> {
  return staged(() => new Splitter());
}

class Splitter implements Stage<readonly Sample[], Run> {
  private run: (Run & { readonly samples: Subject<readonly Sample[]> }) | undefined;

  *push(samples: readonly Sample[]): Iterable<Run> {
    let from = 0;
    for (let i = 0; i < samples.length; i++) {
      const sample = samples[i];
      const givesWaves = isUsable(sample) && !sample.limit;
      const { run } = this;
      if (run?.givesWaves === givesWaves && run.first.site === sample.site && !(givesWaves && sample.opens)) continue;

      if (i > from) run?.samples.next(samples.slice(from, i));
      run?.samples.complete();
      this.run = { first: sample, givesWaves, samples: new Subject() };
      from = i;
      yield this.run;
    }
    this.run?.samples.next(samples.slice(from));
  }

  flush(): Iterable<Run> {
    this.run?.samples.complete();
    return [];
  }
}
