import { filter, type Observable, Subject, startWith, take } from 'rxjs';
import type { Member } from '../../model/position.ts';
import { type Site, siteHistory } from '../../model/site.ts';
import { mean } from '../../solver/numerics/arrays.ts';
import type { Columns } from '../blocks.ts';
import { MAX_BRIDGE } from '../quality/bridge.ts';
import { givesWaves, isRough, isSlow, isUsable, type Sample } from '../quality/sample.ts';
import { SampleBuffer } from '../sample-buffer.ts';

/** Samples are kept, and forgotten, in blocks of this many ms. */
const BLOCK = 600_000;
const COLUMNS = ['head', 'interval', 'opens'] as const;
type Column = (typeof COLUMNS)[number];

/** Checked samples that can give waves. `opens` is 1 on the first of a stretch. */
export type Heads = Columns<Column>;

const PROMPT_COLUMNS = ['head', 'opens', 'seenUntil'] as const;
type PromptColumn = (typeof PROMPT_COLUMNS)[number];
/** In `opens`. What came before a fresh start may have another level. */
const OPENS = { 'after-gap': 1, afresh: 2 };

const VELOCITY_COLUMNS = [...COLUMNS, 'east', 'north'] as const;
type VelocityColumn = (typeof VELOCITY_COLUMNS)[number];

interface History {
  /** A sensor that stands alone keeps no heads. */
  readonly isShared: boolean;
  /** The samples that have velocities, which are for the sensor itself. */
  readonly velocities: SampleBuffer<VelocityColumn>;
  readonly siteAt: (time: number) => Site;
  /** Of a forecast's source: its samples as soon as they are checked. The head is NaN where it is bad. */
  readonly prompt: SampleBuffer<PromptColumn>;
  /** By the time at which each starts, in order. */
  readonly blocks: Map<number, SampleBuffer<Column>>;
  checkedUntil: number;
  /** Its own records have no more need of any sensor's samples before this. */
  needsFrom: number;
}

/** The recent samples of arrays' sensors. Each sensor's pipeline adds its own as they are checked, and reads the others'. */
export class ArraySamples {
  private readonly histories = new Map<string, History>();
  private readonly changes = new Subject<void>();

  /** A pipeline that starts again goes through its past again. */
  open(sensor: string, site: Site, isShared = true): void {
    const [prompt, velocities] = [new SampleBuffer(PROMPT_COLUMNS), new SampleBuffer(VELOCITY_COLUMNS)];
    this.histories.set(sensor, {
      siteAt: siteHistory(site),
      isShared,
      velocities,
      prompt,
      blocks: new Map(),
      checkedUntil: -Infinity,
      needsFrom: -Infinity,
    });
  }

  delete(sensor: string): void {
    this.histories.delete(sensor);
  }

  add(sensor: string, samples: readonly Sample[]): void {
    const history = this.histories.get(sensor);
    if (!history) return;
    for (const sample of samples) {
      const { time, head, interval } = sample;
      history.checkedUntil = time;
      if (!isUsable(sample) || isSlow(sample) || sample.limit) continue;
      if (sample.velocity) addVelocity(history.velocities, sample, sample.velocity);
      if (!history.isShared) continue;
      const start = BLOCK * Math.floor(time / BLOCK);
      if (!history.blocks.has(start)) history.blocks.set(start, new SampleBuffer(COLUMNS));
      history.blocks.get(start)?.push({ time, head, interval, opens: sample.opens ? 1 : 0 });
    }
    this.changes.next();
  }

  /** Call it before `add`, which tells those who wait. */
  addPrompt(sensor: string, samples: readonly Sample[]): void {
    const prompt = this.histories.get(sensor)?.prompt;
    for (const sample of samples) {
      const { time, seenUntil, opens } = sample;
      const head = givesWaves(sample) && !isRough(sample) ? sample.head : Number.NaN;
      prompt?.push({ time, head, seenUntil, opens: opens ? OPENS[opens] : 0 });
    }
  }

  /** No more of its samples will come. */
  end(sensor: string): void {
    const history = this.histories.get(sensor);
    if (history) history.checkedUntil = Infinity;
    this.changes.next();
  }

  /** Emits once, when all of these sensors have been checked as far as a time. */
  whenChecked(sensors: readonly Member[], time: number): Observable<unknown> {
    const hasReached = ({ sensor }: Member): boolean => (this.histories.get(sensor)?.checkedUntil ?? -Infinity) >= time;
    return this.changes.pipe(
      startWith(undefined),
      filter(() => sensors.every(hasReached)),
      take(1),
    );
  }

  between(sensor: string, start: number, end: number): Heads {
    const all = new SampleBuffer(COLUMNS);
    for (const [from, block] of this.histories.get(sensor)?.blocks ?? []) {
      if (from + BLOCK > start && from <= end) all.append(block.rows());
    }
    return all.view(all.countBefore(start), all.view().time.findLastIndex((time) => time <= end) + 1);
  }

  velocitiesBetween(sensor: string, start: number, end: number): Columns<VelocityColumn> {
    const velocities = this.histories.get(sensor)?.velocities ?? new SampleBuffer(VELOCITY_COLUMNS);
    return velocities.view(velocities.countBefore(start), velocities.countBefore(end));
  }

  siteOf(sensor: string, time: number): Site | undefined {
    return this.histories.get(sensor)?.siteAt(time);
  }

  /** In metres. NaN if it has no samples between the two times. */
  meanDepth(sensor: string, start: number, end: number): number {
    return mean(this.between(sensor, start, end).head) + (this.siteOf(sensor, end)?.sensorHeight ?? Number.NaN);
  }

  /** The time of a source's newest sample. */
  promptUntil(sensor: string): number {
    const prompt = this.histories.get(sensor)?.prompt;
    return prompt?.length ? prompt.timeAt(prompt.length - 1) : -Infinity;
  }

  /** A source's samples from a time, or from a later fresh start, up to the first that is not before another. */
  promptBetween(sensor: string, start: number, end: number): Columns<PromptColumn> {
    const prompt = this.histories.get(sensor)?.prompt ?? new SampleBuffer(PROMPT_COLUMNS);
    const [from, to] = [prompt.countBefore(start), Math.min(prompt.length, prompt.countBefore(end) + 1)];
    return prompt.view(from + Math.max(0, prompt.view(from, to).opens.lastIndexOf(OPENS.afresh)), to);
  }

  /** Forgets a sensor's samples before a time, except beside those of another that has yet to get so far. */
  forgetBefore(sensor: string, time: number, others: readonly Member[]): void {
    const history = this.histories.get(sensor);
    if (!history) return;
    history.needsFrom = time;
    for (const buffer of [history.prompt, history.velocities]) buffer.dropBefore(time);
    for (const start of history.blocks.keys()) {
      if (start + BLOCK > time) return;
      const isNeededBy = (other?: History): boolean => !!other?.blocks.has(start) && start + BLOCK > other.needsFrom;
      if (!others.some((other) => isNeededBy(this.histories.get(other.sensor)))) history.blocks.delete(start);
    }
  }
}

/** One that is missing is left out, so that a short run of them is bridged. */
function addVelocity(
  velocities: SampleBuffer<VelocityColumn>,
  { time, head, interval, opens }: Sample,
  { east, north }: NonNullable<Sample['velocity']>,
): void {
  if (Number.isNaN(east + north)) return;
  const follows = !opens && time - velocities.timeAt(velocities.length - 1) <= MAX_BRIDGE + interval;
  velocities.push({ time, head, interval, east, north, opens: follows ? 0 : 1 });
}
