// Linear waves on a current of constant vorticity, in units where gravity and the depth are 1.
import type { UnitWater } from './water.ts';

const MAX_NEWTON_STEPS = 50;
const WAVENUMBER_TOLERANCE = 1e-12;
/** The relative step of the difference that gives the group velocity. */
const DIFFERENCE_STEP = 1e-6;

/** The speed of a wave relative to the water at the surface: q₀ = ωt/2 + √(t + ω²t²/4). */
export function surfaceSpeed(wavenumber: number, vorticity: number): number {
  const t = wavenumber === 0 ? 1 : Math.tanh(wavenumber) / wavenumber;
  return (vorticity * t) / 2 + Math.sqrt(t + (vorticity * t) ** 2 / 4);
}

/** The speed of a wave over the ground. */
export function linearCelerity(wavenumber: number, water: UnitWater): number {
  return surfaceSpeed(wavenumber, water.vorticity) - water.vorticity + water.current;
}

/** The smallest wavenumber with this angular frequency, or undefined if the current blocks it. */
export function wavenumberAt(frequency: number, water: UnitWater): number | undefined {
  const frequencyAt = (k: number): number => k * linearCelerity(k, water);

  // The frequency is concave in k, so Newton's method climbs from the long-wave value to the first root.
  let k = frequency / linearCelerity(0, water);
  for (let step = 0; step < MAX_NEWTON_STEPS && k > 0; step++) {
    const reached = frequencyAt(k);
    if (Math.abs(frequency - reached) <= WAVENUMBER_TOLERANCE * frequency) return k;
    const groupVelocity = (frequencyAt(k * (1 + DIFFERENCE_STEP)) - reached) / (k * DIFFERENCE_STEP);
    if (!(groupVelocity > 0)) return undefined;
    k += (frequency - reached) / groupVelocity;
  }
  return undefined;
}

/** Surface amplitude over head amplitude at the sensor. It is cosh k / cosh kh without vorticity. */
export function linearGain(wavenumber: number, water: UnitWater): number {
  const { sensorHeight: h, vorticity: omega } = water;
  const k = wavenumber;
  const q0 = surfaceSpeed(k, omega);

  // cosh kh / sinh k and sinh kh / sinh k, in a form that does not overflow in deep water.
  const decay = Math.exp(-k * (1 - h)) / -Math.expm1(-2 * k);
  const coshRatio = decay * (1 + Math.exp(-2 * k * h));
  const sinhRatio = decay * -Math.expm1(-2 * k * h);

  const speedAtSensor = q0 - omega * (1 - h);
  return 1 / (q0 * (k * speedAtSensor * coshRatio - omega * sinhRatio));
}
