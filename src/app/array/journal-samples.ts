import { checkQuality } from '../../pipeline/quality/check-quality.ts';
import type { Site } from '../../records/site.ts';
import type { Journal } from '../../store/journal.ts';
import { Companions } from '../engine/companions.ts';
import { clockOffsetAt } from '../engine/sensor-run.ts';
import { Pump } from '../pump.ts';
import type { SamplesOf } from './array-view.ts';

const PAGE_SIZE = 512;

/** Takes any sensor's samples from the journal, through the checks. */
export function journalSamples(journal: Journal, siteOf: (sensor: string) => Site): SamplesOf {
  return (sensor, start, end) => {
    const offset = clockOffsetAt(siteOf(sensor), start);
    const companions = new Companions(journal, siteOf(sensor), siteOf, start - offset);
    companions.catchUpTo(Infinity);
    const pump = new Pump(checkQuality(companions.site, () => undefined));
    const batches = [];
    for (const entry of journal.from(sensor, start - offset, PAGE_SIZE)) {
      batches.push(...pump.push(entry));
      if (entry.lastTime + offset >= end) break;
    }
    return [...batches, ...pump.end()].flat().filter(({ time }) => time >= start && time <= end);
  };
}
