// A broken wave is no potential flow, and its pressure is not smooth. This tells its front from a fault.
import { median } from '../../solver/numerics/arrays.ts';
import { submergence, timeScale } from '../../solver/water.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Sample } from './sample.ts';
import { REACH, WIDEST_SPIKE } from './spike-shapes.ts';

/** In √(d/g): a front passes within this time, and the turbulence behind it dies away in that. */
const FRONT_TIME = 1.5;
const WAKE_TIME = 6;
/** The bed feels even a wall of water over at least this time. Anything quicker is the sensor's own doing. */
const SHORTEST_FRONT = 0.5;
/**
 * What a front adds to the water ahead of it, as a multiple of that. A weaker bore is undular, and smooth. A stronger
 * one is a fault, unless it is lower than `SWASH_HEIGHT` metres, as it may be over a bed that is nearly dry.
 */
const STRENGTH = { least: 0.2, greatest: 3 };
const SWASH_HEIGHT = 2;
/** The fourth difference that a front may give, for each metre that it rises between samples. A clean step gives 3. */
const ROUGHNESS = 4;
/** A laboratory's rate in deep water would otherwise make each judgement read thousands of samples. */
const MOST_STEPS = 256;

/** √(d/g) of the water over the sensor, in ms. */
function timeUnit({ head, site }: Sample): number {
  return timeScale(Math.max(0, submergence(head, site)), site.gravity) * MS_PER_SECOND;
}

function stepsIn(timeScales: number, sample: Sample): number {
  // However slow the sampling, a front can lie across two steps.
  return Math.min(MOST_STEPS, Math.max(2, Math.ceil((timeScales * timeUnit(sample)) / sample.interval)));
}

/** How many samples before this one can hold a front that affects it. */
export function samplesBehind(sample: Sample): number {
  return stepsIn(WAKE_TIME, sample) + WIDEST_SPIKE;
}

/** The same after it. */
export function samplesAhead(sample: Sample): number {
  return stepsIn(FRONT_TIME, sample) + WIDEST_SPIKE;
}

/** The fourth difference that fronts near an index can explain, in metres. It is zero where there is none. */
export function frontRoughness(samples: readonly Sample[], index: number): number {
  // The sample itself is in doubt, so the depth is taken from before it.
  const sound = samples[index - REACH];
  const first = Math.max(0, index - samplesBehind(sound));
  const heads = withoutSpikes(samples.slice(first, index + samplesAhead(sound) + 1));
  const here = index - first - WIDEST_SPIKE;
  const [duration, wake] = [stepsIn(FRONT_TIME, sound), stepsIn(WAKE_TIME, sound)];

  let roughness = 0;
  for (let foot = 0; foot < heads.length; foot++) {
    const front = heads.slice(foot, foot + duration + 1);
    const height = Math.max(...front) - front[0];
    if (!isFront(height, submergence(front[0], sound.site))) continue;
    const steepest = (height * sound.interval) / (SHORTEST_FRONT * timeUnit(sound));
    for (let step = 1; step < front.length; step++) {
      const distance = Math.max(0, Math.abs(here - foot - step) - REACH);
      const fading = Math.max(0, 1 - distance / wake) ** 2;
      roughness = Math.max(roughness, ROUGHNESS * fading * Math.min(steepest, front[step] - front[step - 1]));
    }
  }
  return roughness;
}

function isFront(height: number, waterAhead: number): boolean {
  return height >= STRENGTH.least * waterAhead && height <= Math.max(STRENGTH.greatest * waterAhead, SWASH_HEIGHT);
}

/** A running median keeps a rise that lasts, and nothing of a spike. It loses `WIDEST_SPIKE` samples at each end. */
function withoutSpikes(samples: readonly Sample[]): number[] {
  const heads = samples.map(({ head }) => head);
  return heads.slice(2 * WIDEST_SPIKE).map((_, first) => median(heads.slice(first, first + 2 * WIDEST_SPIKE + 1)));
}
