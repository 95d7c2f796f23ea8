import { defer, map, type OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { roundTime } from '../../model/readings.ts';
import type { Method } from '../../model/results.ts';
import { type Site, withCurrentAt } from '../../model/site.ts';
import { HeadWindow, upsamplingFor } from '../../solver/head-window.ts';
import { seaWindow } from '../../solver/nonlinear-surface.ts';
import { clamp, columnsOf, mean } from '../../solver/numerics/arrays.ts';
import { headAnomalyAt } from '../../solver/steady/wave.ts';
import { submergence, timeScale, type Water } from '../../solver/water.ts';
import type { Columns } from '../blocks.ts';
import { ROUGH_REACH } from '../quality/doubts.ts';
import { ofKind, type SteadyProfile, sinceCrest } from '../segment/judge-steadiness.ts';
import type { WindowWithWaves } from './await-waves.ts';
import { applyMethod, type DetectionLimits, type WindowMethod } from './methods.ts';
import { RecentSpectrum } from './recent-spectrum.ts';
import type { Window } from './window.ts';

/**
 * A whole window that lies this far from the level has a sensor on the move, or a flood: a share of the depth, and at
 * least so many metres. Surf beat is driven by the waves offshore, and keeps its size however shallow the water.
 */
const LEVEL_LOST = { share: 0.25, least: 0.4 };
/** A sample is named for the method, or counts as part of a bore, from this share. */
const GREATER_SHARE = 0.5;

export interface SurfaceBlock extends Columns<'eta' | 'hydrostatic' | 'depth' | 'quality'> {
  readonly method: readonly Method[];
  /** 1 on the front of a bore. */
  readonly breaking: Uint8Array;
  /** Whether it is linear theory only because no nonlinear method held. */
  readonly fellBack: boolean;
  /** Every sample at a multiple of this is at one of the sensor's own times. */
  readonly upsampling: number;
  readonly limits: DetectionLimits;
  /** Those that are steady. */
  readonly waves: readonly SteadyProfile[];
}

/** Gives the surface over each window's core, by a method that needs no steady wave. */
export function recoverSurface(wanted: WindowMethod, site: Site): OperatorFunction<WindowWithWaves, SurfaceBlock> {
  return (source) =>
    defer(() => {
      const recent = new RecentSpectrum();
      return source.pipe(
        map((ready) => recoverWindow(ready, wanted, withCurrentAt(site, ready.window.core.time[0]), recent)),
      );
    });
}

function recoverWindow(
  { window, waves }: WindowWithWaves,
  wanted: WindowMethod,
  water: Water,
  recent: RecentSpectrum,
): SurfaceBlock {
  const { core, margin, interval } = window;
  const level = mean(core.level);
  const head = new HeadWindow(
    { anomaly: withoutSolitaryWaves(window, waves), interval, margin, depth: level + water.sensorHeight },
    water,
  );
  const cover = submergence(level + head.level, water);
  const sea = seaWindow(head, recent.including(head, window.measured));
  const surface = applyMethod(cover > 0 ? wanted : 'hydrostatic', sea);

  const stepsPerTimeScale = timeScale(Math.max(0, cover), water.gravity) / interval;
  const upsampling = upsamplingFor(stepsPerTimeScale);
  const eta = head.coreOf(surface.eta, upsampling);
  const doubtful = spreadDoubt(window, Math.ceil(ROUGH_REACH * stepsPerTimeScale));

  const isLevelKnown =
    Math.abs(head.level) < Math.max(LEVEL_LOST.least, LEVEL_LOST.share * (level + water.sensorHeight));

  // The stretch's last sample has no next one to draw toward.
  const count = window.nextTime === undefined ? eta.length - upsampling + 1 : eta.length;
  const [time, hydrostatic, depth, quality] = columnsOf(count, 4);
  const method = new Array<Method>(count).fill(surface.method);
  const breaking = new Uint8Array(count);
  const { localShare, fellBack, limits } = surface;
  const { bores } = sea;
  for (let i = 0; i < count; i++) {
    const sample = Math.floor(i / upsampling);
    const step = (sample + 1 < core.time.length ? core.time[sample + 1] : (window.nextTime ?? 0)) - core.time[sample];
    const share = (i % upsampling) / upsampling;
    time[i] = roundTime(core.time[sample] + step * share);
    hydrostatic[i] = (1 - share) * core.anomaly[sample] + share * window.anomaly[margin + sample + 1];
    depth[i] = core.level[sample] + water.sensorHeight;

    const point = Math.floor(((margin + i / upsampling) * sea.head.points) / head.size);
    if (localShare && localShare[point] >= GREATER_SHARE) method[i] = 'local';
    if (bores && bores[point] >= GREATER_SHARE) breaking[i] = 1;

    const plausible = isLevelKnown && eta[i] > -submergence(core.level[sample], water);
    quality[i] = plausible && !doubtful[sample] ? QUALITY.good : QUALITY.suspect;
  }
  return {
    time,
    eta: eta.subarray(0, count),
    hydrostatic,
    depth,
    quality,
    method,
    breaking,
    fellBack,
    limits,
    upsampling,
    waves,
  };
}

/** A steep pulse would make the depth correction ring across the still water around it. */
function withoutSolitaryWaves(
  { anomaly, core, margin, interval }: Window,
  waves: readonly SteadyProfile[],
): Float64Array {
  const profiles = ofKind(waves, 'solitary');
  const rest = profiles.length > 0 ? anomaly.slice() : anomaly;
  for (const profile of profiles) {
    const first = sinceCrest(profile, core.time[0]) - margin * interval;
    for (let i = 0; i < rest.length; i++) rest[i] -= headAnomalyAt(profile.solution.wave, first + i * interval);
  }
  return rest;
}

/** Marks the core's samples that lie within `reach` of a bridge, or of an end of the stretch. */
function spreadDoubt({ quality, margin, core }: Window, reach: number): Uint8Array {
  const doubtful = new Uint8Array(core.time.length);
  const inCore = (index: number): number => clamp(index - margin, 0, doubtful.length);
  for (let i = 0; i < quality.length; i++) {
    if (quality[i] !== QUALITY.good) doubtful.fill(1, inCore(i - reach), inCore(i + reach + 1));
  }
  return doubtful;
}
