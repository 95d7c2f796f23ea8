import { type OperatorFunction, pipe, tap } from 'rxjs';
import type { Notify } from '../../records/conditions.ts';
import type { Readings } from '../../records/readings.ts';
import type { Site } from '../../records/site.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import { Bridge } from './bridge.ts';
import { checking } from './check.ts';
import { Descent } from './descent.ts';
import { FlatLine } from './flat-line.ts';
import { Grid } from './grid.ts';
import { Limits } from './limits.ts';
import { Order } from './order.ts';
import { OutOfWater } from './out-of-water.ts';
import type { Sample } from './sample.ts';
import { SharedStamps } from './shared-stamps.ts';
import { SlowSpikes } from './slow-spikes.ts';
import { Spikes } from './spikes.ts';
import { toHead } from './to-head.ts';

/** Readings as they come, in; samples in order and on a grid, each with what was found of it, out. */
export function checkQuality(site: Site, notify: Notify): OperatorFunction<Readings, readonly Sample[]> {
  return pipe(
    toHead(site),
    checking(
      (pass) => new SharedStamps(pass),
      (pass) => new Order(pass, site.reorderWait * MS_PER_SECOND, notify),
      (pass) => new Grid(pass),
      (pass) => new FlatLine(pass),
      (pass) => new Bridge(pass),
      (pass) => new Spikes(pass),
      (pass) => new SlowSpikes(pass),
      (pass) => new OutOfWater(pass),
      (pass) => new Descent(pass),
      (pass) => new Limits(pass),
    ),
    tap((samples) => {
      for (const { condition, limit, time } of samples) {
        if (condition !== 'ok') notify(condition, time);
        if (limit) notify(limit, time);
      }
    }),
  );
}
