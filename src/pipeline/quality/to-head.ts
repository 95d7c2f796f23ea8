import { defer, map, type OperatorFunction } from 'rxjs';
import type { Condition, Remark } from '../../model/quality.ts';
import { type Readings, roundTime, withoutFillValues } from '../../model/readings.ts';
import { MAX_DEPTH, type Site, SURELY_GAUGE_BELOW, siteHistory } from '../../model/site.ts';
import { metresPer } from '../../model/units.ts';
import { MS_PER_SECOND } from '../blocks.ts';
import type { Sample } from './sample.ts';

/** Calibrates each reading, and turns it into the head of water over the sensor. */
export function toHead(site: Site): OperatorFunction<Readings, readonly Sample[]> {
  return (source) =>
    defer(() => {
      const siteAt = siteHistory(site);
      const believed = withoutFillValues();
      return source.pipe(
        map((readings) => {
          const { time, pressure } = readings;
          const samples: Sample[] = [];
          let batch: Batch | undefined;
          for (let i = 0; i < time.length; i++) {
            const own = siteAt(time[i]);
            if (batch?.site !== own) batch = batchOf(readings, own);
            samples.push(sampleOf(batch, i, time[i], believed(pressure[i])));
          }
          if (readings.startsBurst && samples.length > 0)
            Object.assign(samples[0], { opens: 'afresh', startsBurst: true });
          return samples;
        }),
      );
    });
}

/** What the readings that came together have in common, at one site. */
interface Batch extends Pick<Readings, 'velocityEast' | 'velocityNorth' | 'stampedOnArrival' | 'clockShift' | 'seq'> {
  readonly site: Site;
  readonly specificWeight: number;
  readonly absolute: boolean;
  /** In metres of head: their unit, the top of the sensor's range, and the least that could be gauge or absolute. */
  readonly perUnit: number;
  readonly highest: number;
  readonly ambiguousFrom: number;
}

function batchOf(readings: Readings, site: Site): Batch {
  const { velocityEast, velocityNorth, stampedOnArrival, clockShift, seq } = readings;
  const specificWeight = site.density * site.gravity;
  const reference = readings.reference ?? site.reference;
  const perPascal = metresPer('Pa', specificWeight);
  return {
    velocityEast,
    velocityNorth,
    stampedOnArrival,
    clockShift,
    seq,
    site,
    specificWeight,
    absolute: reference === 'absolute',
    perUnit: metresPer(readings.unit ?? site.unit, specificWeight),
    highest: site.maxPressure * perPascal,
    ambiguousFrom: reference ? Infinity : SURELY_GAUGE_BELOW * perPascal,
  };
}

function sampleOf(batch: Batch, index: number, stamp: number, value: number): Sample {
  const { velocityEast, velocityNorth, stampedOnArrival, clockShift, site, specificWeight, absolute } = batch;
  // These are by this machine's clock already, whatever the sensor's says.
  const time = stampedOnArrival || clockShift ? stamp : roundTime(stamp + site.clockOffset * MS_PER_SECOND);
  const read = value * batch.perUnit;
  const raw = site.gain * read + site.offset / specificWeight;
  const head = absolute ? raw - site.airPressureAt(time) / specificWeight : raw;

  let fault: Condition | undefined;
  if (Number.isNaN(value)) fault = 'missing';
  else if (Math.abs(raw) > MAX_DEPTH) fault = 'impossible-depth';
  else if (read >= batch.highest) fault = 'out-of-range';
  else if (raw >= batch.ambiguousFrom) fault = 'unknown-reference';
  else if (Number.isNaN(head)) fault = 'no-barometer';

  let condition = fault ?? 'ok';
  if (!fault && stampedOnArrival) condition = 'arrival-time';
  else if (!fault && Number.isNaN(site.currentAt(time))) condition = 'no-current';
  return {
    time,
    head: fault ? Number.NaN : head,
    raw,
    velocity: velocityEast && velocityNorth && { east: velocityEast[index], north: velocityNorth[index] },
    absolute,
    site,
    seq: batch.seq,
    condition,
    interval: Infinity,
    opens: undefined,
    stepSize: undefined,
    startsBurst: false,
    limit: undefined,
    remark: remarkOn(clockShift, absolute && site.isAirHeldAt?.(time)),
    seenUntil: time,
  };
}

function remarkOn(clockShift: number | undefined, isAirHeld: boolean | undefined): Remark | undefined {
  if (isAirHeld) return 'old-barometer';
  return clockShift ? 'clock-shifted' : undefined;
}
