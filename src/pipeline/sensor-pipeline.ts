import { concatMap, connect, map, merge, mergeMap, type OperatorFunction, pipe, share } from 'rxjs';
import type { Notify } from '../records/notices.ts';
import type { Readings } from '../records/readings.ts';
import type { Result } from '../records/results.ts';
import type { Site } from '../records/site.ts';
import { MS_PER_SECOND, type StretchBlock } from './blocks.ts';
import { detrend } from './detrend/detrend.ts';
import { TIDE_SPAN } from './detrend/tide-fit.ts';
import { order } from './readings/order.ts';
import { splitStretches } from './readings/split-stretches.ts';
import { toHead } from './readings/to-head.ts';
import { judgeSteadiness, type SteadyPolicy } from './segment/judge-steadiness.ts';
import { segment } from './segment/segment.ts';
import { smooth } from './segment/smooth.ts';
import { solve } from './segment/solve.ts';
import { seaState } from './statistics/sea-state.ts';
import { singleWaves } from './statistics/single-waves.ts';
import { awaitWaves } from './surface/await-waves.ts';
import { join } from './surface/join.ts';
import { RECENT_SPECTRUM_SPAN } from './surface/recent-spectrum.ts';
import { recoverSurface } from './surface/recover-surface.ts';
import { window } from './surface/window.ts';
import type { WindowMethod } from './surface/window-methods.ts';
import { seaStateRecord, segmentRecord, surfaceRecords, waveRecord } from './to-records.ts';

/** What each choice of method does with the steady profiles, and between them. */
export const METHOD_CHOICES = {
  auto: { profiles: 'where-steady', elsewhere: 'irregular' },
  steady: { profiles: 'always', elsewhere: 'irregular' },
  irregular: { profiles: 'never', elsewhere: 'irregular' },
  linear: { profiles: 'never', elsewhere: 'linear' },
  hydrostatic: { profiles: 'never', elsewhere: 'hydrostatic' },
  'bonneton-lannes': { profiles: 'never', elsewhere: 'bonneton-lannes' },
  'weakly-dispersive': { profiles: 'never', elsewhere: 'weakly-dispersive' },
} as const satisfies Record<string, { profiles: SteadyPolicy; elsewhere: WindowMethod }>;

export type MethodChoice = keyof typeof METHOD_CHOICES;

/** How far before a result, in ms, readings can still affect it. Each span's start depends on the next one. */
export function pipelineMemory({ seaStateSpan }: Site): number {
  return seaStateSpan * MS_PER_SECOND + RECENT_SPECTRUM_SPAN + TIDE_SPAN;
}

export interface PipelineOptions {
  readonly sensor: string;
  readonly site: Site;
  readonly method: MethodChoice;
  readonly notify: Notify;
}

/** One sensor's readings in, its records out. It runs on the readings' own time, and flushes when they end. */
export function sensorPipeline(options: PipelineOptions): OperatorFunction<Readings, Result> {
  const { site, notify } = options;
  return pipe(
    toHead(site, notify),
    order(site.reorderWait, notify),
    splitStretches(site.gravity, notify),
    concatMap((stretch) => stretch.pipe(recoverStretch(options))),
  );
}

function recoverStretch({ sensor, site, method }: PipelineOptions): OperatorFunction<StretchBlock, Result> {
  const { profiles, elsewhere } = METHOD_CHOICES[method];
  return pipe(
    detrend(),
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
        surface.pipe(mergeMap((block) => surfaceRecords(sensor, block))),
        surface.pipe(mergeMap(({ waves }) => waves.map((wave) => waveRecord(sensor, wave)))),
        surface.pipe(
          seaState(site),
          map((state) => seaStateRecord(sensor, state)),
        ),
      );
    }),
  );
}
