// The flow under an irregular sea, in AssemblyScript. `npm run wasm` compiles it for src/solver/irregular/wave-field.ts.
//
// Eight fields are needed, and two real series share a complex transform. So four transforms give them all, and they run
// side by side in the four lanes of a vector. The real parts are φ_t, u, u_t and u_x, and the imaginary parts are φ_tt,
// v, v_t and v_x. Single precision leaves an error of 10⁻⁷ of the waves, where the iteration stops at 10⁻³.

/** A complex vector is a vector of real parts, and then one of imaginary parts. */
const VECTOR: usize = 16;
const COMPLEX: usize = 2 * VECTOR;
const DOUBLE: usize = 8;
/** A wave is its bin, k, σ, e^{−2k}, and the real and imaginary parts of its amplitude. */
const WAVE: usize = 6 * DOUBLE;

let points: usize = 0;
/** e^{2πin/points} as two floats, and the place of bin n before a transform in place. */
let turns: usize = 0;
let places: usize = 0;
/** The fields on one level, and on the surface. */
let onLevel: usize = 0;
let onSurface: usize = 0;

/** What the caller fills in, and what it reads. All are doubles. */
export let waves: usize = 0;
export let levels: usize = 0;
export let eta: usize = 0;
export let bernoulli: usize = 0;
export let leak: usize = 0;

/** `count` is a power of two. There may be as many waves as points. */
export function allocate(count: usize, mostLevels: usize): void {
  points = count;
  turns = heap.alloc(DOUBLE * count);
  places = heap.alloc(4 * count);
  onLevel = heap.alloc(COMPLEX * count);
  onSurface = heap.alloc(COMPLEX * count);
  waves = heap.alloc(WAVE * count);
  levels = heap.alloc(DOUBLE * mostLevels);
  eta = heap.alloc(DOUBLE * count);
  bernoulli = heap.alloc(DOUBLE * count);
  leak = heap.alloc(DOUBLE * count);

  for (let n: usize = 0; n < count; n++) {
    const angle = (2 * Math.PI * f64(n)) / f64(count);
    store<f32>(turns + DOUBLE * n, f32(Math.cos(angle)));
    store<f32>(turns + DOUBLE * n, f32(Math.sin(angle)), 4);
    let reversed: usize = 0;
    for (let bit: usize = 1; bit < count; bit <<= 1) reversed = (reversed << 1) | usize((n & bit) !== 0);
    store<usize>(places + 4 * n, onLevel + COMPLEX * reversed);
  }
}

/** Sets `bernoulli` to (u² + v²)/2 at a fixed level. */
export function kineticHeadAt(waveCount: usize, y: f64): void {
  setSpectra(waveCount, f32(y));
  transform();
  for (let i: usize = 0; i < points; i++) {
    const u = load<f32>(onLevel + COMPLEX * i, 4);
    const v = load<f32>(onLevel + COMPLEX * i, VECTOR + 4);
    store<f64>(bernoulli + DOUBLE * i, (u * u + v * v) / 2);
  }
}

/** Transforms the fields on each level, interpolates between the levels to `eta`, and sets `bernoulli` and `leak`. */
export function surfaceConditions(waveCount: usize, levelCount: usize): void {
  memory.fill(onSurface, 0, COMPLEX * points);
  for (let level: usize = 0; level < levelCount; level++) {
    setSpectra(waveCount, f32(load<f64>(levels + DOUBLE * level)));
    transform();
    addLevel(level, levelCount);
  }

  for (let i: usize = 0; i < points; i++) {
    const at = onSurface + COMPLEX * i;
    const phiT = load<f32>(at, 0);
    const u = load<f32>(at, 4);
    const uT = load<f32>(at, 8);
    const uX = load<f32>(at, 12);
    const phiTT = load<f32>(at, VECTOR);
    const v = load<f32>(at, VECTOR + 4);
    const vT = load<f32>(at, VECTOR + 8);
    const vX = load<f32>(at, VECTOR + 12);
    store<f64>(bernoulli + DOUBLE * i, phiT + (u * u + v * v) / 2);
    store<f64>(leak + DOUBLE * i, phiTT + v + 2 * (u * uT + v * vT) + (u * u - v * v) * uX + 2 * u * v * vX);
  }
}

/** Each point takes the level's fields with Lagrange's weight for its own η. */
function addLevel(level: usize, levelCount: usize): void {
  const own = load<f64>(levels + DOUBLE * level);
  let scale: f64 = 1;
  for (let other: usize = 0; other < levelCount; other++) {
    if (other !== level) scale /= own - load<f64>(levels + DOUBLE * other);
  }
  for (let i: usize = 0; i < points; i++) {
    let weight = scale;
    for (let other: usize = 0; other < levelCount; other++) {
      if (other !== level) weight *= load<f64>(eta + DOUBLE * i) - load<f64>(levels + DOUBLE * other);
    }
    const at = onLevel + COMPLEX * i;
    const share = f32x4.splat(f32(weight));
    addTo(onSurface + COMPLEX * i, f32x4.mul(share, v128.load(at)), f32x4.mul(share, v128.load(at, VECTOR)));
  }
}

/** ∂/∂t is iσ and ∂/∂x is −ik, for each wave with its own k. */
function setSpectra(waveCount: usize, y: f32): void {
  memory.fill(onLevel, 0, COMPLEX * points);
  for (let wave = waves; wave < waves + WAVE * waveCount; wave += WAVE) {
    const bin = usize(load<f64>(wave));
    const k = f32(load<f64>(wave, DOUBLE));
    const sigma = f32(load<f64>(wave, 2 * DOUBLE));
    const reflection = f32(load<f64>(wave, 3 * DOUBLE));
    const re = f32(load<f64>(wave, 4 * DOUBLE));
    const im = f32(load<f64>(wave, 5 * DOUBLE));

    // Half of each amplitude goes to the bin, and half to its mirror image.
    const rising = Mathf.exp(k * y);
    const cosh = (rising + reflection / rising) / (2 + 2 * reflection);
    const sinh = (rising - reflection / rising) / (2 + 2 * reflection);
    const first = f32x4.mul(f32x4(sigma, -k, sigma * k, -k * k), f32x4.splat(cosh));
    const second = f32x4(-sigma * sigma * cosh, k * sinh, sigma * k * sinh, -k * k * sinh);

    // The first two lanes of `first` multiply i times the amplitude, as do the last two of `second`.
    const firstRe = f32x4.mul(first, f32x4(-im, -im, re, re));
    const firstIm = f32x4.mul(first, f32x4(re, re, im, im));
    const secondRe = f32x4.mul(second, f32x4(re, re, -im, -im));
    const secondIm = f32x4.mul(second, f32x4(im, im, re, re));
    addTo(load<usize>(places + 4 * bin), f32x4.sub(firstRe, secondIm), f32x4.add(firstIm, secondRe));
    addTo(load<usize>(places + 4 * (points - bin)), f32x4.add(firstRe, secondIm), f32x4.sub(secondRe, firstIm));
  }
}

/** Cooley and Tukey's inverse transform of `onLevel`, in place. */
function transform(): void {
  const end = onLevel + COMPLEX * points;
  for (let half: usize = 1; half < points; half <<= 1) {
    const apart = COMPLEX * half;
    const turnStep = (DOUBLE * points) / (2 * half);
    for (let n: usize = 0; n < half; n++) {
      const cos = v128.load32_splat(turns + turnStep * n);
      const sin = v128.load32_splat(turns + turnStep * n, 4);
      for (let at = onLevel + COMPLEX * n; at < end; at += 2 * apart) {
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
