import type { OperatorFunction } from 'rxjs';
import { endOfStep } from '../blocks.ts';
import { staged } from '../stage.ts';

/** In ms. Ten seconds would have one crest, and a minute is long to wait. */
const BIN_WIDTH = 30_000;

export function endOfBin(time: number): number {
  return endOfStep(time, BIN_WIDTH);
}

export function inBins<Sample extends { readonly time: number }>(): OperatorFunction<
  readonly Sample[],
  readonly Sample[]
> {
  return staged(() => {
    let bin: Sample[] = [];
    let end = -Infinity;
    return {
      push: (samples) => {
        const whole: Sample[][] = [];
        for (const sample of samples) {
          if (sample.time >= end) {
            if (bin.length > 0) whole.push(bin);
            bin = [];
            end = endOfBin(sample.time);
          }
          bin.push(sample);
        }
        return whole;
      },
      flush: () => (bin.length > 0 ? [bin] : []),
    };
  });
}
