import type { OperatorFunction } from 'rxjs';
import type { SeaStateRecord } from '../../model/results.ts';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { SampleBuffer } from '../sample-buffer.ts';
import { type Stage, staged } from '../stage.ts';
import { describeSea, type SeaDescription } from './describe-sea.ts';
import { SeaMemory } from './sea-memory.ts';
import type { BlockWithWaves } from './single-waves.ts';

/** A shorter stretch has too few waves to describe: in samples, and in √(d/g), of which a wave takes about ten. */
const SHORTEST = { samples: 64, timeScales: 100 };

export interface SeaState extends SeaDescription {
  readonly scope: SeaStateRecord['scope'];
  readonly start: number;
  readonly end: number;
}

/**
 * Describes the sea over the last `seaStateSpan`, at each multiple of `seaStateEvery` and at the end. A stretch
 * that is no longer than the span is a burst, and is described once.
 */
export function seaState(site: Site): OperatorFunction<BlockWithWaves, SeaState> {
  return staged(() => new SeaWatcher(site));
}

class SeaWatcher implements Stage<BlockWithWaves, SeaState> {
  private readonly samples = new SeaMemory();
  private readonly span: number;
  private readonly every: number;
  /** By the time of their ends. */
  private readonly waves = new SampleBuffer(['start', 'crest', 'trough', 'breaking']);
  private begin: number | undefined;
  private due = Infinity;

  constructor(private readonly site: Site) {
    this.span = site.seaStateSpan * MS_PER_SECOND;
    this.every = site.seaStateEvery * MS_PER_SECOND;
  }

  *push(block: BlockWithWaves): Iterable<SeaState> {
    this.samples.add(block);
    for (const { start, end, crest, trough, breaking } of block.waves)
      this.waves.push({ time: end, start, crest: crest.eta, trough, breaking: Number(breaking) });

    if (this.begin === undefined) {
      this.begin = block.time[0];
      this.due = Math.ceil((this.begin + this.span) / this.every) * this.every;
    }
    const newest = this.samples.newest ?? this.begin;
    for (; this.due < newest; this.due += this.every) yield* this.describe('rolling', this.due - this.span, this.due);

    this.samples.forgetBefore(newest - this.span);
    this.waves.dropBefore(newest - this.span);
  }

  *flush(): Iterable<SeaState> {
    const end = this.samples.newest;
    if (this.begin === undefined || end === undefined) return;
    yield* this.describe(
      end - this.begin > this.span ? 'rolling' : 'burst',
      Math.max(this.begin, end - this.span),
      end,
    );
  }

  private *describe(scope: SeaState['scope'], start: number, end: number): Iterable<SeaState> {
    const samples = this.samples.between(start, end);
    if (!samples) return;
    const shortest = SHORTEST.timeScales * timeScale(samples.depth, this.site.gravity) * MS_PER_SECOND;
    if (samples.values.length < SHORTEST.samples || !(end - start >= shortest)) return;
    const waves = this.waves.view(this.waves.countBefore(start), this.waves.countBefore(end));
    yield { scope, start, end, ...describeSea(samples, waves, withCurrentAt(this.site, (start + end) / 2)) };
  }
}
