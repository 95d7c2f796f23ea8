import { map, type OperatorFunction } from 'rxjs';
import { QUALITY } from '../../model/quality.ts';
import { firstAtLeast, smoothRamp } from '../../solver/numerics/arrays.ts';
import { isNearHighest, surfaceAt } from '../../solver/steady/wave.ts';
import type { Columns } from '../blocks.ts';
import { ofKind, type SteadyProfile, sinceCrest } from '../segment/judge-steadiness.ts';
import { MAX_FADE_REACH } from './await-waves.ts';
import type { SurfaceBlock } from './recover-surface.ts';

/** Profiles fade in and out over this share of their span. The fade is centred on the trough, where methods differ least. */
const FADE_SHARE = 0.1;

export interface JoinedBlock
  extends Columns<'eta' | 'hydrostatic' | 'depth' | 'quality'>,
    Pick<SurfaceBlock, 'method' | 'upsampling' | 'limits'> {
  /** 1 on the front of a bore, and under a steady wave that is near the highest. */
  readonly breaking: Uint8Array;
}

/** Joins the steady profiles to the windows' surface, without steps. */
export function join(): OperatorFunction<SurfaceBlock, JoinedBlock> {
  return map((block) => {
    const { time, hydrostatic, depth, waves, upsampling, limits } = block;
    const eta = fadeInTrains(block, ofKind(waves, 'periodic'));
    // A solitary wave was taken out of the window's head, so it is added to what that gave.
    for (const profile of ofKind(waves, 'solitary')) {
      for (let i = 0; i < eta.length; i++) eta[i] += surfaceAt(profile.solution.wave, sinceCrest(profile, time[i]));
    }

    const method = block.method.slice();
    const breaking = block.breaking.slice();
    const quality = block.quality.slice();
    for (const wave of waves) {
      const span = [firstAtLeast(time, wave.start), firstAtLeast(time, wave.end)];
      method.fill('steady', ...span);
      if (isNearHighest(wave.solution.wave)) breaking.fill(1, ...span);
    }
    if (block.fellBack) for (const i of method.keys()) if (method[i] !== 'steady') quality[i] = QUALITY.suspect;
    return { time, eta, hydrostatic, depth, quality, method, breaking, upsampling, limits };
  });
}

function fadeInTrains({ time, eta, depth }: SurfaceBlock, profiles: readonly SteadyProfile[]): Float64Array {
  if (profiles.length === 0) return eta.slice();
  const weights = new Float64Array(time.length);
  const weighted = new Float64Array(time.length);
  for (const profile of profiles) {
    const { start, end } = profile;
    const { wave, offset } = profile.solution;
    const reach = Math.min(MAX_FADE_REACH, (FADE_SHARE * (end - start)) / 2);
    for (let i = firstAtLeast(time, start - reach); time[i] < end + reach; i++) {
      const weight = smoothRamp(0.5 + Math.min(time[i] - start, end - time[i]) / (2 * reach));
      const aboveBed = wave.depth + offset + surfaceAt(wave, sinceCrest(profile, time[i]));
      weights[i] += weight;
      weighted[i] += weight * (aboveBed - depth[i]);
    }
  }
  return eta.map((base, i) => (weighted[i] + Math.max(0, 1 - weights[i]) * base) / Math.max(1, weights[i]));
}
