import { setTimeout as sleep } from 'node:timers/promises';
import type { Publisher } from '../../ingest/mqtt/publisher.ts';
import { rulesSchema } from '../../model/rule.ts';
import { siteFrom } from '../../model/site.ts';
import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import type { Settings } from '../../settings/schema.ts';
import { Random } from '../../simulation/random.ts';
import { irregularSea, repeated, type SimulatedSea, steadySea } from '../../simulation/seas.ts';

const SEA = { depth: 9, significantHeight: 1.5, peakPeriod: 9, direction: 250, spread: 15 };
/** In metres east and north. */
const TRIANGLE = { 'sim-outer': { x: 0, y: 0 }, 'sim-north': { x: 12, y: 12 }, 'sim-inner': { x: 18, y: -2 } };
/** Its crest in metres; and in seconds, when it first comes after the start, how often, and how long its group lasts. */
const LARGE_WAVE = { crest: 1.8, after: 15, every: 300, reach: 40 };
/** Shorter than a real site would have them, so that there is a history to see. */
const SEA_STATES = { seaStateSpan: 300, seaStateEvery: 60 };
const RULE = { name: 'sim-large-wave', waveHeight: 2.6, sensors: Object.keys(TRIANGLE), coolDown: 60 };

/** Each sensor's sea. The demo starts at `start` seconds of their time. */
export function simulatedArray(random: Random, start: number): Record<string, SimulatedSea> {
  const site = siteFrom();
  const sea = irregularSea(SEA, site, random);
  const group = sea.focused(LARGE_WAVE.crest);
  const triangle = Object.entries(TRIANGLE).map(([sensor, { x, y }]) => [
    sensor,
    withLargeWaves(sea.at(x, y), group.at(x, y), start),
  ]);
  return {
    ...Object.fromEntries(triangle),
    'sim-steep-swell': steadySea({ depth: 6, height: 2.8, period: 9 }, site),
    'sim-tidal-channel': repeated(steadySea({ depth: 3, height: 1.2, solitary: true }, site), 60),
  };
}

/** The sea gives way to the group, so that the large wave is the same each time. */
function withLargeWaves(sea: SimulatedSea, group: SimulatedSea, start: number): SimulatedSea {
  const { after, every, reach } = LARGE_WAVE;
  const blend = (of: keyof SimulatedSea, still: number) => (time: number) => {
    const since = time - start - after - every * Math.max(-2, Math.round((time - start - after) / every));
    if (Math.abs(since) >= reach) return sea[of](time);
    const share = Math.cos((Math.PI * since) / (2 * reach)) ** 2;
    return sea[of](time) + share * (still + group[of](since) - sea[of](time));
  };
  return { etaAt: blend('etaAt', 0), headAt: blend('headAt', SEA.depth) };
}

export function withDemoSensors(settings: Settings): Settings {
  const placed = Object.entries(TRIANGLE).map(([sensor, position]) => [
    sensor,
    { ...SEA_STATES, position, array: 'simulated' },
  ]);
  // Solitary waves in still water are all freaks, and would crowd out the one large wave.
  const others = { 'sim-steep-swell': SEA_STATES, 'sim-tidal-channel': { ...SEA_STATES, muted: true } };
  return {
    ...settings,
    sensors: { ...settings.sensors, ...Object.fromEntries(placed), ...others },
    alerts: [...settings.alerts, ...rulesSchema.parse([RULE])],
  };
}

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
