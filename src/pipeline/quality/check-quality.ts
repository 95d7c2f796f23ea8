import { type OperatorFunction, pipe, tap } from 'rxjs';
import type { Notify } from '../../model/quality.ts';
import type { Readings } from '../../model/readings.ts';
import type { Site } from '../../model/site.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { Pump, staged } from '../stage.ts';
import { Bridge } from './bridge.ts';
import { checking } from './check.ts';
import { Descent } from './descent.ts';
import { Despike } from './despike.ts';
import { DespikeSlow } from './despike-slow.ts';
import { FlatLine } from './flat-line.ts';
import { Grid } from './grid.ts';
import { WaveLimits } from './limits.ts';
import { Order } from './order.ts';
import { OutOfWater } from './out-of-water.ts';
import type { Sample } from './sample.ts';
import { SharedStamps } from './shared-stamps.ts';
import { toHead } from './to-head.ts';

/** In seconds. Early alerts can bear a wait this long for a reading that is missing. */
const LONGEST_PROMPT_WAIT = 2;

export interface CheckedBatch {
  readonly samples: readonly Sample[];
  /** For early alerts. They are the same samples, unless `reorderWait` is so long that they need checks of their own. */
  readonly promptSamples: readonly Sample[];
}

/** The checks, with at most one output for each batch of readings. */
export function checkBatches(site: Site, notify?: Notify): OperatorFunction<Readings, CheckedBatch> {
  return staged(() => {
    const checks = new Pump(checkQuality(site, notify));
    const prompt =
      site.reorderWait > LONGEST_PROMPT_WAIT ? new Pump(checkQuality({ ...site, reorderWait: 0 })) : undefined;
    const batchOf = (run: (pump: typeof checks) => (readonly Sample[])[]): CheckedBatch[] => {
      const samples = ([] as Sample[]).concat(...run(checks));
      const promptSamples = prompt ? run(prompt).flat() : samples;
      return samples.length + promptSamples.length > 0 ? [{ samples, promptSamples }] : [];
    };
    return { push: (readings) => batchOf((pump) => pump.push(readings)), flush: () => batchOf((pump) => pump.end()) };
  });
}

/** Readings as they come, in; samples in order and on a grid, each with what was found of it, out. */
export function checkQuality(
  site: Site,
  notify: Notify = () => undefined,
): OperatorFunction<Readings, readonly Sample[]> {
  return pipe(
    toHead(site),
    checking(
      (pass) => new SharedStamps(pass),
      (pass) => new Order(pass, site.reorderWait * MS_PER_SECOND, notify),
      (pass) => new Grid(pass),
      (pass) => new FlatLine(pass),
      (pass) => new Bridge(pass),
      (pass) => new Despike(pass),
      (pass) => new DespikeSlow(pass),
      (pass) => new OutOfWater(pass),
      (pass) => new Descent(pass),
      (pass) => new WaveLimits(pass),
    ),
    tap((samples) => {
      for (const { condition, limit, time } of samples) {
        if (condition !== 'ok') notify(condition, time);
        if (limit) notify(limit, time);
      }
    }),
  );
}
