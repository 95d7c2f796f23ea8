import { map, type OperatorFunction } from 'rxjs';
import type { Notice, Notify } from '../../records/notices.ts';
import type { Readings } from '../../records/readings.ts';
import type { Site } from '../../records/site.ts';
import { metresPer } from '../../records/units.ts';
import type { HeadBlock } from '../blocks.ts';

/** The air alone presses harder than this at any coast, so a lower reading can only be gauge. In Pa. */
const SURELY_GAUGE_BELOW = 85_000;
/** Less water than this, in metres, is within a sensor's zero error. */
const MIN_HEAD = 0.005;
/** The deepest sea, in metres. */
const MAX_HEAD = 11_000;

/** Turns pressure into the head of water over the sensor, and sets aside readings that give none. */
export function toHead(site: Site, notify: Notify): OperatorFunction<Readings, HeadBlock> {
  const specificWeight = site.density * site.gravity;
  const gaugeLimit = SURELY_GAUGE_BELOW * metresPer('Pa', specificWeight);

  return map((readings) => {
    const scale = metresPer(readings.unit ?? site.unit, specificWeight);
    const reference = readings.reference ?? site.reference;

    const headOf = (pressure: number, time: number): number | Notice => {
      if (!Number.isFinite(pressure)) return 'missing';
      const total = pressure * scale;
      if (!reference && total >= gaugeLimit) return 'unknown-reference';
      const head = reference === 'absolute' ? total - site.airPressureAt(time) / specificWeight : total;
      if (Number.isNaN(head)) return 'no-barometer';
      if (head < MIN_HEAD) return 'dry';
      return head > MAX_HEAD ? 'impossible-depth' : head;
    };

    const time = new Float64Array(readings.time.length);
    const head = new Float64Array(readings.time.length);
    let count = 0;
    for (let i = 0; i < readings.time.length; i++) {
      const outcome = headOf(readings.pressure[i], readings.time[i]);
      if (typeof outcome === 'string') {
        notify(outcome);
        continue;
      }
      time[count] = readings.time[i];
      head[count++] = outcome;
    }
    return { time: time.subarray(0, count), head: head.subarray(0, count) };
  });
}
