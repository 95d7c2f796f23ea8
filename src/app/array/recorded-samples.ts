import { checkQuality } from '../../pipeline/quality/check-quality.ts';
import type { Sample } from '../../pipeline/quality/sample.ts';
import type { Readings } from '../../records/readings.ts';
import { Pump } from '../pump.ts';
import type { Deployment } from '../recorded/job.ts';
import type { SamplesOf } from './array-view.ts';

/** One record's samples over a span that moves forward. */
class Reel {
  samples: Sample[] = [];
  private readonly batches: AsyncIterator<Readings>;
  private readonly pump: Pump<Readings, readonly Sample[]>;
  private ended = false;

  constructor({ recording, site }: Deployment) {
    this.batches = recording.read()[Symbol.asyncIterator]();
    this.pump = new Pump(checkQuality(site, () => undefined));
  }

  async windTo(start: number, end: number): Promise<void> {
    while (!this.ended && !((this.samples.at(-1)?.time ?? -Infinity) >= end)) {
      const { done, value } = await this.batches.next();
      this.ended = done === true;
      const checked = done ? this.pump.end() : this.pump.push(value);
      this.samples = this.samples.concat(...checked).filter(({ time }) => time >= start);
    }
  }
}

/** Reads some sensors' records alongside one that is being processed, in bounded memory. */
export class RecordedSamples {
  private readonly reels: Map<string, Reel>;

  constructor(deployments: readonly Deployment[]) {
    this.reels = new Map(deployments.map((deployment) => [deployment.sensor, new Reel(deployment)]));
  }

  /** Makes a span ready to be asked for. */
  async windTo(start: number, end: number): Promise<void> {
    for (const reel of this.reels.values()) await reel.windTo(start, end);
  }

  readonly samplesOf: SamplesOf = (sensor, start, end) =>
    this.reels.get(sensor)?.samples.filter(({ time }) => time >= start && time <= end) ?? [];
}
