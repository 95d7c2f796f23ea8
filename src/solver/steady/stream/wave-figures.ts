// A periodic wave without vorticity as one array of numbers, so that a table can interpolate it whole.
import type { Water } from '../../water.ts';
import type { SteadyEquations } from '../model/equations.ts';
import { describeWave, type SteadyWave } from '../wave.ts';

/** The profile's x, η and angle follow these. */
const LEADING = ['height', 'crest', 'celerity', 'bernoulliSurface', 'crestSpeed'] as const;
const [HEIGHT, CREST, CELERITY, BERNOULLI_SURFACE, CREST_SPEED] = LEADING.keys();

/** Of a wave in still water, in units where gravity and the depth are 1. */
export function figuresOf(equations: SteadyEquations): Float64Array {
  const wave = describeWave(equations, 'periodic', 1, 1);
  const { x, eta, angle } = wave.profile;
  const figures = new Float64Array(LEADING.length + 3 * x.length);
  figures.set(LEADING.map((name) => wave[name]));
  for (const [i, part] of [x, eta, angle].entries()) figures.set(part, LEADING.length + i * x.length);
  return figures;
}

/** The wave in SI units, on the water's current. It takes over the array. The head's harmonics are in depths. */
export function waveFrom(
  figures: Float64Array,
  headHarmonics: readonly number[],
  depth: number,
  { gravity, current }: Water,
): SteadyWave {
  const points = (figures.length - LEADING.length) / 3;
  const firstEta = LEADING.length + points;
  const firstAngle = firstEta + points;
  for (let i = LEADING.length; i < firstAngle; i++) figures[i] *= depth;
  const x = figures.subarray(LEADING.length, firstEta);
  const speed = Math.sqrt(gravity * depth);
  return {
    kind: 'periodic',
    depth,
    height: figures[HEIGHT] * depth,
    crest: figures[CREST] * depth,
    wavelength: 2 * x[points - 1],
    celerity: figures[CELERITY] * speed + current,
    bernoulliSurface: figures[BERNOULLI_SURFACE] * gravity * depth,
    vorticity: 0,
    crestSpeed: figures[CREST_SPEED] * speed,
    overhanging: false,
    profile: { x, eta: figures.subarray(firstEta, firstAngle), angle: figures.subarray(firstAngle) },
    headHarmonics: headHarmonics.map((amplitude) => amplitude * depth),
  };
}
