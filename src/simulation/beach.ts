// Waves that refract and shoal up a plane beach. The forecast's march has no part in it, so that each can test the other.
import { groupVelocity, wavenumberAt } from '../solver/dispersion.ts';
import { timeScale } from '../solver/water.ts';
import type { Random } from './random.ts';
import { randomWaves, type SeaState, type SimulatedSea } from './seas.ts';

const STILL_WATER = { sensorHeight: 0, vorticity: 0, current: 0 };
/** In metres: the steps in which a wave's phase is summed along its way. */
const PHASE_STEP = 5;
/** Each harmonic is at most this share of the one before. Stokes's own ratio would put a hump in a long wave's trough. */
const GREATEST_RATIO = 0.3;
const HARMONICS = [2, 3];

/** The shore lies to the east. The sea's state is that at the origin, where the depth is its own. */
export interface Beach extends SeaState {
  readonly slope: number;
  readonly gravity: number;
}

/** A complex amplitude, whose real part is the length itself. */
export interface Phasor {
  readonly re: number;
  readonly im: number;
}

/** The linear waves at one place: the surface, and the head's departure from its mean. Time is in seconds. */
export type LinearWaves = (time: number) => { readonly eta: Phasor; readonly head: number };

type Wave = ReturnType<typeof randomWaves>[number];

export class SimulatedBeach {
  private readonly waves: readonly Wave[];

  constructor(
    private readonly beach: Beach,
    random: Random,
  ) {
    this.waves = randomWaves(beach, random);
  }

  depthAt(east: number): number {
    return this.beach.depth - this.beach.slope * east;
  }

  seaAt(east: number, north: number): LinearWaves {
    return sumOf(this.waves.map((wave) => this.carried(wave, east, north)));
  }

  /** A group whose linear crests all meet at time 0, to this height, at `focus` metres east on the line north = 0. */
  groupAt(east: number, north: number, { focus, crest }: { focus: number; crest: number }): LinearWaves {
    const shaped = this.waves.map((wave) => ({ ...wave, amplitude: wave.amplitude ** 2, phase: 0 }));
    const atFocus = shaped.map((wave) => this.carried(wave, focus, 0));
    const scale = crest / atFocus.reduce((total, { amplitude }) => total + amplitude, 0);
    const focused = shaped.map((wave, i) => ({ ...wave, amplitude: scale * wave.amplitude, phase: -atFocus[i].phase }));
    return sumOf(focused.map((wave) => this.carried(wave, east, north)));
  }

  /** The seconds that a group at the peak takes from one distance east to another. */
  groupDelay(from: number, to: number): number {
    return (to - from) / this.linearAt((2 * Math.PI) / this.beach.peakPeriod, (from + to) / 2).groupSpeed;
  }

  /** Adds the harmonics that are bound to the waves at the peak, which sharpen the crests, for a sensor on the bed. */
  withHarmonics(east: number, waves: LinearWaves): SimulatedSea {
    const depth = this.depthAt(east);
    const { wavenumber } = this.linearAt((2 * Math.PI) / this.beach.peakPeriod, east);
    const tanh = Math.tanh(wavenumber * depth);
    const stokes = (wavenumber * (3 - tanh ** 2)) / (4 * tanh ** 3);
    const bound = ({ re, im }: Phasor, weightOf: (order: number) => number): number => {
      const [amplitude, phase] = [Math.hypot(re, im), Math.atan2(im, re)];
      const ratio = GREATEST_RATIO * Math.tanh((stokes * amplitude) / GREATEST_RATIO);
      return HARMONICS.reduce(
        (total, order) => total + weightOf(order) * amplitude * ratio ** (order - 1) * Math.cos(order * phase),
        0,
      );
    };
    return {
      etaAt: (time) => {
        const { eta } = waves(time);
        return eta.re + bound(eta, () => 1);
      },
      headAt: (time) => {
        const { eta, head } = waves(time);
        return depth + head + bound(eta, (order) => 1 / Math.cosh(order * wavenumber * depth));
      },
    };
  }

  private linearAt(frequency: number, east: number): { wavenumber: number; groupSpeed: number } {
    const depth = this.depthAt(east);
    const unit = timeScale(depth, this.beach.gravity);
    const kd = wavenumberAt(frequency * unit, STILL_WATER) ?? Number.NaN;
    return { wavenumber: kd / depth, groupSpeed: (groupVelocity(kd, STILL_WATER) * depth) / unit };
  }

  /** By Snell's law, the wavenumber along the shore stays as it is, and so does the energy's flux toward it. */
  private carried(wave: Wave, east: number, north: number): Wave & { response: number } {
    const alongShore = -this.linearAt(wave.frequency, 0).wavenumber * Math.cos(wave.from);
    const towardShore = (x: number): { wavenumber: number; speed: number } => {
      const { wavenumber, groupSpeed } = this.linearAt(wave.frequency, x);
      const across = Math.sqrt(wavenumber ** 2 - alongShore ** 2);
      return { wavenumber: across, speed: (groupSpeed * across) / wavenumber };
    };
    const steps = Math.ceil(Math.abs(east) / PHASE_STEP);
    let phase = wave.phase - alongShore * north;
    for (let i = 0; i < steps; i++) phase -= (towardShore(((i + 0.5) * east) / steps).wavenumber * east) / steps;
    return {
      ...wave,
      phase,
      amplitude: wave.amplitude * Math.sqrt(towardShore(0).speed / towardShore(east).speed),
      response: 1 / Math.cosh(this.linearAt(wave.frequency, east).wavenumber * this.depthAt(east)),
    };
  }
}

function sumOf(waves: readonly (Wave & { response: number })[]): LinearWaves {
  return (time) => {
    let [re, im, head] = [0, 0, 0];
    for (const { frequency, amplitude, phase, response } of waves) {
      const height = amplitude * Math.cos(frequency * time + phase);
      re += height;
      im += amplitude * Math.sin(frequency * time + phase);
      head += response * height;
    }
    return { eta: { re, im }, head };
  };
}
