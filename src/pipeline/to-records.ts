import { QUALITY } from '../model/quality.ts';
import { entriesOf, SEA_STATE_QUANTITIES, type SeaStateQuantity } from '../model/quantities.ts';
import { roundTime } from '../model/readings.ts';
import {
  resultId,
  type SeaStateRecord,
  type SegmentRecord,
  type StatusRecord,
  type SurfaceRecord,
  type WaveRecord,
  type WaveSpectrum,
} from '../model/results.ts';
import { onDatum, type Site } from '../model/site.ts';
import { shifted } from '../solver/numerics/arrays.ts';
import type { Density } from '../solver/numerics/density.ts';
import { isNearHighest } from '../solver/steady/wave.ts';
import { MS_PER_SECOND } from './blocks.ts';
import type { Status } from './quality/status.ts';
import type { JudgedWave } from './segment/judge-steadiness.ts';
import type { SeaState } from './statistics/sea-state.ts';
import type { SingleWave } from './statistics/single-waves.ts';
import type { JoinedBlock } from './surface/join.ts';

/** Series are written to the micrometre, which no sensor resolves even in a tank. */
const STEPS_PER_METRE = 1e6;
/** About 100 kB of JSON, well under Kafka's limit for a message. */
const MAX_SAMPLES_PER_RECORD = 2048;

export function roundedLength(length: number): number {
  // Adding zero turns −0, which JSON cannot hold, into 0.
  return Math.round(length * STEPS_PER_METRE) / STEPS_PER_METRE + 0;
}

// `Array.from` takes several times as long as these loops, on every sample.
function listOf(values: Float64Array, from: number, to: number): number[] {
  const list: number[] = [];
  for (let i = from; i < to; i++) list.push(values[i]);
  return list;
}

function roundedLengths(lengths: Float64Array, from = 0, to = lengths.length): number[] {
  const list: number[] = [];
  for (let i = from; i < to; i++) list.push(roundedLength(lengths[i]));
  return list;
}

function knownLengths(lengths: Float64Array, from: number, to: number): (number | null)[] {
  const list = roundedLengths(lengths, from, to);
  for (let i = from; i < to; i++) if (!Number.isFinite(lengths[i])) return list.map(finiteOrNull);
  return list;
}

/** Far more digits than any statistic of the sea is good to. */
const STATISTIC_DIGITS = 6;
const EXACT_POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function roundedStatistic(value: number): number {
  const scale = EXACT_POWERS_OF_TEN[STATISTIC_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value)))];
  // Text is many times slower, and serves only for the values that no exact power of ten can scale.
  return scale ? Math.round(value * scale) / scale : Number(value.toPrecision(STATISTIC_DIGITS));
}

export function knownStatistic(value: number | undefined): number | null {
  return finiteOrNull(value && roundedStatistic(value));
}

function finiteOrNull(value: number | null | undefined): number | null {
  return typeof value === 'number' && Number.isFinite(value) ? value : null;
}

export function* surfaceRecords(
  sensor: string,
  block: Omit<JoinedBlock, 'limits' | 'upsampling' | 'breaking'>,
  site: Site,
): Iterable<SurfaceRecord> {
  const { time, eta, depth, hydrostatic, method, quality } = block;
  const level = site.elevation === undefined ? undefined : shifted(depth, onDatum(0, site));
  for (let from = 0; from < time.length; from += MAX_SAMPLES_PER_RECORD) {
    const to = Math.min(from + MAX_SAMPLES_PER_RECORD, time.length);
    yield {
      type: 'surface',
      id: resultId(sensor, 'surface', time[from]),
      sensor,
      time: listOf(time, from, to),
      eta: knownLengths(eta, from, to),
      depth: knownLengths(depth, from, to),
      hydrostatic: knownLengths(hydrostatic, from, to),
      ...(level && { level: knownLengths(level, from, to) }),
      method: method.slice(from, to),
      quality: listOf(quality, from, to),
    };
  }
}

export function segmentRecord(sensor: string, judged: JudgedWave, site: Site): SegmentRecord {
  const { samples, solution, peakTime } = judged;
  const fit = solution.converged ? solution : undefined;
  const wave = fit?.wave;
  const fittedVorticity = fit && fit.errors.vorticity !== null ? fit.wave.vorticity : null;
  const periodic = samples.kind === 'periodic';

  return {
    type: 'segment',
    id: resultId(sensor, 'segment', peakTime),
    sensor,
    kind: samples.kind,
    start: roundTime(judged.start),
    end: roundTime(judged.end),
    peakTime,
    crestTime: fit ? roundTime(peakTime + fit.crest * MS_PER_SECOND) : null,
    converged: solution.converged,
    ...(solution.converged ? {} : { reason: solution.reason }),
    iterations: solution.iterations,
    warmStart: solution.warmStart,
    misfit: fit ? fit.residual / fit.signal : null,
    steady: judged.steady,
    quality: fit && !isNearHighest(fit.wave) ? judged.quality : QUALITY.suspect,
    depth: wave?.depth ?? samples.level + site.sensorHeight,
    height: wave?.height ?? null,
    crest: wave?.crest ?? null,
    period: periodic ? samples.period : null,
    wavelength: periodic && wave ? wave.wavelength : null,
    celerity: wave?.celerity ?? null,
    vorticity: site.fitVorticity ? fittedVorticity : site.vorticity,
    bernoulliSurface: wave?.bernoulliSurface ?? null,
    heightError: finiteOrNull(fit?.errors.height),
    bernoulliSurfaceError: finiteOrNull(fit?.errors.bernoulliSurface),
    vorticityError: finiteOrNull(fit?.errors.vorticity),
    profile: wave ? { x: roundedLengths(wave.profile.x), eta: roundedLengths(wave.profile.eta) } : null,
  };
}

export function waveRecord(sensor: string, wave: SingleWave, site: Site): WaveRecord {
  const { start, end, crest, trough, breaking, quality } = wave;
  return {
    type: 'wave',
    id: resultId(sensor, 'wave', crest.sampleTime),
    sensor,
    time: roundTime(crest.time),
    peakTime: crest.sampleTime,
    start: roundTime(start),
    end: roundTime(end),
    height: roundedLength(crest.eta - trough),
    crest: roundedLength(crest.eta),
    trough: roundedLength(trough),
    period: roundedStatistic((end - start) / MS_PER_SECOND),
    crestLevel: finiteOrNull(roundedLength(onDatum(crest.depth + crest.eta, site))),
    method: crest.method,
    quality,
    breaking,
  };
}

export function seaStateRecord(sensor: string, { scope, start, end, figures, density }: SeaState): SeaStateRecord {
  const rounded = entriesOf(SEA_STATE_QUANTITIES).map(([name]) => [name, knownStatistic(figures[name])]);
  return {
    type: 'sea-state',
    id: resultId(sensor, 'sea-state', end),
    sensor,
    scope,
    time: end,
    start,
    ...(Object.fromEntries(rounded) as Record<SeaStateQuantity, number | null>),
    spectrum: spectrumOf(density),
  };
}

function spectrumOf({ step, values }: Density): WaveSpectrum {
  const frequency: number[] = [];
  const density: number[] = [];
  for (let bin = 0; bin < values.length; bin++) {
    frequency.push(roundedStatistic(bin * step));
    density.push(roundedStatistic(values[bin]));
  }
  return { frequency, density };
}

export function statusRecord(sensor: string, status: Status): StatusRecord {
  return { type: 'status', id: resultId(sensor, 'status', status.time), sensor, ...status };
}
