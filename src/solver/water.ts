/** What is known of the water around a sensor, in SI units. Waves travel toward +x. */
export interface Water {
  readonly gravity: number;
  /** The sensor's height above the bed. It is negative for a sensor that is buried. */
  readonly sensorHeight: number;
  /** ω = v_x − u_y, constant over the depth. */
  readonly vorticity: number;
  /** The mean velocity at the bed, along +x. */
  readonly current: number;
}

/** The same facts in the solver's units, where gravity and the depth are 1. */
export type UnitWater = Omit<Water, 'gravity'>;

/** √(d/g), the time in which a long wave travels one depth. Every wave's timing scales with it. */
export function timeScale(depth: number, gravity: number): number {
  return Math.sqrt(depth / gravity);
}

/** The same where the sensor has this head of water over it. */
export function timeScaleUnder(head: number, water: Water): number {
  return timeScale(Math.max(0, Math.max(0, head) + water.sensorHeight), water.gravity);
}

/** The thickness of sand over the sensor. A wave's pressure falls through it by e^{−k·burial}. */
export function burialOf({ sensorHeight }: UnitWater): number {
  return Math.max(0, -sensorHeight);
}

/** The part of a head that is open water, and not the pore water over a buried sensor. */
export function submergence(head: number, water: UnitWater): number {
  return head - burialOf(water);
}

export function toUnitWater(water: Water, depth: number): UnitWater {
  const time = timeScale(depth, water.gravity);
  return {
    sensorHeight: water.sensorHeight / depth,
    vorticity: water.vorticity * time,
    current: (water.current * time) / depth,
  };
}
