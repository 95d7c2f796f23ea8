// In units where gravity and the depth are 1.
import type { HeadWindow } from '../head-window.ts';
import { AndersonMixer } from '../numerics/anderson.ts';
import { removeMean } from '../numerics/arrays.ts';
import { emptySpectrum, fourierOf, powerOfTwoFrom, type Spectrum, scaled } from '../numerics/fourier.ts';
import { depthFactor, type Part, type PartWithAmplitudes, WaveField } from './wave-field.ts';
import type { Trust } from './weights.ts';

/** The window is resampled to hold this frequency, which is beyond the last bound waves of any size. */
const MIN_NYQUIST = 6;
/** Bound waves fade as 1/(1 + (k/5)¹²). Shorter ones grow too fast between trough and crest to be stable. */
const BOUND_FADE = { wavenumber: 5, power: 12, end: 8 };
/** A bin with less weight than this has no free wave. */
const MIN_WEIGHT = 1e-5;
/** Where the two wavenumbers would meet, the bound one stays this share below, so that nothing divides by zero. */
const MIN_DETUNING = 0.02;

const MIXING = { memory: 5, damping: 0.8 };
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
export function freeAndBound(window: HeadWindow, trust: Trust): Spectrum | undefined {
  const iteration = new Iteration(window, trust);
  const { etaFrom } = iteration;
  const mixer = new AndersonMixer(MIXING.memory, MIXING.damping);
  let state = iteration.linearState();
  const tolerance = Math.min(TOLERANCE.depths, TOLERANCE.share * largestGap(state.subarray(etaFrom)));

  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const proposal = iteration.improve(state);
    const change = largestGap(proposal.subarray(etaFrom), state.subarray(etaFrom));
    if (!(change < 1)) return undefined;
    state = mixer.next(state, proposal, etaFrom);
    if (change <= tolerance) {
      return scaled(fourierOf(iteration.points).toSpectrum(state.subarray(etaFrom)), () => window.depth);
    }
  }
  return undefined;
}

function largestGap(values: Float64Array, others?: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i] - (others ? others[i] : 0)));
  return largest;
}

/** One state, as views of a single array so that states can be mixed. */
interface Unpacked {
  readonly free: PartWithAmplitudes;
  readonly bound: PartWithAmplitudes;
  readonly eta: Float64Array;
}

class Iteration {
  readonly points: number;
  /** Where η begins in a state, after the two parts' amplitudes. */
  readonly etaFrom: number;
  private readonly bins: number;
  private readonly free: Part;
  private readonly bound: Part;
  private readonly field: WaveField;
  private readonly head: Spectrum;
  private readonly sensorLevel: number;

  // By bin: what turns K into a bound amplitude and how much of that is kept, and each part's head at the sensor.
  private readonly boundResponse: Float64Array;
  private readonly boundKept: Float64Array;
  private readonly boundHead: Float64Array;
  private readonly freePerHead: Float64Array;

  private readonly series: readonly Float64Array[];
  private readonly spectra: readonly Spectrum[];

  constructor(window: HeadWindow, { weights, carrierSpeed }: Trust) {
    const { current, sensorHeight } = window.unitWater;
    this.points = powerOfTwoFrom((2 * MIN_NYQUIST) / window.unitFrequency(1));
    this.sensorLevel = sensorHeight - 1;
    this.head = scaled(window.head, () => 1 / window.depth);

    const partWith = (count: number, wavenumberAt: (bin: number) => number): Part => {
      const wavenumber = new Float64Array(Math.min(count, this.points / 2)).map((_, bin) => wavenumberAt(bin));
      const frequency = wavenumber.map((k, bin) => window.unitFrequency(bin) - k * current);
      return { wavenumber, frequency, reflection: wavenumber.map((k) => Math.exp(-2 * k)) };
    };
    const free = partWith(
      weights.findLastIndex((weight) => weight > MIN_WEIGHT) + 1,
      (bin) => window.freeWaves[bin].wavenumber,
    );
    const bound = partWith(Math.ceil((BOUND_FADE.end * carrierSpeed) / window.unitFrequency(1)), (bin) => {
      const k = window.unitFrequency(bin) / carrierSpeed;
      const freeK = window.freeWaves.at(bin)?.wavenumber ?? Infinity;
      return Math.abs(k / freeK - 1) < MIN_DETUNING ? (1 - MIN_DETUNING) * freeK : k;
    });
    this.free = free;
    this.bound = bound;
    this.bins = Math.max(free.wavenumber.length, bound.wavenumber.length);
    this.etaFrom = 4 * this.bins;
    this.field = new WaveField(this.points, this.bins);

    this.boundResponse = bound.wavenumber.map((k, bin) => 1 / (k * Math.tanh(k) - bound.frequency[bin] ** 2));
    this.boundKept = bound.wavenumber.map((k) => 1 / (1 + (k / BOUND_FADE.wavenumber) ** BOUND_FADE.power));
    this.boundHead = bound.wavenumber.map((k, bin) => bound.frequency[bin] * depthFactor(k, this.sensorLevel));
    this.freePerHead = free.wavenumber.map(
      (k, bin) => weights[bin] / (free.frequency[bin] * depthFactor(k, this.sensorLevel)),
    );

    this.series = [0, 1, 2].map(() => new Float64Array(this.points));
    this.spectra = [0, 1, 2].map(() => emptySpectrum(this.bins));
  }

  /** Free waves alone. */
  linearState(): Float64Array {
    const state = new Float64Array(this.etaFrom + this.points);
    const next = this.unpack(state);
    this.matchPressure(next, emptySpectrum(this.bins));
    this.setSurface(next, this.unpack(new Float64Array(state.length)), new Float64Array(this.points));
    return state;
  }

  improve(state: Float64Array): Float64Array {
    const fourier = fourierOf(this.points);
    const [bernoulli, leak, kineticHead] = this.series;
    const old = this.unpack(state);
    this.field.surfaceConditions([old.free, old.bound], old.eta, bernoulli, leak);
    this.field.kineticHeadAt([old.free, old.bound], this.sensorLevel, kineticHead);

    const proposal = new Float64Array(state.length);
    const next = this.unpack(proposal);
    this.sealSurface(next, old, fourier.toSpectrum(leak, this.spectra[0]));
    this.matchPressure(next, fourier.toSpectrum(kineticHead, this.spectra[1]));
    this.setSurface(next, old, bernoulli);
    return proposal;
  }

  private unpack(state: Float64Array): Unpacked {
    const view = (index: number): Float64Array => state.subarray(index * this.bins, (index + 1) * this.bins);
    return {
      free: { ...this.free, amplitude: { re: view(0), im: view(1) } },
      bound: { ...this.bound, amplitude: { re: view(2), im: view(3) } },
      eta: state.subarray(this.etaFrom),
    };
  }

  /** The bound waves take up K: A_b ← ℓ (A_b − K̂/(k tanh k − σ²)) */
  private sealSurface({ bound: { amplitude } }: Unpacked, old: Unpacked, leak: Spectrum): void {
    const { boundKept, boundResponse } = this;
    for (let bin = 1; bin < boundKept.length; bin++) {
      amplitude.re[bin] = boundKept[bin] * (old.bound.amplitude.re[bin] - boundResponse[bin] * leak.re[bin]);
      amplitude.im[bin] = boundKept[bin] * (old.bound.amplitude.im[bin] - boundResponse[bin] * leak.im[bin]);
    }
  }

  /** The free waves give what is left of Bernoulli at the sensor: φ_t = −h − (u² + v²)/2 */
  private matchPressure({ free, bound }: Unpacked, kineticHead: Spectrum): void {
    const { head, boundHead, freePerHead } = this;
    for (let bin = 1; bin < freePerHead.length; bin++) {
      const fromBound = bin < boundHead.length ? boundHead[bin] : 0;
      free.amplitude.re[bin] =
        freePerHead[bin] * (-head.im[bin] - kineticHead.im[bin] - fromBound * bound.amplitude.re[bin]);
      free.amplitude.im[bin] =
        freePerHead[bin] * (head.re[bin] + kineticHead.re[bin] - fromBound * bound.amplitude.im[bin]);
    }
  }

  /** Bernoulli at the surface, with what the new amplitudes add to φ_t at the mean level. */
  private setSurface(next: Unpacked, old: Unpacked, bernoulli: Float64Array): void {
    const added = this.spectra[2];
    added.re.fill(0);
    added.im.fill(0);
    for (const name of ['free', 'bound'] as const) {
      const { frequency, amplitude } = next[name];
      const before = old[name].amplitude;
      for (let bin = 1; bin < frequency.length; bin++) {
        added.re[bin] -= frequency[bin] * (amplitude.im[bin] - before.im[bin]);
        added.im[bin] += frequency[bin] * (amplitude.re[bin] - before.re[bin]);
      }
    }
    const addedSeries = fourierOf(this.points).toSeries(added);
    for (let i = 0; i < this.points; i++) next.eta[i] = -bernoulli[i] - addedSeries[i];
    removeMean(next.eta);
  }
}
