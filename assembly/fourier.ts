// The fast Fourier transform of a real series. It is done as a complex one of half the length, whose real and imaginary
// parts are the even and the odd samples. A complex number is one vector.
import { copy, Doubles, doubles, pairAt, setPair } from './arrays';

function swapped(z: v128): v128 {
  return f64x2.shuffle(z, z, 1, 0);
}

function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

function timesI(z: v128): v128 {
  return swapped(conjugate(z));
}

function times(z: v128, w: v128): v128 {
  return f64x2.add(f64x2.mul(z, f64x2.shuffle(w, w, 0, 0)), f64x2.mul(timesI(z), f64x2.shuffle(w, w, 1, 1)));
}

/** The series is Re Σ (re + i im)_n e^{2πi nt/size}, over the bins from 0 to size/2. */
export class Fourier {
  /** e^{−2πin/size} */
  private readonly turns: Doubles;
  private readonly spare: Doubles;

  /** `size` is a power of two. */
  constructor(
    readonly size: i32,
    readonly series: Doubles,
    readonly re: Doubles,
    readonly im: Doubles,
  ) {
    const turns = doubles(2 * size);
    for (let n = 0; n < size; n++) {
      const angle = (2 * Math.PI * n) / size;
      setPair(turns, n, f64x2(Math.cos(angle), -Math.sin(angle)));
    }
    this.turns = turns;
    this.spare = doubles(size);
  }

  /** Sets `re` and `im` from `series`, which it spoils. */
  toSpectrum(): void {
    const half = this.size >> 1;
    const re = this.re;
    const im = this.im;
    const turns = this.turns;
    const packed = this.transform();
    const scale = f64x2.splat(1 / f64(this.size));

    for (let bin = 1; bin < half; bin++) {
      const own = pairAt(packed, bin);
      const mirror = conjugate(pairAt(packed, half - bin));
      const ofOdd = times(timesI(f64x2.sub(mirror, own)), pairAt(turns, bin));
      const amplitude = f64x2.mul(scale, f64x2.add(f64x2.add(own, mirror), ofOdd));
      re[bin] = f64x2.extract_lane(amplitude, 0);
      im[bin] = f64x2.extract_lane(amplitude, 1);
    }
    re[0] = (packed[0] + packed[1]) / this.size;
    re[half] = (packed[0] - packed[1]) / this.size;
    im[0] = 0;
    im[half] = 0;
  }

  /** Sets `series` from `re` and `im`. */
  toSeries(): void {
    const half = this.size >> 1;
    const re = this.re;
    const im = this.im;
    const turns = this.turns;
    const series = this.series;

    // The forward transform of the mirrored spectrum is the inverse.
    for (let bin = 1; bin < half; bin++) {
      const own = f64x2(re[bin], im[bin]);
      const mirror = f64x2(re[half - bin], -im[half - bin]);
      const ofOdd = times(timesI(f64x2.sub(own, mirror)), conjugate(pairAt(turns, bin)));
      setPair(series, half - bin, f64x2.mul(f64x2.splat(0.5), f64x2.add(f64x2.add(own, mirror), ofOdd)));
    }
    series[0] = re[0] + re[half];
    series[1] = re[0] - re[half];
    const result = this.transform();
    if (result !== series) copy(series, result, this.size);
  }

  /** Stockham's transform of the complex numbers in `series`. It passes them to and fro, and gives where they end. */
  private transform(): Doubles {
    let from = this.series;
    let to = this.spare;
    for (let stride = 1; 2 * stride < this.size; stride <<= 2) {
      if (4 * stride === this.size) splitInTwo(from, to, stride);
      else splitInFour(from, to, stride, this.size >> 3, this.turns);
      const spent = from;
      from = to;
      to = spent;
    }
    return from;
  }
}

/** One pass, over `stride` series that are interleaved. `quarter` is a quarter of all their values. */
function splitInFour(from: Doubles, to: Doubles, stride: i32, quarter: i32, turns: Doubles): void {
  for (let first = 0; first < quarter; first += stride) {
    const once = pairAt(turns, 2 * first);
    const twice = pairAt(turns, 4 * first);
    const thrice = pairAt(turns, 6 * first);
    for (let n = first; n < first + stride; n++) {
      const a = pairAt(from, n);
      const b = pairAt(from, n + quarter);
      const c = pairAt(from, n + 2 * quarter);
      const d = pairAt(from, n + 3 * quarter);
      const evenSum = f64x2.add(a, c);
      const evenDifference = f64x2.sub(a, c);
      const oddSum = f64x2.add(b, d);
      const oddDifference = timesI(f64x2.sub(b, d));

      const place = n + 3 * first;
      setPair(to, place, f64x2.add(evenSum, oddSum));
      setPair(to, place + stride, times(f64x2.sub(evenDifference, oddDifference), once));
      setPair(to, place + 2 * stride, times(f64x2.sub(evenSum, oddSum), twice));
      setPair(to, place + 3 * stride, times(f64x2.add(evenDifference, oddDifference), thrice));
    }
  }
}

/** The last pass, where each series has only two values left. */
function splitInTwo(from: Doubles, to: Doubles, stride: i32): void {
  for (let n = 0; n < stride; n++) {
    const first = pairAt(from, n);
    const second = pairAt(from, n + stride);
    setPair(to, n, f64x2.add(first, second));
    setPair(to, n + stride, f64x2.sub(first, second));
  }
}
