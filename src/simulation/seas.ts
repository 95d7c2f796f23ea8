import { InputError } from '../model/errors.ts';
import { solveRequest, type WaveRequest } from '../solver/api/compute-wave.ts';
import { steadyWaveOf } from '../solver/api/solved-wave.ts';
import { linearGain, wavenumberAt } from '../solver/dispersion.ts';
import { sum } from '../solver/numerics/arrays.ts';
import { headAnomalyAt, type SteadyWave, surfaceAt } from '../solver/steady/wave.ts';
import { timeScale, toUnitWater, type Water } from '../solver/water.ts';
import type { Random } from './random.ts';

/** The surface, and the head over the sensor, at a time in seconds. */
export interface SimulatedSea {
  etaAt(time: number): number;
  headAt(time: number): number;
}

export interface SteadySea extends SimulatedSea {
  readonly wave: SteadyWave;
}

/** Far below any sensor's noise. */
const SIMULATION_TOLERANCE = 1e-6;

/** Exact waves of permanent form, with a crest at time 0. */
export function steadySea(request: WaveRequest, { gravity, vorticity, current, sensorHeight }: Water): SteadySea {
  const solution = solveRequest(
    { tolerance: SIMULATION_TOLERANCE, gravity, vorticity, current, ...request },
    sensorHeight,
  );
  if (!solution.converged) throw new InputError(solution.message);
  const wave = steadyWaveOf(solution);
  if (wave.depth + wave.crest - wave.height <= sensorHeight)
    throw new InputError('The sensor is above the troughs. Lower it.');
  return {
    wave,
    etaAt: (time) => surfaceAt(wave, time),
    headAt: (time) => wave.depth - sensorHeight + headAnomalyAt(wave, time),
  };
}

/** A solitary wave that comes again and again, first at half the spacing. */
export function repeated(sea: SimulatedSea, spacing: number): SimulatedSea {
  const sinceCrest = (time: number): number => (time % spacing) - spacing / 2;
  return { etaAt: (time) => sea.etaAt(sinceCrest(time)), headAt: (time) => sea.headAt(sinceCrest(time)) };
}

const COMPONENTS = 200;
/** Frequencies, as multiples of the peak's, that hold nearly all of the energy. */
const BAND = { least: 0.6, greatest: 2.5 };

/** JONSWAP's shape, with its usual peak of 3.3, at a multiple of the peak frequency. */
function jonswap(ratio: number): number {
  const width = ratio <= 1 ? 0.07 : 0.09;
  return ratio ** -5 * Math.exp(-1.25 * ratio ** -4) * 3.3 ** Math.exp(-((ratio - 1) ** 2) / (2 * width ** 2));
}

export interface SeaState {
  readonly depth: number;
  readonly significantHeight: number;
  readonly peakPeriod: number;
  /** In degrees: where the waves come from, clockwise from north, and their standard deviation about that. */
  readonly direction?: number;
  readonly spread?: number;
}

export interface IrregularSea extends SimulatedSea {
  /** The same sea at a place, in metres from the first. */
  at(east: number, north: number): IrregularSea;
  /** In m/s, at the sensor. */
  velocityAt(time: number): { east: number; north: number };
  /** A group of its waves whose crests all meet at the first place at time 0, to this height. */
  focused(crest: number): IrregularSea;
}

interface Component {
  readonly frequency: number;
  /** The wavenumber's parts, in 1/m. */
  readonly east: number;
  readonly north: number;
  /** The head, and the speed along the wave's way, for each metre of the surface. */
  readonly response: number;
  readonly speed: number;
  readonly amplitude: number;
  readonly phase: number;
}

/** A sea's linear waves, with random phases. Frequencies are in rad/s, and `from` is in radians. */
export function randomWaves(
  { significantHeight, peakPeriod, direction = 270, spread = 0 }: SeaState,
  random: Random,
): { frequency: number; from: number; amplitude: number; phase: number }[] {
  const waves = Array.from({ length: COMPONENTS }, (_, i) => {
    const ratio = BAND.least + ((BAND.greatest - BAND.least) * (i + random.uniform())) / COMPONENTS;
    return {
      frequency: (2 * Math.PI * ratio) / peakPeriod,
      from: (Math.PI * (direction + (spread && spread * random.normal()))) / 180,
      amplitude: Math.sqrt(jonswap(ratio)),
      phase: 2 * Math.PI * random.uniform(),
    };
  });
  const scale = significantHeight / 4 / Math.sqrt(sum(waves.map(({ amplitude }) => amplitude ** 2 / 2)));
  return waves.map((wave) => ({ ...wave, amplitude: scale * wave.amplitude }));
}

/** Their sum, over a level bed. */
export function irregularSea(state: SeaState, water: Water, random: Random): IrregularSea {
  const { depth } = state;
  const unitWater = toUnitWater(water, depth);
  const waves = randomWaves(state, random).map(({ from, ...wave }): Component => {
    const wavenumber = wavenumberAt(wave.frequency * timeScale(depth, water.gravity), unitWater);
    const response = wavenumber === undefined ? 0 : 1 / linearGain(wavenumber, unitWater);
    const [east, north] = [Math.sin(from), Math.cos(from)].map((part) => (-part * (wavenumber ?? 0)) / depth);
    const speed = (response * water.gravity * Math.hypot(east, north)) / wave.frequency;
    return { ...wave, east, north, response, speed };
  });
  return seaOf(waves, depth - water.sensorHeight);
}

function seaOf(waves: readonly Component[], stillHead: number): IrregularSea {
  const elevation = ({ amplitude, frequency, phase }: Component, time: number): number =>
    amplitude * Math.cos(frequency * time + phase);
  const variance = waves.reduce((total, { amplitude }) => total + amplitude ** 2, 0);
  return {
    etaAt: (time) => waves.reduce((eta, wave) => eta + elevation(wave, time), 0),
    headAt: (time) => waves.reduce((head, wave) => head + wave.response * elevation(wave, time), stillHead),
    velocityAt: (time) => {
      const along = (axis: 'east' | 'north'): number =>
        sum(
          waves.map(
            (wave) => (wave.speed * elevation(wave, time) * wave[axis]) / Math.hypot(wave.east, wave.north) || 0,
          ),
        );
      return { east: along('east'), north: along('north') };
    },
    at: (east, north) =>
      seaOf(
        waves.map((wave) => ({ ...wave, phase: wave.phase - wave.east * east - wave.north * north })),
        stillHead,
      ),
    focused: (crest) =>
      seaOf(
        waves.map((wave) => ({ ...wave, phase: 0, amplitude: (crest * wave.amplitude ** 2) / variance })),
        0,
      ),
  };
}
