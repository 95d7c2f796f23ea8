// Checked samples in a form that crosses to another thread quickly: columns, and the few places where the rest changes.

import type { Site, Varying } from '../../model/site.ts';
import type { Checked } from '../../pipeline/quality/sample.ts';

/** A function cannot cross. */
type PlainSite = Omit<Site, 'airPressureAt' | 'currentAt' | 'isAirHeldAt'>;

interface Change extends Pick<Checked, 'condition' | 'opens' | 'startsBurst' | 'limit'> {
  readonly index: number;
  /** It changes when the site does, which ends a stretch. */
  readonly era: number;
  readonly site: PlainSite;
}

export interface PackedSamples {
  readonly time: Float64Array;
  readonly head: Float64Array;
  /** The first is at index 0. */
  readonly changes: readonly Change[];
}

function isAlike(a: Checked, b: Checked): boolean {
  return (
    a.condition === b.condition &&
    a.opens === b.opens &&
    a.startsBurst === b.startsBurst &&
    a.limit === b.limit &&
    a.site === b.site
  );
}

export class Packer {
  private readonly eras = new Map<Site, Pick<Change, 'era' | 'site'>>();

  pack(samples: readonly Checked[]): PackedSamples {
    const time = new Float64Array(samples.length);
    const head = new Float64Array(samples.length);
    const changes: Change[] = [];
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index];
      time[index] = sample.time;
      head[index] = sample.head;
      if (index > 0 && isAlike(sample, samples[index - 1])) continue;
      const { condition, opens, startsBurst, limit, site } = sample;
      changes.push({ index, condition, opens, startsBurst, limit, ...this.eraOf(site) });
    }
    return { time, head, changes };
  }

  private eraOf(site: Site): Pick<Change, 'era' | 'site'> {
    const { airPressureAt, currentAt, isAirHeldAt, ...plain } = site;
    const era = this.eras.get(site) ?? { era: this.eras.size, site: plain };
    this.eras.set(site, era);
    return era;
  }
}

export class Unpacker {
  private readonly sites = new Map<number, Site>();

  /** Give the current if it varies. */
  constructor(private readonly currentAt: Varying | undefined) {}

  unpack({ time, head, changes }: PackedSamples): Checked[] {
    const samples: Checked[] = [];
    for (const [i, change] of changes.entries()) {
      const { condition, opens, startsBurst, limit } = change;
      const site = this.siteOf(change);
      const end = changes[i + 1]?.index ?? time.length;
      for (let index = change.index; index < end; index++) {
        samples.push({ time: time[index], head: head[index], site, condition, opens, startsBurst, limit });
      }
    }
    return samples;
  }

  private siteOf({ era, site: plain }: Change): Site {
    // The air has been taken off the heads already.
    const varying = { airPressureAt: () => Number.NaN, currentAt: this.currentAt ?? (() => plain.current) };
    const site = this.sites.get(era) ?? { ...plain, ...varying };
    this.sites.set(era, site);
    return site;
  }
}
