import { type Observable, type OperatorFunction, Subject } from 'rxjs';
import { type Checked, givesWaves } from './quality/sample.ts';
import { type Stage, staged } from './stage.ts';

/** Samples that go one way: a stretch that gives waves, or whatever lies between two such. */
export interface Run {
  readonly first: Checked;
  readonly givesWaves: boolean;
  readonly samples: Observable<readonly Checked[]>;
}

export function splitRuns(): OperatorFunction<readonly Checked[], Run> {
  return staged(() => new Splitter());
}

class Splitter implements Stage<readonly Checked[], Run> {
  private run: (Run & { readonly samples: Subject<readonly Checked[]> }) | undefined;

  *push(samples: readonly Checked[]): Iterable<Run> {
    let from = 0;
    for (let i = 0; i < samples.length; i++) {
      const sample = samples[i];
      const hasWaves = givesWaves(sample);
      const { run } = this;
      if (run?.givesWaves === hasWaves && run.first.site === sample.site && !(hasWaves && sample.opens)) continue;

      if (i > from) run?.samples.next(samples.slice(from, i));
      run?.samples.complete();
      this.run = { first: sample, givesWaves: hasWaves, samples: new Subject() };
      from = i;
      yield this.run;
    }
    if (from < samples.length) this.run?.samples.next(samples.slice(from));
  }

  flush(): Iterable<Run> {
    this.run?.samples.complete();
    return [];
  }
}
