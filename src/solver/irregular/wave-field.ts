// The potential under an irregular sea, in units where gravity and the depth are 1.
import { fourierOf, type Spectrum } from '../numerics/fourier.ts';
import type { Part } from './parts.ts';

/** Levels between trough and crest at which the flow is found. More are needed the further apart those are. */
const LEVELS = { least: 3, perDepth: 4, greatest: 7 };

/** The fields come in the pairs that share a transform: φ_t and φ_tt, u and v, u_t and v_t, u_x and v_x. */
const PAIRS = 4;
const VELOCITY = 1;

/** A workspace, which keeps nothing from one call to the next. */
export class WaveField {
  private readonly spectra: readonly Spectrum[];
  /** What they are views of, so that one call clears them all. */
  private readonly amplitudes: Float64Array;
  private readonly onSurface: readonly Float64Array[];
  private readonly levelWeight: Float64Array;

  constructor(private readonly points: number) {
    const bins = points / 2;
    this.amplitudes = new Float64Array(4 * PAIRS * bins);
    const view = (index: number): Float64Array => this.amplitudes.subarray(index * bins, (index + 1) * bins);
    this.spectra = Array.from({ length: 2 * PAIRS }, (_, field) => ({ re: view(2 * field), im: view(2 * field + 1) }));
    this.onSurface = Array.from({ length: PAIRS }, () => new Float64Array(2 * points));
    this.levelWeight = new Float64Array(points);
  }

  /** Fills in (u² + v²)/2 at a fixed level. */
  kineticHeadAt(parts: readonly Part[], y: number, kineticHead: Float64Array): void {
    this.setSpectra(parts, y);
    const velocity = this.transform(VELOCITY);
    for (let i = 0; i < this.points; i++) kineticHead[i] = (velocity[2 * i] ** 2 + velocity[2 * i + 1] ** 2) / 2;
  }

  /**
   * On y = η, fills in Bernoulli's φ_t + (u² + v²)/2, and the rate at which a particle's pressure would change:
   * K = φ_tt + v + 2(u u_t + v v_t) + (u² − v²) u_x + 2uv v_x, which vanishes on a true surface.
   */
  surfaceConditions(parts: readonly Part[], eta: Float64Array, bernoulli: Float64Array, leak: Float64Array): void {
    this.interpolateOnto(parts, eta);
    const [potential, velocity, byTime, byX] = this.onSurface;
    for (let i = 0; i < this.points; i++) {
      const u = velocity[2 * i];
      const v = velocity[2 * i + 1];
      bernoulli[i] = potential[2 * i] + (u * u + v * v) / 2;
      const advected = (u * u - v * v) * byX[2 * i] + 2 * u * v * byX[2 * i + 1];
      leak[i] = potential[2 * i + 1] + v + 2 * (u * byTime[2 * i] + v * byTime[2 * i + 1]) + advected;
    }
  }

  /** Transforms each field on Chebyshev levels, and interpolates between them at each sample. */
  private interpolateOnto(parts: readonly Part[], eta: Float64Array): void {
    const levels = levelsAround(eta);
    const weight = this.levelWeight;
    for (const field of this.onSurface) field.fill(0);

    for (const level of levels) {
      weight.fill(1);
      for (const other of levels) {
        if (other === level) continue;
        const inverse = 1 / (level - other);
        for (let i = 0; i < weight.length; i++) weight[i] *= (eta[i] - other) * inverse;
      }

      this.setSpectra(parts, level);
      for (let pair = 0; pair < PAIRS; pair++) addWeighted(this.onSurface[pair], this.transform(pair), weight);
    }
  }

  private transform(pair: number): Float64Array {
    return fourierOf(this.points).toSeriesPair(this.spectra[2 * pair], this.spectra[2 * pair + 1]);
  }

  /** ∂/∂t is iσ and ∂/∂x is −ik, for each part with its own k. */
  private setSpectra(parts: readonly Part[], y: number): void {
    this.amplitudes.fill(0);
    const [phiT, phiTT, u, v, uT, vT, uX, vX] = this.spectra;

    for (const { wavenumber, frequency, reflection, amplitude } of parts) {
      for (let bin = 1; bin < wavenumber.length; bin++) {
        const k = wavenumber[bin];
        const sigma = frequency[bin];
        const rising = Math.exp(k * y);
        const falling = reflection[bin] / rising;
        const scale = 1 / (1 + reflection[bin]);
        const cosh = (rising + falling) * scale;
        const sinh = (rising - falling) * scale;
        const re = amplitude.re[bin];
        const im = amplitude.im[bin];

        add(phiT, bin, sigma * cosh, -im, re);
        add(phiTT, bin, -sigma * sigma * cosh, re, im);
        add(u, bin, -k * cosh, -im, re);
        add(v, bin, k * sinh, re, im);
        add(uT, bin, sigma * k * cosh, re, im);
        add(vT, bin, sigma * k * sinh, -im, re);
        add(uX, bin, -k * k * cosh, re, im);
        add(vX, bin, -k * k * sinh, -im, re);
      }
    }
  }
}

function addWeighted(sum: Float64Array, pair: Float64Array, weight: Float64Array): void {
  for (let i = 0; i < weight.length; i++) {
    const share = weight[i];
    sum[2 * i] += share * pair[2 * i];
    sum[2 * i + 1] += share * pair[2 * i + 1];
  }
}

function add(spectrum: Spectrum, bin: number, factor: number, re: number, im: number): void {
  spectrum.re[bin] += factor * re;
  spectrum.im[bin] += factor * im;
}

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
