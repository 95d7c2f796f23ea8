import { submergence } from '../../solver/water.ts';
import type { Check, Pass } from './check.ts';
import { isUsable, type Sample } from './sample.ts';

/**
 * In metres: less head than this may be the sensor's zero error. Weather and drift give an absolute sensor up to
 * 30 mbar. A sensor that samples at a laboratory's rate has been zeroed, and may have only centimetres of water.
 */
const ZERO_ERROR = { absolute: 0.3, gauge: 0.05, laboratory: 0.005 };
/** In ms. */
const LABORATORY_INTERVAL = 50;

function dryBelow({ site, absolute, interval }: Sample): number {
  const gauge = interval <= LABORATORY_INTERVAL ? ZERO_ERROR.laboratory : ZERO_ERROR.gauge;
  return site.dryBelow ?? (absolute ? ZERO_ERROR.absolute : gauge);
}

export function outOfWater(pass: Pass): Check {
  return {
    take: (sample) => {
      // A sensor in air is often flat, and that is not its fault.
      const hasHead = isUsable(sample) || sample.condition === 'flat';
      if (hasHead && submergence(sample.head, sample.site) < dryBelow(sample)) sample.condition = 'out-of-water';
      pass(sample);
    },
    flush: () => undefined,
  };
}
