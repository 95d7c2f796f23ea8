import { firstAtLeast } from '../../solver/numerics/arrays.ts';
import type { Columns } from '../blocks.ts';
import type { JoinedBlock } from '../surface/join.ts';

/** Half an hour of a thousand sensors is held, so each column has no more digits than it needs. */
interface Part extends Columns<'eta'>, Pick<JoinedBlock, 'sight'> {
  readonly depth: Float32Array;
  readonly quality: Uint8Array;
}

export type SeaSamples = Columns<'eta' | 'depth' | 'quality' | 'cutoff' | 'noise'>;

/** The recent surface, at the sensor's own times. */
export class SeaMemory {
  private readonly parts: Part[] = [];

  get newest(): number | undefined {
    return this.parts.at(-1)?.time.at(-1);
  }

  add({ time, eta, depth, quality, sight, upsampling }: JoinedBlock): Part {
    // The samples between the sensor's own come and go with the depth, and a spectrum needs even steps.
    const own = (column: Float64Array): Float64Array =>
      upsampling > 1 ? column.filter((_, i) => i % upsampling === 0) : column;
    const part = {
      time: own(time),
      eta: own(eta),
      depth: new Float32Array(own(depth)),
      quality: new Uint8Array(own(quality)),
      sight,
    };
    this.parts.push(part);
    return part;
  }

  forgetBefore(time: number): void {
    while ((this.parts[0]?.time.at(-1) ?? time) < time) this.parts.shift();
  }

  /** From one time, to the first sample that reaches another. */
  between(start: number, end: number): SeaSamples {
    const length = this.parts.reduce((sum, { time }) => sum + time.length, 0);
    const joined = (valuesOf: (part: Part) => ArrayLike<number> | number): Float64Array => {
      const column = new Float64Array(length);
      let at = 0;
      for (const part of this.parts) {
        const values = valuesOf(part);
        if (typeof values === 'number') column.fill(values, at, at + part.time.length);
        else column.set(values, at);
        at += part.time.length;
      }
      return column;
    };
    const time = joined((part) => part.time);
    const span = (column: Float64Array): Float64Array =>
      column.subarray(firstAtLeast(time, start), firstAtLeast(time, end) + 1);
    return {
      time: span(time),
      eta: span(joined((part) => part.eta)),
      depth: span(joined((part) => part.depth)),
      quality: span(joined((part) => part.quality)),
      cutoff: span(joined(({ sight }) => sight.cutoff)),
      noise: span(joined(({ sight }) => sight.noise)),
    };
  }
}
