import { AndersonMixer } from '../numerics/anderson.ts';
import { emptySpectrum, type Spectrum } from '../numerics/fourier.ts';
import { memoiseBySize } from '../numerics/memoise.ts';
import { WaveField } from './wave-field.ts';

/** The plain iteration overshoots under steep crests. */
const MIXING = { memory: 5, damping: 0.8 };

/** η and each part's amplitudes, as views of a single array so that states can be mixed. */
export class State {
  readonly all: Float64Array;
  readonly eta: Float64Array;
  readonly free: Spectrum;
  readonly bound: Spectrum;

  constructor(points: number) {
    const bins = points / 2;
    this.all = new Float64Array(points + 4 * bins);
    this.eta = this.all.subarray(0, points);
    const [freeRe, freeIm, boundRe, boundIm] = [0, 1, 2, 3].map((i) =>
      this.all.subarray(points + i * bins, points + (i + 1) * bins),
    );
    this.free = { re: freeRe, im: freeIm };
    this.bound = { re: boundRe, im: boundIm };
  }
}

/** The arrays that windows of one size share. */
export class Workspace {
  readonly state: State;
  readonly proposal: State;
  readonly mixer: AndersonMixer;
  readonly field: WaveField;
  readonly bernoulli: Float64Array;
  readonly series: Float64Array;
  readonly spectrum: Spectrum;

  constructor(readonly points: number) {
    this.state = new State(points);
    this.proposal = new State(points);
    this.mixer = new AndersonMixer({ ...MIXING, length: this.state.all.length, judged: points });
    this.field = new WaveField(points);
    this.bernoulli = new Float64Array(points);
    this.series = new Float64Array(points);
    this.spectrum = emptySpectrum(points / 2);
  }
}

export const workspaceOf = memoiseBySize((points) => new Workspace(points));
