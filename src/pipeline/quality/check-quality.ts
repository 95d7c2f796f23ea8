import { filter, map, type OperatorFunction, pipe } from 'rxjs';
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
import { ShortStretches, WaveLimits } from './limits.ts';
import { Order } from './order.ts';
import { OutOfWater } from './out-of-water.ts';
import type { Sample } from './sample.ts';
import { SharedStamps } from './shared-stamps.ts';
import { toHead } from './to-head.ts';

/** In seconds. Early alerts can bear a wait this long for a reading that is missing. */
const LONGEST_PROMPT_WAIT = 2;

export interface CheckedBatch {
  readonly samples: readonly Sample[];
  /** For alerts. They do not wait for a stretch to prove long enough, nor for more than `LONGEST_PROMPT_WAIT`. */
  readonly promptSamples: readonly Sample[];
}

/** The checks, with at most one output for each batch of readings. */
export function checkBatches(site: Site, notify: Notify = () => undefined): OperatorFunction<Readings, CheckedBatch> {
  return staged(() => {
    const checks = new Pump(checkSamples(site, notify));
    const isPatient = site.reorderWait > LONGEST_PROMPT_WAIT;
    const prompt = isPatient ? new Pump(checkSamples({ ...site, reorderWait: 0 }, () => undefined)) : undefined;
    let samples: Sample[] = [];
    const stretches = new ShortStretches((sample) => {
      report(sample, notify);
      samples.push(sample);
    });

    const batchOf = (readings: Readings | undefined): CheckedBatch[] => {
      const run = (pump: typeof checks): Sample[] =>
        ([] as Sample[]).concat(...(readings ? pump.push(readings) : pump.end()));
      const checked = run(checks);
      const promptSamples = prompt ? run(prompt) : checked;
      samples = [];
      for (const sample of checked) stretches.take(sample);
      if (!readings) stretches.flush();
      return samples.length + promptSamples.length > 0 ? [{ samples, promptSamples }] : [];
    };
    return { push: batchOf, flush: () => batchOf(undefined) };
  });
}

/** Readings as they come, in; samples in order and on a grid, each with what was found of it, out. */
export function checkQuality(site: Site, notify?: Notify): OperatorFunction<Readings, readonly Sample[]> {
  return pipe(
    checkBatches(site, notify),
    map(({ samples }) => samples),
    filter((samples) => samples.length > 0),
  );
}

function checkSamples(site: Site, notify: Notify): OperatorFunction<Readings, readonly Sample[]> {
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
  );
}

function report({ condition, limit, remark, time }: Sample, notify: Notify): void {
  if (condition !== 'ok') notify(condition, time);
  if (limit) notify(limit, time);
  if (remark) notify(remark, time);
}
