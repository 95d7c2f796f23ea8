// The potential under an irregular sea, in units where gravity and the depth are 1. The sums are in assembly/wave-field.ts.
import type { Part } from './parts.ts';
import { WAVE_FIELD_WASM } from './wave-field-wasm.ts';

/** Levels between trough and crest at which the flow is found. More are needed the further apart those are. */
const LEVELS = { least: 3, perDepth: 4, greatest: 7 };
const FIGURES_OF_A_WAVE = 6;

type Area = 'waves' | 'levels' | 'eta' | 'bernoulli' | 'leak';

interface Kernel extends Record<Area, { readonly value: number }> {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(points: number, mostLevels: number): void;
  kineticHeadAt(waveCount: number, y: number): void;
  surfaceConditions(waveCount: number, levelCount: number): void;
}

/** Node has it, but its types come only with the browser's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: Kernel };
};

let compiled: object | undefined;

/** A workspace, which keeps nothing from one call to the next. */
export class WaveField {
  private readonly kernel: Kernel;
  /** Views of the kernel's memory. */
  private readonly areas: Readonly<Record<Area, Float64Array>>;

  constructor(points: number) {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(WAVE_FIELD_WASM), (letter) => letter.charCodeAt(0)));
    const kernel = new WebAssembly.Instance(compiled).exports;
    kernel.allocate(points, LEVELS.greatest);
    const view = (area: Area, length = points): Float64Array =>
      new Float64Array(kernel.memory.buffer, kernel[area].value, length);
    this.kernel = kernel;
    this.areas = {
      waves: view('waves', FIGURES_OF_A_WAVE * points),
      levels: view('levels', LEVELS.greatest),
      eta: view('eta'),
      bernoulli: view('bernoulli'),
      leak: view('leak'),
    };
  }

  /** Fills in (u² + v²)/2 at a fixed level. */
  kineticHeadAt(parts: readonly Part[], y: number, kineticHead: Float64Array): void {
    this.kernel.kineticHeadAt(this.setWaves(parts), y);
    kineticHead.set(this.areas.bernoulli);
  }

  /**
   * On y = η, fills in Bernoulli's φ_t + (u² + v²)/2, and the rate at which a particle's pressure would change:
   * K = φ_tt + v + 2(u u_t + v v_t) + (u² − v²) u_x + 2uv v_x, which vanishes on a true surface.
   */
  surfaceConditions(parts: readonly Part[], eta: Float64Array, bernoulli: Float64Array, leak: Float64Array): void {
    const { kernel, areas } = this;
    const levels = levelsAround(eta);
    areas.levels.set(levels);
    areas.eta.set(eta);
    kernel.surfaceConditions(this.setWaves(parts), levels.length);
    bernoulli.set(areas.bernoulli);
    leak.set(areas.leak);
  }

  /** Gives their number. */
  private setWaves(parts: readonly Part[]): number {
    const { waves } = this.areas;
    let at = 0;
    for (const { wavenumber, frequency, reflection, amplitude } of parts) {
      for (let bin = 1; bin < wavenumber.length; bin++) {
        waves[at++] = bin;
        waves[at++] = wavenumber[bin];
        waves[at++] = frequency[bin];
        waves[at++] = reflection[bin];
        waves[at++] = amplitude.re[bin];
        waves[at++] = amplitude.im[bin];
      }
    }
    return at / FIGURES_OF_A_WAVE;
  }
}

/** Chebyshev's, between the lowest η and the highest. */
function levelsAround(eta: Float64Array): number[] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let i = 0; i < eta.length; i++) {
    if (eta[i] < lowest) lowest = eta[i];
    if (eta[i] > highest) highest = eta[i];
  }
  const range = highest - lowest;
  const count = range > 0 ? Math.min(LEVELS.greatest, LEVELS.least + Math.floor(LEVELS.perDepth * range)) : 1;
  const levels: number[] = [];
  for (let i = 0; i < count; i++) levels.push(lowest + (range * (1 + Math.cos((Math.PI * (i + 0.5)) / count))) / 2);
  return levels;
}
