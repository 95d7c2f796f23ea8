// In units where gravity and the depth are 1.
import type { HeadWindow } from '../head-window.ts';
import { columnsOf, removeMean } from '../numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom, type Spectrum, scaled } from '../numerics/fourier.ts';
import { burialOf } from '../water.ts';
import { BOUND_FADE, boundPart, freePart, headPerAmplitude, type Part, sensorLevel } from './parts.ts';
import type { SpectralWeights } from './weights.ts';
import { type State, type Workspace, workspaceOf } from './workspace.ts';

/** The window is resampled to hold this frequency, which is beyond the last bound waves of any size. */
const MIN_NYQUIST = 6;

/** The greatest change in η at which the iteration ends, in depths and as a share of the highest crest. */
const TOLERANCE = { depths: 5e-4, share: 5e-3 };
/** It usually takes about four rounds. One that needs this many is wandering, and can end far from the truth. */
const MAX_ROUNDS = 15;

/**
 * The surface over a window, in metres about its level, or undefined if the iteration does not settle.
 *
 * Linear theory gives each frequency one wavenumber. Here it has two: a free wave, and one that is bound to
 * the large waves and travels with them. The full surface conditions share the pressure between the two.
 */
export function freeAndBound(window: HeadWindow, weighting: SpectralWeights): Spectrum | undefined {
  const points = powerOfTwoFrom((2 * MIN_NYQUIST) / window.unitFrequency(1));
  const workspace = workspaceOf(points);
  const { state, proposal, mixer } = workspace;
  const iteration = new Iteration(window, weighting, workspace);
  iteration.start();
  mixer.forget();
  const tolerance = Math.min(TOLERANCE.depths, TOLERANCE.share * largestGap(state.eta, proposal.eta));

  for (let round = 1; round <= MAX_ROUNDS; round++) {
    iteration.propose();
    const change = largestGap(proposal.eta, state.eta);
    if (!(change < 1)) return undefined;
    mixer.advance(state.all, proposal.all);
    if (change <= tolerance) return scaled(fourierOf(points).toSpectrum(state.eta), () => window.depth);
  }
  return undefined;
}

function largestGap(values: Float64Array, others: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i] - others[i]));
  return largest;
}

/** Makes a proposal of the workspace's state. */
class Iteration {
  /** With the state's amplitudes. */
  private readonly free: Part;
  private readonly bound: Part;
  private readonly head: Spectrum;
  private readonly sensorLevel: number;

  // By bin: what turns K into a bound amplitude and how much of that is kept, and each part's head at the sensor.
  private readonly boundResponse: Float64Array;
  private readonly boundKept: Float64Array;
  private readonly boundHead: Float64Array;
  private readonly freePerHead: Float64Array;
  /** By bin: how much of the kinetic head reaches a buried sensor. It travels with the bound waves. */
  private readonly kineticKept: Float64Array;

  constructor(
    window: HeadWindow,
    weighting: SpectralWeights,
    private readonly workspace: Workspace,
  ) {
    const { state } = workspace;
    const water = window.unitWater;
    this.sensorLevel = sensorLevel(water);
    this.head = scaled(window.head, () => 1 / window.depth);
    this.free = freePart(window, weighting, state.free);
    this.bound = boundPart(window, weighting, state.bound);

    const { free, bound } = this;
    [this.boundResponse, this.boundKept, this.boundHead] = columnsOf(bound.wavenumber.length, 3);
    for (let bin = 1; bin < bound.wavenumber.length; bin++) {
      const k = bound.wavenumber[bin];
      const tanh = (1 - bound.reflection[bin]) / (1 + bound.reflection[bin]);
      this.boundResponse[bin] = 1 / (k * tanh - bound.frequency[bin] ** 2);
      this.boundKept[bin] = 1 / (1 + (k / BOUND_FADE.wavenumber) ** BOUND_FADE.power);
      this.boundHead[bin] = headPerAmplitude(bound, bin, water);
    }
    [this.freePerHead, this.kineticKept] = columnsOf(free.wavenumber.length, 2);
    for (let bin = 1; bin < free.wavenumber.length; bin++) {
      this.freePerHead[bin] = weighting.weights[bin] / headPerAmplitude(free, bin, water);
      this.kineticKept[bin] = Math.exp((-burialOf(water) * window.unitFrequency(bin)) / weighting.carrierSpeed);
    }
  }

  /** Sets the state to free waves alone, and the proposal to still water. */
  start(): void {
    const { state, proposal, bernoulli, spectrum } = this.workspace;
    for (const array of [state.all, proposal.all, bernoulli, spectrum.re, spectrum.im]) array.fill(0);
    this.matchPressure(state, spectrum);
    this.setSurface(state, proposal);
  }

  propose(): void {
    const { state, proposal, field, bernoulli, series, spectrum, points } = this.workspace;
    const parts = [this.free, this.bound];
    const fourier = fourierOf(points);

    field.surfaceConditions(parts, state.eta, bernoulli, series);
    this.sealSurface(proposal, state, fourier.toSpectrum(series, spectrum));
    field.kineticHeadAt(parts, this.sensorLevel, series);
    this.matchPressure(proposal, fourier.toSpectrum(series, spectrum));
    this.setSurface(proposal, state);
  }

  /** The bound waves take up K: A_b ← ℓ (A_b − K̂/(k tanh k − σ²)) */
  private sealSurface({ bound }: State, old: State, leak: Spectrum): void {
    const { boundKept, boundResponse } = this;
    for (let bin = 1; bin < boundKept.length; bin++) {
      bound.re[bin] = boundKept[bin] * (old.bound.re[bin] - boundResponse[bin] * leak.re[bin]);
      bound.im[bin] = boundKept[bin] * (old.bound.im[bin] - boundResponse[bin] * leak.im[bin]);
    }
  }

  /** The free waves give what is left of Bernoulli at the sensor: φ_t = −h − (u² + v²)/2 */
  private matchPressure({ free, bound }: State, kineticHead: Spectrum): void {
    const { head, boundHead, freePerHead, kineticKept } = this;
    for (let bin = 1; bin < freePerHead.length; bin++) {
      const fromBound = bin < boundHead.length ? boundHead[bin] : 0;
      const totalRe = head.re[bin] + kineticKept[bin] * kineticHead.re[bin];
      const totalIm = head.im[bin] + kineticKept[bin] * kineticHead.im[bin];
      free.re[bin] = freePerHead[bin] * (-totalIm - fromBound * bound.re[bin]);
      free.im[bin] = freePerHead[bin] * (totalRe - fromBound * bound.im[bin]);
    }
  }

  /** Bernoulli at the surface, with what the new amplitudes add to φ_t at the mean level. */
  private setSurface(next: State, old: State): void {
    const { bernoulli, spectrum: added, points } = this.workspace;
    added.re.fill(0);
    added.im.fill(0);
    addChangeInRate(added, this.free.frequency, next.free, old.free);
    addChangeInRate(added, this.bound.frequency, next.bound, old.bound);
    const eta = fourierOf(points).toSeries(added, next.eta);
    for (let i = 0; i < points; i++) eta[i] = -bernoulli[i] - eta[i];
    removeMean(eta);
  }
}

/** Adds iσ(A − A_before). */
function addChangeInRate(sum: Spectrum, frequency: Float64Array, amplitude: Spectrum, before: Spectrum): void {
  for (let bin = 1; bin < frequency.length; bin++) {
    sum.re[bin] -= frequency[bin] * (amplitude.im[bin] - before.im[bin]);
    sum.im[bin] += frequency[bin] * (amplitude.re[bin] - before.re[bin]);
  }
}
