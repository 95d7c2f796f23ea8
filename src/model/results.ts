import type { AlertRecord } from './alert.ts';
import type { ArmingRecord } from './arming.ts';
import type { StatusState } from './quality.ts';
import type { SeaStateQuantity, WaveQuantity } from './quantities.ts';

/** The order is that of their codes in netCDF, so add only to the end. */
export const METHODS = [
  'steady',
  'irregular',
  'linear',
  'hydrostatic',
  'bonneton-lannes',
  'weakly-dispersive',
  'none',
  'local',
] as const;
export type Method = (typeof METHODS)[number];

interface Identified {
  /** The same whenever the same readings are processed. */
  readonly id: string;
  readonly sensor: string;
  /** When its readings were processed again, if they were. It replaces any earlier record with its id. */
  readonly revised?: number;
}

/** A run of surface samples, as columns. Times are milliseconds since 1970, and lengths are metres. */
export interface SurfaceRecord extends Identified {
  readonly type: 'surface';
  readonly time: readonly number[];
  readonly eta: readonly (number | null)[];
  readonly depth: readonly (number | null)[];
  /** What the head alone would give for `eta`. */
  readonly hydrostatic: readonly (number | null)[];
  /** The mean level on the sensor's datum, if it has one. */
  readonly level?: readonly (number | null)[];
  readonly method: readonly Method[];
  readonly quality: readonly number[];
  /** Present, and suspect, where the air's pressure was held from an old value. It flags `depth` and `level`, but not η. */
  readonly levelQuality?: number;
}

/** The surface within seconds. It is provisional: the final surface of the same times replaces it. */
export interface PreviewRecord extends Identified {
  readonly type: 'preview';
  /** The time of the last reading that it used. */
  readonly seenUntil: number;
  readonly time: readonly number[];
  readonly eta: readonly number[];
  /** The mean depth. */
  readonly depth: number;
  /** Not evaluated at the best, and suspect near a gap or a doubtful reading. */
  readonly quality: number;
}

/** A sensor's surface to come, carried from a sensor up-wave. Each replaces the one before. */
export interface ForecastRecord extends Identified {
  readonly type: 'forecast';
  readonly source: string;
  /** The time of the last reading that it used. */
  readonly seenUntil: number;
  /** From 0 to 1: the share of the surface's variance that the last ten minutes' forecasts explained, at their longest lead. */
  readonly skill: number;
  /** From `seenUntil` on. */
  readonly time: readonly number[];
  readonly eta: readonly number[];
}

/** A segment, less its profile. */
export interface SegmentFigures extends Identified {
  readonly type: 'segment';
  readonly kind: 'periodic' | 'solitary';
  readonly start: number;
  readonly end: number;
  /** The time of the sample at the pressure's peak. It is measured, so a replay cannot move it. */
  readonly peakTime: number;
  readonly crestTime: number | null;
  readonly converged: boolean;
  readonly reason?: string;
  readonly iterations: number;
  readonly warmStart: boolean;
  readonly misfit: number | null;
  readonly steady: boolean;
  readonly quality: number;
  readonly depth: number;
  readonly height: number | null;
  readonly crest: number | null;
  readonly period: number | null;
  readonly wavelength: number | null;
  readonly celerity: number | null;
  /** Null if it is unknown, and this segment cannot fix it. The other figures then assume none. */
  readonly vorticity: number | null;
  readonly bernoulliSurface: number | null;
  /** Standard errors. */
  readonly heightError: number | null;
  readonly bernoulliSurfaceError: number | null;
  readonly vorticityError: number | null;
}

/** One wave, and the steady solution fitted to it. What the solver would give is null if it failed. */
export interface SegmentRecord extends SegmentFigures {
  readonly profile: { readonly x: readonly number[]; readonly eta: readonly number[] } | null;
}

/** From one zero down-crossing of the joined surface to the next. */
export interface WaveRecord extends Identified, Readonly<Record<WaveQuantity, number>> {
  readonly type: 'wave';
  /** Of the crest, found between samples, and of the sample nearest to it. */
  readonly time: number;
  readonly peakTime: number;
  readonly start: number;
  readonly end: number;
  /** On the sensor's datum, if it has one. */
  readonly crestLevel: number | null;
  /** At the crest. */
  readonly method: Method;
  readonly quality: number;
  /** Whether it is broken, or near it. That alone does not make it suspect. Older stores lack it. */
  readonly breaking?: boolean;
}

export interface WaveSpectrum {
  /** In Hz, at even steps from zero, and in m²/Hz. */
  readonly frequency: readonly number[];
  readonly density: readonly number[];
}

/** E(f, θ), at the frequencies that the sensors resolve. Directions are where waves come from, clockwise from true north. */
export interface DirectionalSpectrum {
  /** In Hz and degrees. */
  readonly frequency: readonly number[];
  readonly direction: readonly number[];
  /** In m²/Hz/degree: a row of directions for each frequency. */
  readonly density: readonly (readonly number[])[];
  /** For each frequency: the means of cos θ, sin θ, cos 2θ and sin 2θ over its energy. */
  readonly a1: readonly number[];
  readonly b1: readonly number[];
  readonly a2: readonly number[];
  readonly b2: readonly number[];
}

/** Those that sea states in older stores lack. */
type NewerQuantity = 'breakingShare' | 'reflection' | `${'swell' | 'windSea'}${'Hm0' | 'Tp' | 'Direction' | 'Spread'}`;
type SeaStateQuantities = Record<Exclude<SeaStateQuantity, NewerQuantity>, number | null> &
  Partial<Record<NewerQuantity, number | null>>;

/** A sea state, less its spectra. */
export interface SeaStateFigures extends Identified, Readonly<SeaStateQuantities> {
  readonly type: 'sea-state';
  readonly scope: 'rolling' | 'burst';
  readonly time: number;
  readonly start: number;
  /** In metres, if the sensor is one of a line: its distance from the end that the settings name first. */
  readonly lineDistance?: number;
  /** As in a surface record. */
  readonly levelQuality?: number;
  /** The nearest sensors of its array. A celerity is along the line to one, and negative if the waves come from there. */
  readonly neighbours?: readonly Readonly<{
    sensor: string;
    distance: number;
    celerity: number | null;
    coherence: number | null;
  }>[];
  /** What the array could not resolve, and why. */
  readonly arrayNote?: string;
}

/** The sea from `start` to `time`. An unknown figure is null. */
export interface SeaStateRecord extends SeaStateFigures {
  readonly spectrum: WaveSpectrum;
  /** From an array, or from velocities. */
  readonly directionalSpectrum?: DirectionalSpectrum;
}

/** What is wrong with a sensor, if anything, from `time` until its next status. */
export interface StatusRecord extends Identified {
  readonly type: 'status';
  readonly time: number;
  readonly state: StatusState;
  readonly message: string;
}

/** Withdraws the sensor's earlier records from `start` to `end`. Those that follow it take their place. */
export interface RevisionRecord extends Identified {
  readonly type: 'revision';
  readonly time: number;
  readonly start: number;
  readonly end: number;
}

export type Result =
  | SurfaceRecord
  | PreviewRecord
  | ForecastRecord
  | SegmentRecord
  | WaveRecord
  | SeaStateRecord
  | StatusRecord
  | RevisionRecord
  | AlertRecord
  | ArmingRecord;
export type ResultType = Result['type'];
export type ResultOf<Type extends ResultType> = Extract<Result, { type: Type }>;
export const RESULT_TYPES: readonly ResultType[] = [
  'surface',
  'segment',
  'wave',
  'sea-state',
  'status',
  'revision',
  'alert',
  'arming',
  'preview',
  'forecast',
];

/** These are of use only in the present. A backlog gets none, and they are not kept for long. */
export function isShortLived(type: ResultType): boolean {
  return type === 'preview' || type === 'forecast';
}

/** A revision leaves alone what was said at the time, such as a status. */
export const REVISED_TYPES: readonly ResultType[] = ['surface', 'segment', 'wave', 'sea-state'];

/** The density in the nearest bin, or NaN beyond the last. */
export function densityAt({ frequency, density }: WaveSpectrum, at: number): number {
  return density[Math.round(at / frequency[1])] ?? Number.NaN;
}

export function resultId(sensor: string, type: ResultType, time: number): string {
  return `${sensor}/${type}/${time}`;
}

/** The latest reading time that a result stands for. */
export function resultTime(result: Result): number {
  if (result.type === 'surface' || result.type === 'preview') return result.time[result.time.length - 1];
  if (result.type === 'forecast') return result.seenUntil;
  return 'peakTime' in result ? result.peakTime : result.time;
}

/** What is left of a result after one time and up to another, if anything. */
export function resultWithin(result: Result, after: number, until = Infinity): Result | undefined {
  if (result.type !== 'surface' && result.type !== 'preview') {
    return resultTime(result) > after && resultTime(result) <= until ? result : undefined;
  }
  const first = result.time.findIndex((time) => time > after);
  const end = result.time.findLastIndex((time) => time <= until) + 1;
  if (first < 0 || end <= first) return undefined;
  if (end - first === result.time.length) return result;

  const columns = Object.entries(result).filter(([, value]) => Array.isArray(value));
  return {
    ...result,
    ...Object.fromEntries(columns.map(([name, values]) => [name, values.slice(first, end)])),
    id: resultId(result.sensor, result.type, result.time[first]),
  };
}
