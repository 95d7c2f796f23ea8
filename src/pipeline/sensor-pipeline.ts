import { concatMap, connect, defer, filter, map, merge, mergeMap, type OperatorFunction, pipe, share, tap } from 'rxjs';
import { CONDITIONS, type Notify } from '../records/conditions.ts';
import type { Readings } from '../records/readings.ts';
import type { Result } from '../records/results.ts';
import type { Rule } from '../records/rule.ts';
import type { Site } from '../records/site.ts';
import { withAlerts } from './alerts/alerts.ts';
import { MS_PER_SECOND, type StretchBlock } from './blocks.ts';
import { detrend, LevelMemory } from './detrend/detrend.ts';
import { TIDE_SPAN } from './detrend/tide-fit.ts';
import { levelOnly } from './long-waves/level-only.ts';
import { TideForecast } from './long-waves/tide-forecast.ts';
import { METHOD_CHOICES, type MethodChoice } from './method-choices.ts';
import { checkQuality } from './quality/check-quality.ts';
import { inBins } from './quality/in-bins.ts';
import type { Sample } from './quality/sample.ts';
import { status } from './quality/status.ts';
import { judgeSteadiness } from './segment/judge-steadiness.ts';
import { segment } from './segment/segment.ts';
import { smooth } from './segment/smooth.ts';
import { solve } from './segment/solve.ts';
import { type Run, splitRuns } from './split-runs.ts';
import { seaState } from './statistics/sea-state.ts';
import { singleWaves } from './statistics/single-waves.ts';
import { awaitWaves } from './surface/await-waves.ts';
import { join } from './surface/join.ts';
import { RECENT_SPECTRUM_SPAN } from './surface/recent-spectrum.ts';
import { recoverSurface } from './surface/recover-surface.ts';
import { window } from './surface/window.ts';
import { seaStateRecord, segmentRecord, statusRecord, surfaceRecords, waveRecord } from './to-records.ts';

/** How far before a wave or a sea state, in ms, readings can still affect it. Each span's start depends on the next. */
export function waveMemory({ seaStateSpan }: Site): number {
  return seaStateSpan * MS_PER_SECOND + RECENT_SPECTRUM_SPAN + TIDE_SPAN;
}

export interface PipelineOptions {
  readonly sensor: string;
  readonly site: Site;
  readonly method: MethodChoice;
  /** Those that apply to this sensor. */
  readonly rules?: readonly Rule[];
  /** Waves before this time are not recovered. That spares the work where only the checks and the tide need them. */
  readonly wavesFrom?: number;
}

/** Told what the checks find. */
export interface Observer {
  readonly notify: Notify;
  readonly onChecked?: (samples: readonly Sample[]) => void;
}

/** One sensor's readings in, its records out. It runs on the readings' own time, and flushes when they end. */
export function sensorPipeline(
  options: PipelineOptions,
  { notify, onChecked }: Observer,
): OperatorFunction<Readings, Result> {
  const check = pipe(checkQuality(options.site, notify), tap(onChecked));
  return withAlerts({ rules: [], wavesFrom: -Infinity, ...options }, check, recoverRecords(options));
}

function recoverRecords(options: PipelineOptions): OperatorFunction<readonly Sample[], Result> {
  return connect((samples) =>
    merge(
      samples.pipe(splitRuns(), recoverRuns(options)),
      samples.pipe(
        status(),
        map((change) => statusRecord(options.sensor, change)),
      ),
    ),
  );
}

function recoverRuns(options: PipelineOptions): OperatorFunction<Run, Result> {
  const { sensor, wavesFrom = -Infinity } = options;
  return (runs) =>
    defer(() => {
      const [level, tide] = [new LevelMemory(), new TideForecast()];
      return runs.pipe(
        concatMap(({ first, givesWaves, samples }) => {
          if (first.opens === 'afresh') level.forget();
          if (!givesWaves) {
            return samples.pipe(
              inBins(),
              mergeMap((bin) => surfaceRecords(sensor, levelOnly(bin, tide), first.site)),
            );
          }
          return samples.pipe(
            filter((some) => some[some.length - 1].time >= wavesFrom),
            map(toColumns),
            recoverStretch({ ...options, site: first.site }, level),
          );
        }),
      );
    });
}

function toColumns(samples: readonly Sample[]): StretchBlock {
  const [time, head, quality] = [0, 1, 2].map(() => new Float64Array(samples.length));
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    time[i] = sample.time;
    head[i] = sample.head;
    quality[i] = CONDITIONS[sample.condition].quality;
  }
  return { time, head, quality };
}

function recoverStretch(
  { sensor, site, method }: PipelineOptions,
  level: LevelMemory,
): OperatorFunction<StretchBlock, Result> {
  const { profiles, elsewhere } = METHOD_CHOICES[method];
  return pipe(
    detrend(level),
    connect((detrended) => {
      const windows = detrended.pipe(window(site));
      const progress = detrended.pipe(
        smooth(site.gravity),
        segment(site),
        solve(site),
        judgeSteadiness(profiles),
        share(),
      );

      const surface = merge(windows, progress).pipe(
        awaitWaves(),
        recoverSurface(elsewhere, site),
        join(),
        singleWaves(),
        share(),
      );

      return merge(
        progress.pipe(mergeMap(({ waves }) => waves.map((wave) => segmentRecord(sensor, wave, site)))),
        surface.pipe(mergeMap((block) => surfaceRecords(sensor, block, site))),
        surface.pipe(mergeMap(({ waves }) => waves.map((wave) => waveRecord(sensor, wave, site)))),
        surface.pipe(
          seaState(site),
          map((state) => seaStateRecord(sensor, state)),
        ),
      );
    }),
  );
}
