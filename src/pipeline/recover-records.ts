import {
  concatMap,
  concatWith,
  connect,
  defer,
  EMPTY,
  filter,
  identity,
  map,
  merge,
  type Observable,
  type OperatorFunction,
  pipe,
  share,
  startWith,
  tap,
} from 'rxjs';
import type { Result } from '../model/results.ts';
import type { Site } from '../model/site.ts';
import { columnsOf } from '../solver/numerics/arrays.ts';
import { MS_PER_SECOND, type StretchBlock } from './blocks.ts';
import { detrend } from './detrend/detrend.ts';
import { LevelMemory, TIDE_SPAN } from './detrend/level.ts';
import { levelOnly } from './long-waves/level-only.ts';
import { FORECAST_MEMORY, TideForecast } from './long-waves/tide-forecast.ts';
import { METHOD_CHOICES, type MethodChoice } from './method-choices.ts';
import { inBins } from './quality/in-bins.ts';
import { type Checked, qualityOf } from './quality/sample.ts';
import { judgeSteadiness } from './segment/judge-steadiness.ts';
import { mayBeSteady } from './segment/may-be-steady.ts';
import { segment } from './segment/segment.ts';
import { smooth } from './segment/smooth.ts';
import { solve } from './segment/solve.ts';
import { type Run, splitRuns } from './split-runs.ts';
import { flatMap } from './stage.ts';
import { type SeaState, SeaStates } from './statistics/sea-state.ts';
import { LONGEST_WAVE, singleWaves } from './statistics/single-waves.ts';
import { awaitWaves } from './surface/await-waves.ts';
import { join } from './surface/join.ts';
import { RECENT_SPECTRUM_SPAN } from './surface/recent-spectrum.ts';
import { recoverSurface } from './surface/recover-surface.ts';
import { window } from './surface/window.ts';
import { seaStateRecord, segmentRecord, surfaceRecords, waveRecord } from './to-records.ts';

/** How far before a wave or a sea state, in ms, readings can still affect it. Each span's start depends on the next. */
export function waveMemory({ seaStateSpan }: Site): number {
  return seaStateSpan * MS_PER_SECOND + LONGEST_WAVE + RECENT_SPECTRUM_SPAN + TIDE_SPAN;
}

/** The same for any record. */
export function historySpan(site: Site): number {
  return Math.max(FORECAST_MEMORY, waveMemory(site));
}

export interface RecoveryOptions {
  readonly sensor: string;
  readonly method: MethodChoice;
  /** Waves before this time are not recovered. That spares the work where only the checks and the tide need them. */
  readonly wavesFrom?: number;
  /** Nor are those before this time estimated for early alerts. */
  readonly earlyWavesFrom?: number;
  /** Gives no segments, and solves only the waves that could shape the surface. */
  readonly withoutSegments?: boolean;
}

/** Checked samples in; the surface, segments, waves and sea states out. The level, the tide and the sea outlast a stretch. */
export function recoverRecords(options: RecoveryOptions): OperatorFunction<readonly Checked[], Result> {
  const { sensor, wavesFrom = -Infinity } = options;
  return (checked) =>
    defer(() => {
      const [level, tide, sea] = [new LevelMemory(), new TideForecast(), new SeaStates()];
      const toRecords = (states: readonly SeaState[]): Result[] => states.map((state) => seaStateRecord(sensor, state));

      const recoverLevel = ({ first, samples }: Run): Observable<Result> =>
        merge(
          samples.pipe(
            inBins(),
            flatMap((bin) => surfaceRecords(sensor, levelOnly(bin, tide), first.site)),
          ),
          samples.pipe(flatMap((some) => toRecords(sea.passTo(some[some.length - 1].time)))),
        );
      const recoverWaves = ({ first, samples }: Run): Observable<Result> =>
        samples.pipe(
          filter((some) => some[some.length - 1].time >= wavesFrom),
          tap((some) => sea.note(some)),
          map(toColumns),
          recoverStretch(options, first.site, level, sea),
          startWith(...toRecords(sea.open(first))),
        );

      return checked.pipe(
        splitRuns(),
        concatMap((run) => {
          if (run.first.opens === 'afresh') level.forget();
          return run.givesWaves ? recoverWaves(run) : recoverLevel(run);
        }),
        concatWith(defer(() => toRecords(sea.flush()))),
      );
    });
}

function toColumns(samples: readonly Checked[]): StretchBlock {
  const [time, head, quality] = columnsOf(samples.length, 3);
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    time[i] = sample.time;
    head[i] = sample.head;
    quality[i] = qualityOf(sample);
  }
  return { time, head, quality };
}

function recoverStretch(
  { sensor, method, withoutSegments }: RecoveryOptions,
  site: Site,
  level: LevelMemory,
  sea: SeaStates,
): OperatorFunction<StretchBlock, Result> {
  const { profiles, elsewhere } = METHOD_CHOICES[method];
  return pipe(
    detrend(level),
    connect((detrended) => {
      const windows = detrended.pipe(window(site));
      const progress = detrended.pipe(
        smooth(site.gravity),
        segment(site),
        withoutSegments ? mayBeSteady(profiles) : identity,
        solve(site),
        judgeSteadiness(profiles),
        share(),
      );

      const surface = merge(windows, progress).pipe(
        awaitWaves(),
        recoverSurface(elsewhere, site),
        join(),
        singleWaves(site),
        share(),
      );

      return merge(
        withoutSegments
          ? EMPTY
          : progress.pipe(flatMap(({ waves }) => waves.map((wave) => segmentRecord(sensor, wave, site)))),
        surface.pipe(flatMap(({ block }) => surfaceRecords(sensor, block, site))),
        surface.pipe(flatMap(({ waves }) => waves.map((wave) => waveRecord(sensor, wave, site)))),
        surface.pipe(
          flatMap((counted) => sea.add(counted, site)),
          map((state) => seaStateRecord(sensor, state)),
        ),
      );
    }),
  );
}
