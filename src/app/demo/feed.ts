import { setTimeout as sleep } from 'node:timers/promises';
import type { Publisher } from '../../ingest/mqtt/publisher.ts';
import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import { siteFrom } from '../../records/site.ts';
import { Random } from '../simulation/random.ts';
import { simulatedArray } from './scene.ts';

const RATE = 4;
/** In seconds: enough for the level to settle and the sea state to have a history. */
const HISTORY = 1200;
/** In metres of head, as from a good sensor. */
const NOISE = 0.001;
const SEED = 2023;

const site = siteFrom();

/** Publishes the simulated sensors, a message a second each, until told to stop. Their past goes out at once. */
export async function feedDemo(publisher: Publisher, signal: AbortSignal): Promise<void> {
  const random = new Random(SEED);
  const array = Object.entries(simulatedArray(random, HISTORY));
  const origin = Math.floor(Date.now() / MS_PER_SECOND) - HISTORY;

  for (let second = 0; !signal.aborted; second++) {
    const time = (origin + second) * MS_PER_SECOND;
    const early = time + MS_PER_SECOND - Date.now();
    if (early > 0) await sleep(early);

    for (const [sensor, sea] of array) {
      const heads = Array.from({ length: RATE }, (_, i) => sea.headAt(second + i / RATE) + NOISE * random.normal());
      const pressure = heads.map((head) => Math.round(head * site.density * site.gravity));
      await publisher.publish(sensor, { time, rate: RATE, pressure, unit: 'Pa', reference: 'gauge' });
    }
  }
}
