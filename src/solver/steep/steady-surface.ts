// The surface over a window if all of it travelled at one celerity c, in units where gravity and the depth are 1.
//
// In the frame of the waves the flow is then steady, and W = c − u + iv is holomorphic. Bernoulli's equation,
// |W|² = c² − 2(p + y), gives |W| at the sensor from its head. W is continued upward in Fourier space, and the
// surface is where the pressure p vanishes.
import { greatest, least, ramp } from '../numerics/arrays.ts';
import { emptySpectrum, fourierOf, type Spectrum, scaled } from '../numerics/fourier.ts';
import { derivative } from '../numerics/periodic-filters.ts';
import { burialOf } from '../water.ts';
import type { FineHead } from './fine-head.ts';

/**
 * What is continued is Q = W^POWER. Any power is holomorphic, but they differ in what the cap on the gain takes away.
 * Toward a sharp crest W tends to a square root, whose harmonics fade slowly, and W² to a straight line. With the
 * harmonics cut off, W leaves steep crests 3 % low and W² leaves them 2 % high, with narrow shoulders.
 */
const POWER = 4 / 3;

/** The levels at which the flow is found: their number, and their range as multiples of the head's own. */
const LEVELS = { count: 10, underTroughs: 1.5, overCrests: 2.3 };
/** The gain is rolled off as G/(1 + (G/cap)⁸). At this many times the cap, a bin has nothing left. */
const SPENT_GAIN = 4;
/** The cap rises this many times from the mean level to that of high crests, which alone stand clear of the noise. */
const CAP_RISE = { factor: 7, levels: { from: 0, to: 0.5 } };
/** No sensor sees a shorter wave. It keeps cosh k finite. */
const MAX_WAVENUMBER = 30;
/** Against a strong current, waves are still taken to make this much way over the ground. */
const LEAST_GROUND_SPEED = 0.1;
/** As a share of c², the least |W|² at the sensor. Any more head than that allows is taken as hydrostatic. */
const LEAST_SPEED_SQUARED = 0.02;
/** Above the bed v is not zero, and is found in this many rounds. It may take no more than this share of |Q|². */
const VERTICAL_VELOCITY = { rounds: 2, greatestShare: 0.9 };

export interface SteadySurface {
  readonly eta: Float64Array;
  /** The flow through that surface, (c − u) η_t/(c + U) − v. It vanishes where c is right. */
  readonly leak: Float64Array;
}

/** `cap` is the gain at which harmonics are dropped, at the mean level and below. */
export function steadySurface(head: FineHead, celerity: number, cap: number): SteadySurface {
  const flow = new SteadyFlow(head, celerity, cap);
  const { eta, real, imaginary } = findSurface(flow, levelsAround(flow.head), head.points);
  for (let i = 0; i < eta.length; i++) eta[i] += flow.excessHead[i];

  const leak = derivative(eta, head.step);
  for (let i = 0; i < leak.length; i++) {
    const speed = Math.hypot(real[i], imaginary[i]) ** (1 / POWER);
    const angle = Math.atan2(imaginary[i], real[i]) / POWER;
    leak[i] = speed * ((Math.cos(angle) * leak[i]) / flow.groundSpeed - Math.sin(angle));
  }
  return { eta, leak };
}

function rolledOff(gain: number, cap: number): number {
  const squared = (gain / cap) * (gain / cap);
  return 1 / (1 + squared * squared * squared * squared);
}

class SteadyFlow {
  readonly groundSpeed: number;
  /** At the sensor, or at the bed over a buried one. */
  readonly head: Float64Array;
  readonly excessHead: Float64Array;

  private readonly fourier;
  private readonly sensorHeight: number;
  private readonly wavenumber: Float64Array;
  /** By bin: e^{k·burial}, and cosh k z_s. */
  private readonly sandGain: Float64Array;
  private readonly coshAtSensor: Float64Array;
  /** Of Re Q at the sensor, and of Re Q and Im Q at the level in hand. */
  private readonly atSensor: Spectrum;
  private readonly real: Spectrum;
  private readonly imaginary: Spectrum;

  constructor(
    { window, points, values }: FineHead,
    readonly celerity: number,
    private readonly cap: number,
  ) {
    const water = window.unitWater;
    const bins = points / 2;
    this.fourier = fourierOf(points);
    this.groundSpeed = Math.max(celerity + water.current, LEAST_GROUND_SPEED);
    this.sensorHeight = Math.max(0, water.sensorHeight);
    this.wavenumber = new Float64Array(bins);
    this.sandGain = new Float64Array(bins);
    this.coshAtSensor = new Float64Array(bins);
    for (let bin = 0; bin < bins; bin++) {
      const k = Math.min(window.unitFrequency(bin) / this.groundSpeed, MAX_WAVENUMBER);
      this.wavenumber[bin] = k;
      this.sandGain[bin] = Math.min(Math.exp(k * burialOf(water)), SPENT_GAIN * CAP_RISE.factor * cap);
      this.coshAtSensor[bin] = Math.cosh(k * this.sensorHeight);
    }
    this.real = emptySpectrum(bins);
    this.imaginary = emptySpectrum(bins);

    this.head = burialOf(water) > 0 ? this.throughSand(values) : values.slice();
    this.excessHead = new Float64Array(points);
    const greatestHead = ((1 - LEAST_SPEED_SQUARED) * celerity ** 2) / 2;
    for (let i = 0; i < points; i++) {
      this.excessHead[i] = Math.max(0, this.head[i] - greatestHead);
      this.head[i] -= this.excessHead[i];
    }
    this.atSensor = this.realPartAtSensor();
  }

  /** Re Q and Im Q at a level, interleaved. They are valid until the next transform. */
  at(y: number): Float64Array {
    const { wavenumber, atSensor, real, imaginary } = this;
    const height = Math.max(y + 1, this.sensorHeight);
    const cap = this.cap * CAP_RISE.factor ** ramp(y, CAP_RISE.levels);
    let bin = 0;
    for (; bin < wavenumber.length; bin++) {
      const rising = Math.exp(wavenumber[bin] * height);
      const cosh = (rising + 1 / rising) / 2 / this.coshAtSensor[bin];
      const sinh = (rising - 1 / rising) / 2 / this.coshAtSensor[bin];
      const gain = cosh * this.sandGain[bin];
      if (gain > SPENT_GAIN * cap) break;
      const kept = rolledOff(gain, cap);
      real.re[bin] = kept * cosh * atSensor.re[bin];
      real.im[bin] = kept * cosh * atSensor.im[bin];
      imaginary.re[bin] = kept * sinh * atSensor.im[bin];
      imaginary.im[bin] = -kept * sinh * atSensor.re[bin];
    }
    for (const part of [real.re, real.im, imaginary.re, imaginary.im]) part.fill(0, bin);
    return this.fourier.toSeriesPair(real, imaginary);
  }

  private throughSand(buried: Float64Array): Float64Array {
    const { fourier, sandGain, cap } = this;
    const spectrum = fourier.toSpectrum(buried, emptySpectrum(sandGain.length));
    return fourier.toSeries(scaled(spectrum, (bin) => sandGain[bin] * rolledOff(sandGain[bin], cap)));
  }

  /** The head gives |Q|. On the bed Q is real. Above it, Im Q follows from Re Q. */
  private realPartAtSensor(): Spectrum {
    const { fourier, wavenumber, sensorHeight, head } = this;
    const modulus = new Float64Array(head.length);
    for (let i = 0; i < head.length; i++) modulus[i] = (this.celerity ** 2 - 2 * head[i]) ** (POWER / 2);
    const spectrum = fourier.toSpectrum(modulus, emptySpectrum(wavenumber.length));
    if (sensorHeight === 0) return spectrum;

    const tanh = wavenumber.map(
      (k, bin) => Math.tanh(k * sensorHeight) * rolledOff(Math.cosh(k) / this.coshAtSensor[bin], this.cap),
    );
    for (let round = 0; round < VERTICAL_VELOCITY.rounds; round++) {
      const { re, im } = scaled(spectrum, (bin) => tanh[bin]);
      const series = fourier.toSeries({ re: im, im: re.map((value) => -value) });
      for (let i = 0; i < series.length; i++) {
        const share = Math.min((series[i] / modulus[i]) ** 2, VERTICAL_VELOCITY.greatestShare);
        series[i] = modulus[i] * Math.sqrt(1 - share);
      }
      fourier.toSpectrum(series, spectrum);
    }
    return spectrum;
  }
}

function levelsAround(head: Float64Array): number[] {
  const lowest = LEVELS.underTroughs * least(head);
  const step = (LEVELS.overCrests * greatest(head) - lowest) / (LEVELS.count - 1);
  return Array.from({ length: LEVELS.count }, (_, i) => lowest + i * step);
}

/** Rises through the levels until each point's pressure turns negative, and interpolates η and Q to there. */
function findSurface(
  flow: SteadyFlow,
  levels: readonly number[],
  points: number,
): Record<'eta' | 'real' | 'imaginary', Float64Array> {
  const [eta, real, imaginary] = [0, 1, 2].map(() => new Float64Array(points));
  const pressureBelow = new Float64Array(points);
  const stagnationHead = flow.celerity ** 2 / 2;

  for (const y of levels) {
    const q = flow.at(y);
    let submerged = 0;
    for (let i = 0; i < points; i++) {
      if (pressureBelow[i] < 0) continue;
      // |W|² is |Q| to the power 2/POWER = 3/2. Roots are several times faster than `**`.
      const modulus = Math.sqrt(q[2 * i] ** 2 + q[2 * i + 1] ** 2);
      const pressure = stagnationHead - (modulus * Math.sqrt(modulus)) / 2 - y;
      const share = pressure < 0 && y > levels[0] ? pressureBelow[i] / (pressureBelow[i] - pressure) : 1;
      eta[i] += share * (y - eta[i]);
      real[i] += share * (q[2 * i] - real[i]);
      imaginary[i] += share * (q[2 * i + 1] - imaginary[i]);
      pressureBelow[i] = pressure;
      if (pressure >= 0) submerged++;
    }
    if (submerged === 0) break;
  }
  return { eta, real, imaginary };
}
