import { CONDITIONS, QUALITY } from '../../model/quality.ts';
import type { Method } from '../../model/results.ts';
import type { Columns } from '../blocks.ts';
import { type Checked, isUsable } from '../quality/sample.ts';
import type { TideForecast } from './tide-forecast.ts';

/** What is known of the surface where there are no waves to recover. NaN is unknown. */
export function levelOnly(
  samples: readonly Checked[],
  tide: TideForecast,
): Columns<'eta' | 'hydrostatic' | 'depth' | 'quality'> & { method: Method[] } {
  const column = (): Float64Array => new Float64Array(samples.length).fill(Number.NaN);
  const [time, eta, depth, quality] = [column(), column(), column(), column()];
  for (const [i, sample] of samples.entries()) {
    time[i] = sample.time;
    quality[i] = CONDITIONS[sample.condition].quality;
    if (!isUsable(sample)) continue;

    if (sample.opens === 'afresh') tide.forget();
    const level = sample.limit === 'too-short' ? Number.NaN : tide.follow(sample.time, sample.head);
    eta[i] = sample.head - level;
    depth[i] = (Number.isNaN(level) ? sample.head : level) + sample.site.sensorHeight;
    if (Number.isNaN(level)) quality[i] = Math.max(quality[i], QUALITY.notEvaluated);
  }
  return {
    time,
    eta,
    hydrostatic: eta,
    depth,
    quality,
    method: samples.map((sample) => (isUsable(sample) ? 'hydrostatic' : 'none')),
  };
}
