import { clamp } from '../numerics/arrays.ts';
import { timeScale } from '../water.ts';
import type { Extent, SteadyEquations } from './equations.ts';
import { elevationAt, overhangs, type Profile, profileOf } from './profile.ts';

/** A wave of permanent form, in SI units. */
export interface SteadyWave {
  readonly kind: Extent['kind'];
  readonly depth: number;
  readonly height: number;
  /** Above the mean level, or above still water for a solitary wave. */
  readonly crest: number;
  /** For a solitary wave, the length of its box. */
  readonly wavelength: number;
  /** Over the ground, so it includes the current. */
  readonly celerity: number;
  /** B_s = q² + 2gη on the surface, in the frame of the wave. */
  readonly bernoulliSurface: number;
  readonly overhanging: boolean;
  readonly profile: Profile;
}

export function describeWave(
  { surface, celerity }: SteadyEquations,
  kind: Extent['kind'],
  depth: number,
  gravity: number,
): SteadyWave {
  return {
    kind,
    depth,
    height: surface.height.value * depth,
    crest: surface.crest.value * depth,
    wavelength: (2 * Math.PI * depth) / surface.wavenumber.value,
    celerity: (celerity.value * depth) / timeScale(depth, gravity),
    bernoulliSurface: (surface.crestSpeed.value ** 2 + 2 * surface.crest.value) * gravity * depth,
    overhanging: overhangs(surface),
    profile: profileOf(surface, depth),
  };
}

/** Where on the profile a fixed sensor is, this many seconds after a crest has passed it. */
export function positionAt({ kind, celerity, wavelength }: SteadyWave, time: number): number {
  const x = -celerity * time;
  return kind === 'periodic' ? x - wavelength * Math.round(x / wavelength) : clamp(x, -wavelength / 2, wavelength / 2);
}

/** η over the sensor at that time. */
export function surfaceAt(wave: SteadyWave, time: number): number {
  return elevationAt(wave.profile, positionAt(wave, time));
}
