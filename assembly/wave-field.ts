// The flow at the surface of an irregular sea, in units where gravity and the depth are 1.
//
// Eight fields are needed, and two real series share a complex transform. So four transforms give them all, and they run
// side by side in the four lanes of a vector. The real parts are φ_t, u, u_t and u_x, and the imaginary parts are φ_tt,
// v, v_t and v_x. Single precision leaves an error of 10⁻⁷ of the waves, where the iteration stops at 10⁻³.
import { Doubles, doubles } from './arrays';

/** Levels between trough and crest at which the flow is found. More are needed the further apart those are. */
const FEWEST_LEVELS = 3;
const LEVELS_PER_DEPTH = 4;
const MOST_LEVELS = 7;

/** Of e, within the range of single precision. */
const LARGEST_EXPONENT: f32 = 80;
const TAYLOR_TERMS = 6;
const MANTISSA_BITS = 23;

const LANES = 4;
/** In bytes. A complex vector is a vector of real parts, and then one of imaginary parts. */
const VECTOR: usize = 16;
const COMPLEX: usize = 2 * VECTOR;

/** What one wave gives each field, but for its decay with depth. */
class Wave {
  /** For the fields that are real parts, and for those that are imaginary parts. */
  firstRe: v128 = f32x4.splat(0);
  firstIm: v128 = f32x4.splat(0);
  secondRe: v128 = f32x4.splat(0);
  secondIm: v128 = f32x4.splat(0);
  /** e^{−2k} */
  reflection: f32 = 0;
  /** The addresses of its bin, and of that bin's mirror image. */
  own: usize = 0;
  mirror: usize = 0;
}

export class WaveField {
  private readonly waves: StaticArray<Wave>;
  private waveCount: i32 = 0;
  /** By wave: its k, and e^{ky} on the level in hand. */
  private readonly wavenumbers: StaticArray<f32>;
  private readonly rising: StaticArray<f32>;
  private readonly levels: Doubles = doubles(MOST_LEVELS);
  /** The cosine and the sine of 2πn/points. */
  private readonly turns: StaticArray<f32>;
  /** The address of each bin before a transform in place. */
  private readonly places: StaticArray<usize>;
  /** The fields on one level, and on the surface, as a complex vector for each point. */
  private readonly onLevel: usize;
  private readonly onSurface: usize;
  /** At each point: η, and the weight of one level. */
  private readonly eta: StaticArray<f32>;
  private readonly weights: StaticArray<f32>;

  /** `points` is a power of two. There may be as many waves. */
  constructor(private readonly points: i32) {
    this.waves = new StaticArray<Wave>(points);
    this.wavenumbers = new StaticArray<f32>(max(points, LANES));
    this.rising = new StaticArray<f32>(max(points, LANES));
    this.turns = new StaticArray<f32>(2 * points);
    this.places = new StaticArray<usize>(points);
    this.onLevel = heap.alloc(COMPLEX * points);
    this.onSurface = heap.alloc(COMPLEX * points);
    this.eta = new StaticArray<f32>(max(points, LANES));
    this.weights = new StaticArray<f32>(max(points, LANES));

    for (let n = 0; n < points; n++) {
      const angle = (2 * Math.PI * n) / points;
      this.waves[n] = new Wave();
      this.turns[2 * n] = f32(Math.cos(angle));
      this.turns[2 * n + 1] = f32(Math.sin(angle));
      let reversed = 0;
      for (let bit = 1; bit < points; bit <<= 1) reversed = (reversed << 1) | i32((n & bit) !== 0);
      this.places[n] = this.onLevel + COMPLEX * reversed;
    }
  }

  removeWaves(): void {
    this.waveCount = 0;
  }

  /** Adds φ = Re A cosh k(y + 1)/cosh k e^{i(σt − kx)}, for which ∂/∂t is iσ and ∂/∂x is −ik. `reflection` is e^{−2k}. */
  addWave(bin: i32, wavenumber: f64, frequency: f64, reflection: f64, amplitudeRe: f64, amplitudeIm: f64): void {
    const k = f32(wavenumber);
    const sigma = f32(frequency);
    const first = f32x4(sigma, -k, sigma * k, -k * k);
    const second = f32x4(-sigma * sigma, k, sigma * k, -k * k);
    // Half of the amplitude goes to the bin, and half to its mirror image.
    const share = 0.5 / (1 + reflection);
    const re = f32(share * amplitudeRe);
    const im = f32(share * amplitudeIm);

    // The first two lanes of `first` multiply i times the amplitude, as do the last two of `second`.
    this.wavenumbers[this.waveCount] = k;
    const wave = this.waves[this.waveCount++];
    wave.firstRe = f32x4.mul(first, f32x4(-im, -im, re, re));
    wave.firstIm = f32x4.mul(first, f32x4(re, re, im, im));
    wave.secondRe = f32x4.mul(second, f32x4(re, re, -im, -im));
    wave.secondIm = f32x4.mul(second, f32x4(im, im, re, re));
    wave.reflection = f32(reflection);
    wave.own = this.places[bin];
    wave.mirror = this.places[this.points - bin];
  }

  /**
   * On y = η, fills in Bernoulli's φ_t + (u² + v²)/2, and the rate at which a particle's pressure would change:
   * K = φ_tt + v + 2(u u_t + v v_t) + (u² − v²) u_x + 2uv v_x, which vanishes on a true surface.
   */
  surfaceConditions(eta: Doubles, bernoulli: Doubles, leak: Doubles): void {
    const points = this.points;
    const levelCount = this.placeLevels(eta);
    memory.fill(this.onSurface, 0, COMPLEX * points);
    for (let level = 0; level < levelCount; level++) {
      this.setSpectra(f32(this.levels[level]));
      transform(this.onLevel, points, this.turns);
      this.addLevel(level, levelCount);
    }

    for (let i = 0, at = this.onSurface; i < points; i++, at += COMPLEX) {
      const phiT = load<f32>(at, 0);
      const u = load<f32>(at, 4);
      const uT = load<f32>(at, 8);
      const uX = load<f32>(at, 12);
      const phiTT = load<f32>(at, VECTOR);
      const v = load<f32>(at, VECTOR + 4);
      const vT = load<f32>(at, VECTOR + 8);
      const vX = load<f32>(at, VECTOR + 12);
      bernoulli[i] = phiT + (u * u + v * v) / 2;
      leak[i] = phiTT + v + 2 * (u * uT + v * vT) + (u * u - v * v) * uX + 2 * u * v * vX;
    }
  }

  /** Chebyshev's, between the lowest η and the highest. It gives their number. */
  private placeLevels(eta: Doubles): i32 {
    let lowest = Infinity;
    let highest = -Infinity;
    for (let i = 0; i < this.points; i++) {
      if (eta[i] < lowest) lowest = eta[i];
      if (eta[i] > highest) highest = eta[i];
    }
    const range = highest - lowest;
    const count = range > 0 ? i32(Math.min(MOST_LEVELS, FEWEST_LEVELS + LEVELS_PER_DEPTH * range)) : 1;
    // The weights take η and the levels as shares of the range, which single precision holds however small it is.
    for (let i = 0; i < this.points; i++) this.eta[i] = f32((eta[i] - lowest) / range);
    for (let level = 0; level < count; level++) this.levels[level] = lowest + range * chebyshevNode(level, count);
    return count;
  }

  private setSpectra(y: f32): void {
    memory.fill(this.onLevel, 0, COMPLEX * this.points);
    const waves = this.waves;
    const count = this.waveCount;
    for (let at: usize = 0; at < sizeof<f32>() * count; at += VECTOR) {
      const wavenumbers = v128.load(changetype<usize>(this.wavenumbers) + at);
      v128.store(changetype<usize>(this.rising) + at, exp(f32x4.mul(wavenumbers, f32x4.splat(y))));
    }

    for (let i = 0; i < count; i++) {
      const wave = waves[i];
      const rising = this.rising[i];
      const falling = wave.reflection / rising;
      const cosh = f32x4.splat(rising + falling);
      // φ_tt decays as φ_t does, and the other imaginary parts are vertical.
      const decay = f32x4.replace_lane(f32x4.splat(rising - falling), 0, rising + falling);

      const firstRe = f32x4.mul(wave.firstRe, cosh);
      const firstIm = f32x4.mul(wave.firstIm, cosh);
      const secondRe = f32x4.mul(wave.secondRe, decay);
      const secondIm = f32x4.mul(wave.secondIm, decay);
      addTo(wave.own, f32x4.sub(firstRe, secondIm), f32x4.add(firstIm, secondRe));
      addTo(wave.mirror, f32x4.add(firstRe, secondIm), f32x4.sub(secondRe, firstIm));
    }
  }

  /** Each point takes the level's fields with Lagrange's weight for its own η. */
  private addLevel(level: i32, levelCount: i32): void {
    const weights = changetype<usize>(this.weights);
    const eta = changetype<usize>(this.eta);
    const end = sizeof<f32>() * this.points;
    for (let at: usize = 0; at < end; at += VECTOR) v128.store(weights + at, f32x4.splat(1));
    const own = chebyshevNode(level, levelCount);
    for (let other = 0; other < levelCount; other++) {
      if (other === level) continue;
      const node = chebyshevNode(other, levelCount);
      const nodes = f32x4.splat(f32(node));
      const scale = f32x4.splat(f32(1 / (own - node)));
      for (let at: usize = 0; at < end; at += VECTOR) {
        const factor = f32x4.mul(scale, f32x4.sub(v128.load(eta + at), nodes));
        v128.store(weights + at, f32x4.mul(v128.load(weights + at), factor));
      }
    }

    for (let at: usize = 0, from = this.onLevel, to = this.onSurface; at < end; at += sizeof<f32>()) {
      const weight = v128.load32_splat(weights + at);
      addTo(to, f32x4.mul(weight, v128.load(from)), f32x4.mul(weight, v128.load(from, VECTOR)));
      from += COMPLEX;
      to += COMPLEX;
    }
  }
}

/** In each lane, as 2ⁿ times Taylor's series of what is left. The series is right to single precision. */
function exp(exponents: v128): v128 {
  const bounded = f32x4.pmin(f32x4.pmax(exponents, f32x4.splat(-LARGEST_EXPONENT)), f32x4.splat(LARGEST_EXPONENT));
  const n = f32x4.nearest(f32x4.mul(bounded, f32x4.splat(Mathf.LOG2E)));
  const rest = f32x4.sub(bounded, f32x4.mul(n, f32x4.splat(Mathf.LN2)));
  let series = f32x4.splat(1);
  for (let term = TAYLOR_TERMS; term > 0; term--) {
    series = f32x4.add(f32x4.splat(1), f32x4.mul(series, f32x4.mul(rest, f32x4.splat(1 / f32(term)))));
  }
  // Adding to the bits of a float's exponent multiplies it by a power of two.
  return i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(n), MANTISSA_BITS));
}

/** Between 0 and 1. */
function chebyshevNode(index: i32, count: i32): f64 {
  return (1 + Math.cos((Math.PI * (index + 0.5)) / count)) / 2;
}

/** Cooley and Tukey's inverse transform of complex vectors, in place. */
function transform(values: usize, points: i32, turns: StaticArray<f32>): void {
  const end = values + COMPLEX * points;
  for (let half = 1; half < points; half <<= 1) {
    const apart = COMPLEX * half;
    const turnStep = points / half;
    for (let n = 0; n < half; n++) {
      const cos = f32x4.splat(turns[turnStep * n]);
      const sin = f32x4.splat(turns[turnStep * n + 1]);
      for (let at = values + COMPLEX * n; at < end; at += 2 * apart) {
        const evenRe = v128.load(at);
        const evenIm = v128.load(at, VECTOR);
        const oddRe = v128.load(at + apart);
        const oddIm = v128.load(at + apart, VECTOR);
        const re = f32x4.sub(f32x4.mul(oddRe, cos), f32x4.mul(oddIm, sin));
        const im = f32x4.add(f32x4.mul(oddRe, sin), f32x4.mul(oddIm, cos));
        v128.store(at, f32x4.add(evenRe, re));
        v128.store(at, f32x4.add(evenIm, im), VECTOR);
        v128.store(at + apart, f32x4.sub(evenRe, re));
        v128.store(at + apart, f32x4.sub(evenIm, im), VECTOR);
      }
    }
  }
}

function addTo(at: usize, re: v128, im: v128): void {
  v128.store(at, f32x4.add(v128.load(at), re));
  v128.store(at, f32x4.add(v128.load(at, VECTOR), im), VECTOR);
}
