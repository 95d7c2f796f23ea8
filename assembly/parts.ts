// The free and the bound waves of a window, in units where gravity and the depth are 1.
import { Doubles, doubles } from './arrays';

/** Bound waves fade as 1/(1 + (k/5)¹²). Shorter ones grow too fast between trough and crest to be stable. */
const BOUND_FADE_WAVENUMBER = 5.0;
const LAST_BOUND_WAVENUMBER = 8.0;
/** A bin with less weight than this has no free wave. */
const MIN_WEIGHT = 1e-5;
/** Where the two wavenumbers would meet, the bound one stays this share below, so that nothing divides by zero. */
const MIN_DETUNING = 0.02;

/** What is known of a window. */
export class Sea {
  /** The number of bins that the arrays hold: those in which the sensor can see a free wave. */
  bins: i32 = 0;
  /** The angular frequency of the first bin. */
  fundamental: f64 = 0;
  /** That of the waves that the rest are bound to, over the ground. */
  carrierSpeed: f64 = 0;
  current: f64 = 0;
  /** Negative for a buried sensor. */
  sensorHeight: f64 = 0;

  /** By bin: the head's amplitude, a free wave's wavenumber, and how far to trust the bin as a free wave. */
  constructor(
    readonly headRe: Doubles,
    readonly headIm: Doubles,
    readonly wavenumber: Doubles,
    readonly weights: Doubles,
  ) {}

  /** What the sand over the sensor leaves of a wave's pressure. */
  throughSand(wavenumber: f64): f64 {
    return this.sensorHeight < 0 ? Math.exp(wavenumber * this.sensorHeight) : 1;
  }
}

/** Waves with one wavenumber in each bin: φ = Re Σ A cosh k(y + 1)/cosh k e^{i(σt − kx)}. The first bin has none. */
export class Part {
  bins: i32 = 0;
  /** Where its amplitudes begin in a state. Each has its real part, and then its imaginary part. */
  start: i32 = 0;
  readonly wavenumber: Doubles;
  /** σ − kU, as the water that drifts with the current feels it. */
  readonly frequency: Doubles;
  /** e^{−2k}, the strength of the wave's image in the bed. */
  readonly reflection: Doubles;
  /** For a unit of amplitude: the sizes of u and v at the sensor, or on the bed over a buried one, and of its head. */
  readonly horizontal: Doubles;
  readonly vertical: Doubles;
  readonly head: Doubles;

  constructor(readonly mostBins: i32) {
    this.wavenumber = doubles(mostBins);
    this.frequency = doubles(mostBins);
    this.reflection = doubles(mostBins);
    this.horizontal = doubles(mostBins);
    this.vertical = doubles(mostBins);
    this.head = doubles(mostBins);
  }

  get end(): i32 {
    return this.start + 2 * this.bins;
  }

  protected setWave(bin: i32, k: f64, sea: Sea): void {
    const frequency = bin * sea.fundamental - k * sea.current;
    const atBed = Math.exp(-k);
    const reflection = atBed * atBed;
    const rising = sea.sensorHeight > 0 ? Math.exp(k * (sea.sensorHeight - 1)) : atBed;
    const cosh = (rising + reflection / rising) / (1 + reflection);
    const sinh = (rising - reflection / rising) / (1 + reflection);
    this.wavenumber[bin] = k;
    this.frequency[bin] = frequency;
    this.reflection[bin] = reflection;
    this.horizontal[bin] = k * cosh;
    this.vertical[bin] = k * sinh;
    this.head[bin] = frequency * cosh * sea.throughSand(k);
  }
}

export class FreePart extends Part {
  /** By bin: the amplitude that a unit of head gives, with its weight. */
  readonly perHead: Doubles;
  /** How much of the kinetic head reaches a buried sensor. It travels with the bound waves. */
  readonly kineticKept: Doubles;

  constructor(mostBins: i32) {
    super(mostBins);
    this.perHead = doubles(mostBins);
    this.kineticKept = doubles(mostBins);
  }

  describe(sea: Sea, start: i32): void {
    this.start = start;
    this.bins = sea.bins;
    while (this.bins > 0 && !(sea.weights[this.bins - 1] > MIN_WEIGHT)) this.bins--;
    for (let bin = 1; bin < this.bins; bin++) {
      this.setWave(bin, sea.wavenumber[bin], sea);
      this.perHead[bin] = sea.weights[bin] / this.head[bin];
      this.kineticKept[bin] = sea.throughSand((bin * sea.fundamental) / sea.carrierSpeed);
    }
  }
}

export class BoundPart extends Part {
  /** By bin: what turns K into an amplitude, which is 1/(k tanh k − σ²), and how much of that is kept. */
  readonly response: Doubles;
  readonly kept: Doubles;

  constructor(mostBins: i32) {
    super(mostBins);
    this.response = doubles(mostBins);
    this.kept = doubles(mostBins);
  }

  describe(sea: Sea, start: i32): void {
    this.start = start;
    this.bins = i32(Math.min(this.mostBins, Math.ceil((LAST_BOUND_WAVENUMBER * sea.carrierSpeed) / sea.fundamental)));
    for (let bin = 1; bin < this.bins; bin++) {
      const carried = (bin * sea.fundamental) / sea.carrierSpeed;
      const free = bin < sea.bins ? sea.wavenumber[bin] : Infinity;
      const k = Math.abs(carried / free - 1) < MIN_DETUNING ? (1 - MIN_DETUNING) * free : carried;
      this.setWave(bin, k, sea);

      const tanh = (1 - this.reflection[bin]) / (1 + this.reflection[bin]);
      this.response[bin] = 1 / (k * tanh - this.frequency[bin] * this.frequency[bin]);
      const share = k / BOUND_FADE_WAVENUMBER;
      const cube = share * share * share;
      this.kept[bin] = 1 / (1 + cube * cube * cube * cube);
    }
  }
}
