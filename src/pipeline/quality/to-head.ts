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
          const samples: Sample[] = [];
          for (let i = 0; i < readings.time.length; i++) {
            samples.push(sampleOf(readings, i, believed(readings.pressure[i]), siteAt(readings.time[i])));
          }
          if (readings.startsBurst && samples.length > 0)
            Object.assign(samples[0], { opens: 'afresh', startsBurst: true });
          return samples;
        }),
      );
    });
}

function sampleOf(readings: Readings, index: number, value: number, site: Site): Sample {
  const { velocityEast, velocityNorth } = readings;
  const stamp = readings.time[index];
  const specificWeight = site.density * site.gravity;
  const reference = readings.reference ?? site.reference;
  const absolute = reference === 'absolute';
  // These are by this machine's clock already, whatever the sensor's says.
  const time =
    readings.stampedOnArrival || readings.clockShift ? stamp : roundTime(stamp + site.clockOffset * MS_PER_SECOND);
  const read = value * metresPer(readings.unit ?? site.unit, specificWeight);
  const raw = site.gain * read + site.offset / specificWeight;
  const head = absolute ? raw - site.airPressureAt(time) / specificWeight : raw;

  let fault: Condition | undefined;
  if (Number.isNaN(value)) fault = 'missing';
  else if (Math.abs(raw) > MAX_DEPTH) fault = 'impossible-depth';
  else if (read >= site.maxPressure * metresPer('Pa', specificWeight)) fault = 'out-of-range';
  else if (!reference && raw >= SURELY_GAUGE_BELOW * metresPer('Pa', specificWeight)) fault = 'unknown-reference';
  else if (Number.isNaN(head)) fault = 'no-barometer';

  let condition = fault ?? 'ok';
  if (!fault && readings.stampedOnArrival) condition = 'arrival-time';
  else if (!fault && Number.isNaN(site.currentAt(time))) condition = 'no-current';
  return {
    time,
    head: fault ? Number.NaN : head,
    raw,
    velocity: velocityEast && velocityNorth && { east: velocityEast[index], north: velocityNorth[index] },
    absolute,
    site,
    seq: readings.seq,
    condition,
    interval: Infinity,
    opens: undefined,
    stepSize: undefined,
    startsBurst: false,
    limit: undefined,
    remark: remarkOn(readings, absolute && site.isAirHeldAt?.(time)),
    seenUntil: time,
  };
}

function remarkOn({ clockShift }: Readings, isAirHeld: boolean | undefined): Remark | undefined {
  if (isAirHeld) return 'old-barometer';
  return clockShift ? 'clock-shifted' : undefined;
}
