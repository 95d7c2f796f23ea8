// The surface over a window if all of it travelled at one celerity c, in units where gravity and the depth are 1.
//
// In the frame of the waves the flow is then steady, and W = c − u + iv is holomorphic. Bernoulli's equation,
// |W|² = c² − 2(p + y), gives |W| at the sensor from its head. W is continued upward in Fourier space, and the
// surface is where the pressure p vanishes.
//
// What is continued is Q = W^{4/3}. Any power is holomorphic, but they differ in what the cap on the gain takes away.
// Toward a sharp crest W tends to a square root, whose harmonics fade slowly, and W² to a straight line. With the
// harmonics cut off, W leaves steep crests about 3 % low, and W² leaves them high, with narrow shoulders.
import { addMultiple, greatest, least, ramp } from '../numerics/arrays.ts';
import { emptySpectrum, fourierOf, scaled } from '../numerics/fourier.ts';
import { memoiseBySize } from '../numerics/memoise.ts';
import { derivative } from '../numerics/periodic-filters.ts';
import { burialOf } from '../water.ts';
import type { FineHead } from './fine-head.ts';

/** The levels at which the flow is found: their number, and their range as multiples of the head's own. */
const LEVELS = { count: 8, underTroughs: 1.5, overCrests: 2.3 };
/** The gain is rolled off as G/(1 + (G/cap)⁸). At this many times the cap, a bin has nothing left. */
const SPENT_GAIN = 4;
/** The cap rises this many times from the mean level to that of high crests, which alone stand clear of the noise. */
const CAP_RISE = { factor: 7, levels: { from: 0, to: 0.5 } };
/** No sensor sees a shorter wave, so the bins end here. It keeps cosh k finite. */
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
  const workspace = workspaceOf(head.points);
  const flow = new SteadyFlow(head, celerity, cap, workspace);
  const eta = addMultiple(findSurface(flow), workspace.excessHead, 1);
  const { real, imaginary } = workspace;

  const leak = derivative(eta, head.step);
  for (let i = 0; i < leak.length; i++) {
    // W = Q^{3/4} = √Q √√Q, which is several times faster than by its angle.
    const modulus = Math.sqrt(real[i] * real[i] + imaginary[i] * imaginary[i]);
    const rootRe = Math.sqrt(Math.max((modulus + real[i]) / 2, Number.EPSILON));
    const rootIm = imaginary[i] / (2 * rootRe);
    const fourthRe = Math.sqrt((Math.sqrt(modulus) + rootRe) / 2);
    const fourthIm = rootIm / (2 * fourthRe);
    const [horizontal, vertical] = [rootRe * fourthRe - rootIm * fourthIm, rootRe * fourthIm + rootIm * fourthRe];
    leak[i] = (horizontal * leak[i]) / flow.groundSpeed - vertical;
  }
  return { eta, leak };
}

function rolledOff(gain: number, cap: number): number {
  const squared = (gain / cap) * (gain / cap);
  return 1 / (1 + squared * squared * squared * squared);
}

/** The arrays that all flows of one size share. */
const workspaceOf = memoiseBySize((points) => {
  const [head, excessHead, modulus, series, real, imaginary, pressure] = Array.from(
    { length: 7 },
    () => new Float64Array(points),
  );
  const [sandGain, coshAtSensor, tanhAtSensor] = Array.from({ length: 3 }, () => new Float64Array(points / 2));
  const [atSensor, realPart, imaginaryPart] = Array.from({ length: 3 }, () => emptySpectrum(points / 2));
  const byBin = { sandGain, coshAtSensor, tanhAtSensor, atSensor, realPart, imaginaryPart };
  return { head, excessHead, modulus, series, real, imaginary, pressure, ...byBin };
});
type Workspace = ReturnType<typeof workspaceOf>;

/** It lives in a workspace, so it lasts until the next is made. */
class SteadyFlow {
  readonly groundSpeed: number;
  private readonly fourier: ReturnType<typeof fourierOf>;
  private readonly sensorHeight: number;
  /** The first bin's wavenumber, of which the others are multiples, and the number of bins. */
  private readonly fundamental: number;
  private readonly bins: number;

  constructor(
    { window, points, values }: FineHead,
    readonly celerity: number,
    private readonly cap: number,
    readonly workspace: Workspace,
  ) {
    const water = window.unitWater;
    this.fourier = fourierOf(points);
    this.groundSpeed = Math.max(celerity + water.current, LEAST_GROUND_SPEED);
    this.sensorHeight = Math.max(0, water.sensorHeight);
    this.fundamental = window.unitFrequency(1) / this.groundSpeed;
    this.bins = Math.min(points / 2, Math.ceil(MAX_WAVENUMBER / this.fundamental));
    this.setGains(burialOf(water));
    this.setHead(burialOf(water) > 0 ? this.throughSand(values) : values);
    this.setRealPartAtSensor();
  }

  /** Re Q and Im Q at a level. They are valid until the next transform. */
  at(y: number): { re: Float64Array; im: Float64Array } {
    const { atSensor, realPart, imaginaryPart, coshAtSensor, sandGain, series } = this.workspace;
    const growth = Math.exp(this.fundamental * Math.max(y + 1, this.sensorHeight));
    const cap = this.cap * CAP_RISE.factor ** ramp(y, CAP_RISE.levels);
    let bin = 0;
    for (let rising = 1; bin < this.bins; bin++, rising *= growth) {
      const scale = 0.5 / coshAtSensor[bin];
      const cosh = scale * (rising + 1 / rising);
      const sinh = 2 * scale * rising - cosh;
      const gain = cosh * sandGain[bin];
      if (gain > SPENT_GAIN * cap) break;
      const kept = rolledOff(gain, cap);
      realPart.re[bin] = kept * cosh * atSensor.re[bin];
      realPart.im[bin] = kept * cosh * atSensor.im[bin];
      imaginaryPart.re[bin] = kept * sinh * atSensor.im[bin];
      imaginaryPart.im[bin] = -kept * sinh * atSensor.re[bin];
    }
    for (const part of [realPart.re, realPart.im, imaginaryPart.re, imaginaryPart.im]) part.fill(0, bin);
    return { re: this.fourier.toSeries(realPart, series), im: this.fourier.seriesOf(imaginaryPart) };
  }

  /** By bin: e^{k·burial}, cosh k z_s, and tanh k z_s where the sensor sees the wave. */
  private setGains(burial: number): void {
    const { sandGain, coshAtSensor, tanhAtSensor } = this.workspace;
    const [bySand, bySensor, byDepth] = [burial, this.sensorHeight, 1].map((z) => Math.exp(this.fundamental * z));
    const greatestGain = SPENT_GAIN * CAP_RISE.factor * this.cap;
    let [sand, sensor, depth] = [1, 1, 1];
    for (let bin = 0; bin < this.bins; bin++) {
      const cosh = (sensor + 1 / sensor) / 2;
      sandGain[bin] = sand;
      coshAtSensor[bin] = cosh;
      tanhAtSensor[bin] = (sensor / cosh - 1) * rolledOff((depth + 1 / depth) / 2 / cosh, this.cap);
      sand = Math.min(sand * bySand, greatestGain);
      sensor *= bySensor;
      depth *= byDepth;
    }
    sandGain.fill(greatestGain, this.bins);
    tanhAtSensor.fill(0, this.bins);
  }

  /** The head on the bed over a buried sensor. */
  private throughSand(buried: Float64Array): Float64Array {
    const { sandGain, realPart, series } = this.workspace;
    const spectrum = this.fourier.toSpectrum(buried, realPart);
    const onBed = scaled(spectrum, (bin) => sandGain[bin] * rolledOff(sandGain[bin], this.cap));
    return this.fourier.toSeries(onBed, series);
  }

  private setHead(values: Float64Array): void {
    const { head, excessHead, modulus } = this.workspace;
    const squared = this.celerity ** 2;
    const greatestHead = ((1 - LEAST_SPEED_SQUARED) * squared) / 2;
    for (let i = 0; i < values.length; i++) {
      head[i] = Math.min(values[i], greatestHead);
      excessHead[i] = values[i] - head[i];
      const root = Math.cbrt(squared - 2 * head[i]);
      modulus[i] = root * root;
    }
  }

  /** The head gives |Q|. On the bed Q is real. Above it, Im Q follows from Re Q. */
  private setRealPartAtSensor(): void {
    const { fourier } = this;
    const { modulus, series, atSensor, imaginaryPart, tanhAtSensor } = this.workspace;
    fourier.toSpectrum(modulus, atSensor);
    for (let round = 0; round < VERTICAL_VELOCITY.rounds && this.sensorHeight > 0; round++) {
      for (let bin = 0; bin < tanhAtSensor.length; bin++) {
        imaginaryPart.re[bin] = tanhAtSensor[bin] * atSensor.im[bin];
        imaginaryPart.im[bin] = -tanhAtSensor[bin] * atSensor.re[bin];
      }
      fourier.toSeries(imaginaryPart, series);
      for (let i = 0; i < series.length; i++) {
        const squared = modulus[i] * modulus[i];
        series[i] = Math.sqrt(squared - Math.min(series[i] * series[i], VERTICAL_VELOCITY.greatestShare * squared));
      }
      fourier.toSpectrum(series, atSensor);
    }
  }
}

function levelsAround(head: Float64Array): number[] {
  const lowest = LEVELS.underTroughs * least(head);
  const step = (LEVELS.overCrests * greatest(head) - lowest) / (LEVELS.count - 1);
  return Array.from({ length: LEVELS.count }, (_, i) => lowest + i * step);
}

/** Rises through the levels until each point's pressure turns negative. Gives η, and leaves Q there in the workspace. */
function findSurface(flow: SteadyFlow): Float64Array {
  const { head, real, imaginary, pressure: pressureBelow } = flow.workspace;
  for (const array of [real, imaginary, pressureBelow]) array.fill(0);
  const eta = new Float64Array(head.length);
  const levels = levelsAround(head);
  const stagnationHead = flow.celerity ** 2 / 2;

  for (const y of levels) {
    const { re, im } = flow.at(y);
    let submerged = 0;
    for (let i = 0; i < eta.length; i++) {
      if (pressureBelow[i] < 0) continue;
      // |W|² = |Q|^{3/2}
      const modulus = Math.sqrt(re[i] * re[i] + im[i] * im[i]);
      const pressure = stagnationHead - (modulus * Math.sqrt(modulus)) / 2 - y;
      const share = pressure < 0 && y > levels[0] ? pressureBelow[i] / (pressureBelow[i] - pressure) : 1;
      eta[i] += share * (y - eta[i]);
      real[i] += share * (re[i] - real[i]);
      imaginary[i] += share * (im[i] - imaginary[i]);
      pressureBelow[i] = pressure;
      if (pressure >= 0) submerged++;
    }
    if (submerged === 0) break;
  }
  return eta;
}
