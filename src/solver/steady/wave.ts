import { clamp } from '../numerics/arrays.ts';
import { timeScale } from '../water.ts';
import type { SteadyEquations, WaveKind } from './model/equations.ts';
import { elevationAt, overhangs, type Profile, profileOf } from './model/profile.ts';

/** A wave of permanent form, in SI units. */
export interface SteadyWave {
  readonly kind: WaveKind;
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
  readonly vorticity: number;
  /** The water's speed at the crest, in the frame of the wave. It is zero on the highest wave. */
  readonly crestSpeed: number;
  readonly overhanging: boolean;
  readonly profile: Profile;
  /** The cosine series of the head at the sensor, less that of still water. */
  readonly headHarmonics: readonly number[];
}

export function describeWave(equations: SteadyEquations, kind: WaveKind, depth: number, gravity: number): SteadyWave {
  const { surface, celerity, bernoulliSurface, pressure } = equations;
  return {
    kind,
    depth,
    height: surface.height.value * depth,
    crest: surface.crest.value * depth,
    wavelength: (2 * Math.PI * depth) / surface.wavenumber.value,
    celerity: (celerity.value * depth) / timeScale(depth, gravity),
    bernoulliSurface: bernoulliSurface.value * gravity * depth,
    vorticity: surface.vorticity.value / timeScale(depth, gravity),
    crestSpeed: surface.crestSpeed.value * Math.sqrt(gravity * depth),
    overhanging: overhangs(surface),
    profile: profileOf(surface, depth),
    headHarmonics: pressure.harmonics.map(({ value }) => value * depth),
  };
}

/** As a share of √B_s. The crest is this slow from about nine tenths of the highest wave. */
const NEAR_HIGHEST_CREST_SPEED = 0.35;

/** The pressure on the bed peaks a few percent short of the highest wave, so near there it hardly fixes the height. */
export function isNearHighest({ crestSpeed, bernoulliSurface }: SteadyWave): boolean {
  return crestSpeed < NEAR_HIGHEST_CREST_SPEED * Math.sqrt(bernoulliSurface);
}

/** Where on the profile a fixed sensor is, this many seconds after a crest has passed it. */
function positionAt({ kind, celerity, wavelength }: SteadyWave, time: number): number {
  const x = -celerity * time;
  return kind === 'periodic' ? x - wavelength * Math.round(x / wavelength) : clamp(x, -wavelength / 2, wavelength / 2);
}

/** η over the sensor at that time. */
export function surfaceAt(wave: SteadyWave, time: number): number {
  return elevationAt(wave.profile, positionAt(wave, time));
}

/** The head at the sensor at that time, less that of still water. */
export function headAnomalyAt(wave: SteadyWave, time: number): number {
  const phase = (2 * Math.PI * positionAt(wave, time)) / wave.wavelength;
  return wave.headHarmonics.reduce((sum, amplitude, n) => sum + amplitude * Math.cos(n * phase), 0);
}
