// Linear theory gives each frequency one wavenumber. Here it has two: a free wave, and one that is bound to the large
// waves and travels with them. The full surface conditions share the pressure between the two. Units are those in which
// gravity and the depth are 1.
import { AndersonMixer } from './anderson';
import { clear, copy, Doubles, doubles } from './arrays';
import { Fourier } from './fourier';
import { BoundPart, FreePart, Part, Sea } from './parts';
import { WaveField } from './wave-field';

/** The greatest change in η at which the iteration ends, in depths and as a share of the highest crest. */
const TOLERANCE = 5e-4;
const TOLERANCE_SHARE = 5e-3;
/** It usually takes about four rounds. One that needs this many is wandering, and can end far from the truth. */
const MAX_ROUNDS = 15;

/** For windows of one size. It keeps nothing from one to the next. */
export class FreeAndBound {
  private readonly points: i32;
  private readonly free: FreePart;
  private readonly bound: BoundPart;
  /** Each is η at every point and then the parts' amplitudes, in a single array so that states can be mixed. */
  private readonly state: Doubles;
  private readonly proposal: Doubles;
  private readonly mixer: AndersonMixer;
  private readonly field: WaveField;
  /** At each point: φ_t + (u² + v²)/2 on the state's surface, and (u² + v²)/2 at the sensor. */
  private readonly bernoulli: Doubles;
  private readonly kineticHead: Doubles;

  constructor(
    readonly sea: Sea,
    private readonly fourier: Fourier,
  ) {
    const points = fourier.size;
    this.points = points;
    this.free = new FreePart(points / 2);
    this.bound = new BoundPart(points / 2);
    this.state = doubles(3 * points);
    this.proposal = doubles(3 * points);
    this.mixer = new AndersonMixer(3 * points, points);
    this.field = new WaveField(points);
    this.bernoulli = doubles(points);
    this.kineticHead = doubles(points);
  }

  /** Leaves the spectrum of η in the transform's `re` and `im`. False if the iteration does not settle. */
  solve(): bool {
    this.start();
    const tolerance = Math.min(TOLERANCE, TOLERANCE_SHARE * this.changeInSurface());

    for (let round = 1; round <= MAX_ROUNDS; round++) {
      this.propose();
      const change = this.changeInSurface();
      if (!(change < 1)) return false;
      this.mixer.advance(this.state, this.proposal, this.bound.end);
      if (change <= tolerance) {
        copy(this.fourier.series, this.state, this.points);
        this.fourier.toSpectrum();
        return true;
      }
    }
    return false;
  }

  /** Sets the state to free waves alone, and the proposal to still water. */
  private start(): void {
    this.free.describe(this.sea, this.points);
    this.bound.describe(this.sea, this.free.end);
    this.mixer.forget();
    clear(this.state);
    clear(this.proposal);
    clear(this.bernoulli);
    this.clearSpectrum();
    this.matchPressure(this.state);
    this.setSurface(this.state, this.proposal);
  }

  private propose(): void {
    this.field.removeWaves();
    this.addToField(this.free);
    this.addToField(this.bound);
    this.field.surfaceConditions(this.state, this.bernoulli, this.fourier.series);
    this.fourier.toSpectrum();
    this.sealSurface();

    this.findKineticHead();
    this.matchPressure(this.proposal);
    this.setSurface(this.proposal, this.state);
  }

  /** The greatest, from the state to the proposal. NaN if either has one. */
  private changeInSurface(): f64 {
    const state = this.state;
    const proposal = this.proposal;
    let largest: f64 = 0;
    for (let i = 0, points = this.points; i < points; i++) {
      const change = Math.abs(proposal[i] - state[i]);
      if (Number.isNaN(change)) return change;
      if (change > largest) largest = change;
    }
    return largest;
  }

  private addToField(part: Part): void {
    for (let bin = 1, at = part.start + 2; bin < part.bins; bin++, at += 2) {
      const re = this.state[at];
      const im = this.state[at + 1];
      this.field.addWave(bin, part.wavenumber[bin], part.frequency[bin], part.reflection[bin], re, im);
    }
  }

  /** The bound waves take up K, whose spectrum the transform holds: A_b ← ℓ (A_b − K̂/(k tanh k − σ²)) */
  private sealSurface(): void {
    const bound = this.bound;
    const leak = this.fourier;
    for (let bin = 1, at = bound.start + 2; bin < bound.bins; bin++, at += 2) {
      this.proposal[at] = bound.kept[bin] * (this.state[at] - bound.response[bin] * leak.re[bin]);
      this.proposal[at + 1] = bound.kept[bin] * (this.state[at + 1] - bound.response[bin] * leak.im[bin]);
    }
  }

  /** Leaves the spectrum of (u² + v²)/2 at the sensor in the transform. */
  private findKineticHead(): void {
    clear(this.kineticHead);
    this.clearSpectrum();
    this.addTimesI(this.free, this.free.horizontal, this.state, -1);
    this.addTimesI(this.bound, this.bound.horizontal, this.state, -1);
    this.addHalfSquare();
    // On the bed there is no v.
    if (this.sea.sensorHeight > 0) {
      this.clearSpectrum();
      this.addVertical(this.free);
      this.addVertical(this.bound);
      this.addHalfSquare();
    }
    copy(this.fourier.series, this.kineticHead, this.points);
    this.fourier.toSpectrum();
  }

  private addHalfSquare(): void {
    this.fourier.toSeries();
    const velocity = this.fourier.series;
    const head = this.kineticHead;
    for (let i = 0, points = this.points; i < points; i++) head[i] += 0.5 * velocity[i] * velocity[i];
  }

  /** The free waves give what is left of Bernoulli at the sensor: φ_t = −h − (u² + v²)/2 */
  private matchPressure(state: Doubles): void {
    const free = this.free;
    const bound = this.bound;
    const kineticHead = this.fourier;
    for (let bin = 1; bin < free.bins; bin++) {
      let headRe = this.sea.headRe[bin] + free.kineticKept[bin] * kineticHead.re[bin];
      let headIm = this.sea.headIm[bin] + free.kineticKept[bin] * kineticHead.im[bin];
      if (bin < bound.bins) {
        headRe -= bound.head[bin] * state[bound.start + 2 * bin + 1];
        headIm += bound.head[bin] * state[bound.start + 2 * bin];
      }
      state[free.start + 2 * bin] = -free.perHead[bin] * headIm;
      state[free.start + 2 * bin + 1] = free.perHead[bin] * headRe;
    }
  }

  /** Bernoulli at the surface, with what the new amplitudes add to φ_t at the mean level: iσ(A − A_before). */
  private setSurface(next: Doubles, old: Doubles): void {
    this.clearSpectrum();
    this.addTimesI(this.free, this.free.frequency, next, 1);
    this.addTimesI(this.free, this.free.frequency, old, -1);
    this.addTimesI(this.bound, this.bound.frequency, next, 1);
    this.addTimesI(this.bound, this.bound.frequency, old, -1);
    this.fourier.toSeries();

    const points = this.points;
    const added = this.fourier.series;
    const bernoulli = this.bernoulli;
    let total: f64 = 0;
    for (let i = 0; i < points; i++) total += bernoulli[i] + added[i];
    for (let i = 0, mean = total / points; i < points; i++) next[i] = mean - bernoulli[i] - added[i];
  }

  private clearSpectrum(): void {
    clear(this.fourier.re);
    clear(this.fourier.im);
  }

  /** Adds i times each of a part's amplitudes to the transform's spectrum, with a factor for each bin and a sign. */
  private addTimesI(part: Part, factors: Doubles, state: Doubles, sign: f64): void {
    const re = this.fourier.re;
    const im = this.fourier.im;
    for (let bin = 1, at = part.start + 2; bin < part.bins; bin++, at += 2) {
      re[bin] -= sign * factors[bin] * state[at + 1];
      im[bin] += sign * factors[bin] * state[at];
    }
  }

  private addVertical(part: Part): void {
    for (let bin = 1, at = part.start + 2; bin < part.bins; bin++, at += 2) {
      this.fourier.re[bin] += part.vertical[bin] * this.state[at];
      this.fourier.im[bin] += part.vertical[bin] * this.state[at + 1];
    }
  }
}
