import { setTimeout as sleep } from 'node:timers/promises';
import type { Publisher } from '../../ingest/mqtt/publisher.ts';
import { rulesSchema } from '../../model/rule.ts';
import { siteFrom } from '../../model/site.ts';
import { MS_PER_SECOND } from '../../pipeline/blocks.ts';
import type { Settings } from '../../settings/schema.ts';
import { type LinearWaves, SimulatedBeach } from '../../simulation/beach.ts';
import { Random } from '../../simulation/random.ts';
import { repeated, type SimulatedSea, steadySea } from '../../simulation/seas.ts';

const site = siteFrom();

const BEACH = { depth: 10, slope: 1 / 50, significantHeight: 0.85, peakPeriod: 10, direction: 258, spread: 5 };
/** In metres east and north: a line toward the shore, with a triangle at its outer end for the directions. */
const LINE = {
  'sim-outer': { x: 0, y: 0 },
  'sim-north': { x: 8, y: 13 },
  'sim-south': { x: 15, y: -8 },
  'sim-middle': { x: 120, y: 0 },
  'sim-inner': { x: 230, y: 0 },
};
/** Its linear crest in metres; and in seconds, when it first reaches the inner sensor, how often, and how long its group lasts. */
const LARGE_WAVE = { focus: LINE['sim-inner'].x, crest: 1.05, after: 50, every: 150, reach: 40 };
/** So many of them are in the history. */
const PAST_LARGE_WAVES = 2;
/** Shorter than a real site would have them, so that there is a history to see. */
const SEA_STATES = { seaStateSpan: 480, seaStateEvery: 60 };
const RULE = { name: 'sim-large-wave', crest: 1.25, ahead: true, sensors: ['sim-inner'], coolDown: 60 };

/** Each sensor's sea. The demo starts at `start` seconds of their time. */
export function simulatedArray(random: Random, start: number): Record<string, SimulatedSea> {
  const beach = new SimulatedBeach({ ...BEACH, gravity: site.gravity }, random);
  const line = Object.entries(LINE).map(([sensor, { x, y }]) => {
    const waves = withLargeWaves(beach.seaAt(x, y), beach.groupAt(x, y, LARGE_WAVE), {
      start,
      lead: beach.groupDelay(x, LARGE_WAVE.focus),
    });
    return [sensor, beach.withHarmonics(x, waves)];
  });
  return {
    ...Object.fromEntries(line),
    'sim-steep-swell': steadySea({ depth: 6, height: 2.8, period: 9 }, site),
    'sim-tidal-channel': repeated(steadySea({ depth: 3, height: 1.2, solitary: true }, site), 60),
  };
}

/** The sea gives way to the group, so that the large wave is the same each time. It is here `lead` seconds before its focus. */
function withLargeWaves(
  sea: LinearWaves,
  group: LinearWaves,
  { start, lead }: { start: number; lead: number },
): LinearWaves {
  const { after, every, reach } = LARGE_WAVE;
  return (time) => {
    const turn = Math.max(-PAST_LARGE_WAVES, Math.round((time + lead - start - after) / every));
    const sinceFocus = time - start - after - every * turn;
    const usual = sea(time);
    if (Math.abs(sinceFocus + lead) >= reach) return usual;
    const large = group(sinceFocus);
    const share = Math.cos((Math.PI * (sinceFocus + lead)) / (2 * reach)) ** 2;
    const blend = (from: number, to: number): number => from + share * (to - from);
    return {
      eta: { re: blend(usual.eta.re, large.eta.re), im: blend(usual.eta.im, large.eta.im) },
      head: blend(usual.head, large.head),
    };
  };
}

export function withDemoSensors(settings: Settings): Settings {
  const placed = Object.entries(LINE).map(([sensor, position]) => [
    sensor,
    {
      ...SEA_STATES,
      position,
      array: 'simulated',
      shoreNormal: 270,
      elevation: BEACH.slope * position.x - BEACH.depth,
      ...(RULE.sensors.includes(sensor) && { forecastFrom: 'sim-outer' }),
    },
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
const HISTORY = 900;
/** In seconds. The past goes in longer messages, which are quicker to take. */
const PAST_MESSAGE = 10;
/** In metres of head, as from a good sensor. */
const NOISE = 0.001;
const SEED = 2023;

/** Publishes the simulated sensors, a message a second each, until told to stop. Their past goes out at once. */
export async function feedDemo(publisher: Publisher, signal: AbortSignal): Promise<void> {
  const random = new Random(SEED);
  const array = Object.entries(simulatedArray(random, HISTORY));
  const origin = Math.floor(Date.now() / MS_PER_SECOND) - HISTORY;

  for (let second = 0, span = 0; !signal.aborted; second += span) {
    span = second < HISTORY ? PAST_MESSAGE : 1;
    const time = (origin + second) * MS_PER_SECOND;
    const early = time + span * MS_PER_SECOND - Date.now();
    if (early > 0) await sleep(early);

    for (const [sensor, sea] of array) {
      const heads = Array.from(
        { length: span * RATE },
        (_, i) => sea.headAt(second + i / RATE) + NOISE * random.normal(),
      );
      const pressure = heads.map((head) => Math.round(head * site.density * site.gravity));
      await publisher.publish(sensor, { time, rate: RATE, pressure, unit: 'Pa', reference: 'gauge' });
    }
  }
}
