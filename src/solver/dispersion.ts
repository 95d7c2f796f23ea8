// Linear waves on a current of constant vorticity, in units where gravity and the depth are 1.
import { burialOf, type UnitWater } from './water.ts';

const MAX_NEWTON_STEPS = 50;
const WAVENUMBER_TOLERANCE = 1e-12;
/** The relative step of the difference that gives the group velocity. */
const DIFFERENCE_STEP = 1e-6;
/** The highest waves are about a quarter faster than linear ones. */
const MIN_PASSING_SHARE = 0.8;
const PASSING_SHARE_STEP = 0.02;

/** The speed of a wave relative to the water at the surface: q₀ = ωt/2 + √(t + ω²t²/4). */
export function surfaceSpeed(wavenumber: number, vorticity: number): number {
  const t = wavenumber === 0 ? 1 : Math.tanh(wavenumber) / wavenumber;
  return (vorticity * t) / 2 + Math.sqrt(t + (vorticity * t) ** 2 / 4);
}

/** The speed of a wave over the ground. */
export function linearCelerity(wavenumber: number, water: UnitWater): number {
  return surfaceSpeed(wavenumber, water.vorticity) - water.vorticity + water.current;
}

/** The speed of a wave's energy over the ground. */
export function groupVelocity(wavenumber: number, water: UnitWater): number {
  if (water.vorticity === 0 && wavenumber > 0) {
    const tanh = Math.tanh(wavenumber);
    return (tanh + wavenumber * (1 - tanh * tanh)) / (2 * Math.sqrt(wavenumber * tanh)) + water.current;
  }
  const beyond = wavenumber * (1 + DIFFERENCE_STEP);
  return (
    (beyond * linearCelerity(beyond, water) - wavenumber * linearCelerity(wavenumber, water)) / (beyond - wavenumber)
  );
}

/** The smallest wavenumber with this angular frequency, or undefined if the current blocks it. */
export function wavenumberAt(frequency: number, water: UnitWater): number | undefined {
  if (water.vorticity === 0 && water.current === 0) return frequency > 0 ? stillWavenumberAt(frequency) : undefined;
  // The frequency is concave in k, so Newton's method climbs from the long-wave value to the first root.
  let k = frequency / linearCelerity(0, water);
  for (let step = 0; step < MAX_NEWTON_STEPS && k > 0; step++) {
    const reached = k * linearCelerity(k, water);
    if (Math.abs(frequency - reached) <= WAVENUMBER_TOLERANCE * frequency) return k;
    const slope = groupVelocity(k, water);
    if (!(slope > 0)) return undefined;
    k += (frequency - reached) / slope;
  }
  return undefined;
}

/** `Math.tanh` takes twice as long, and gains digits only below this. */
const LEAST_FOR_QUICK_TANH = 0.01;

function quickTanh(x: number): number {
  if (x < LEAST_FOR_QUICK_TANH) return Math.tanh(x);
  const decay = Math.exp(-2 * x);
  return (1 - decay) / (1 + decay);
}

/** Solves k tanh k = σ² from Eckart's estimate, which is within 5 %. */
function stillWavenumberAt(frequency: number): number {
  const square = frequency * frequency;
  let k = square / Math.sqrt(quickTanh(square));
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const tanh = quickTanh(k);
    const change = (square - k * tanh) / (tanh + k * (1 - tanh * tanh));
    k += change;
    // The next change would be about the square of this one.
    if (!(change * change > WAVENUMBER_TOLERANCE * k * k)) break;
  }
  return k;
}

/**
 * The same, or the wavenumber of the highest frequency that passes if this one is only just blocked.
 * A steep wave is faster than a linear one, and can pass where that cannot.
 */
export function nearestWavenumber(frequency: number, water: UnitWater): number | undefined {
  for (let share = 1; share > MIN_PASSING_SHARE; share -= PASSING_SHARE_STEP) {
    const wavenumber = wavenumberAt(share * frequency, water);
    if (wavenumber !== undefined) return wavenumber;
  }
  return undefined;
}

/** The linear transfer function, from the head at the sensor to the surface. It is cosh k / cosh kh in still, open water. */
export function linearGain(wavenumber: number, water: UnitWater): number {
  const h = Math.max(0, water.sensorHeight);
  const omega = water.vorticity;
  const k = wavenumber;
  if (omega === 0) {
    const imageAtSensor = h > 0 ? Math.exp(-2 * k * h) : 1;
    return (Math.exp(k * (1 - water.sensorHeight)) * (1 + Math.exp(-2 * k))) / (1 + imageAtSensor);
  }
  const q0 = surfaceSpeed(k, omega);

  // cosh kh / sinh k and sinh kh / sinh k, in a form that does not overflow in deep water.
  const decay = Math.exp(-k * (1 - h)) / -Math.expm1(-2 * k);
  const coshRatio = decay * (1 + Math.exp(-2 * k * h));
  const sinhRatio = decay * -Math.expm1(-2 * k * h);

  const speedAtSensor = q0 - omega * (1 - h);
  return Math.exp(k * burialOf(water)) / (q0 * (k * speedAtSensor * coshRatio - omega * sinhRatio));
}
