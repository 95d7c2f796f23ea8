import type { OperatorFunction } from 'rxjs';
import { staged } from '../stage.ts';

/** In ms. Ten seconds would have one crest, and a minute is long to wait. */
const BIN_WIDTH = 30_000;

/** Gathers samples into bins that are aligned to absolute time, so that batching and restarts leave no trace. */
export function inBins<Sample extends { readonly time: number }>(): OperatorFunction<
  readonly Sample[],
  readonly Sample[]
> {
  return staged(() => {
    let bin: Sample[] = [];
    let end = -Infinity;
    return {
      *push(samples) {
        for (const sample of samples) {
          if (sample.time >= end) {
            if (bin.length > 0) yield bin;
            bin = [];
            end = (Math.floor(sample.time / BIN_WIDTH) + 1) * BIN_WIDTH;
          }
          bin.push(sample);
        }
      },
      flush: () => (bin.length > 0 ? [bin] : []),
    };
  });
}
