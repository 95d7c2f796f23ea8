import { withoutFillValues } from '../../records/fill-values.ts';
import { currentMeterId } from '../../records/readings.ts';
import { airPressureFrom, MAX_CURRENT, type Site, type Source, type Varying } from '../../records/site.ts';
import { MAX_GAP, SlowSeries } from '../../records/slow-series.ts';
import type { Journal, JournalEntry } from '../../store/journal.ts';

const PAGE_SIZE = 256;

/** Follows a barometer or a current meter in the journal. */
class Companion {
  readonly series = new SlowSeries();
  private readonly believed = withoutFillValues();
  private seq: number;

  constructor(
    private readonly journal: Journal,
    private readonly id: string,
    since: number,
    private readonly convert: (value: number, entry: JournalEntry) => number,
    private readonly clockOffset: number,
  ) {
    this.seq = (journal.firstSince(id, since - MAX_GAP)?.seq ?? journal.lastSeq(id) + 1) - 1;
  }

  /** Takes its entries that came before one. So what a sensor knows depends on the journal alone, and not on timing. */
  catchUpTo(seq: number): void {
    for (let limit = 1; ; limit = PAGE_SIZE) {
      const entries = this.journal.after(this.id, this.seq, limit).filter((entry) => entry.seq < seq);
      for (const entry of entries) {
        for (const [i, value] of entry.pressure.entries()) {
          this.series.add(entry.time[i] + 1000 * this.clockOffset, this.convert(this.believed(value), entry));
        }
        this.seq = entry.seq;
      }
      if (entries.length < limit) return;
    }
  }
}

/** A site whose air and current come from other sensors' readings, where its settings say so. */
export class Companions {
  readonly site: Site;
  private readonly followed: Companion[] = [];

  constructor(journal: Journal, site: Site, siteOf: (sensor: string) => Site, since: number) {
    const sensorIn = (source: Source | undefined): string | undefined =>
      source && 'sensor' in source ? source.sensor : undefined;
    const [barometer, meter] = [site.sources.barometer, site.sources.current].map(sensorIn);
    const follow = (companion: Companion): Varying => {
      this.followed.push(companion);
      return companion.series.at;
    };

    let { airPressureAt, currentAt } = site;
    if (barometer) {
      const { unit, gain, offset, clockOffset } = siteOf(barometer);
      const toPascals = (value: number, entry: JournalEntry): number =>
        airPressureFrom(gain * value, entry.unit ?? unit) + offset;
      airPressureAt = follow(new Companion(journal, barometer, since, toPascals, clockOffset));
    }
    if (meter) {
      const ifPossible = (speed: number): number => (Math.abs(speed) <= MAX_CURRENT ? speed : Number.NaN);
      currentAt = follow(new Companion(journal, currentMeterId(meter), since, ifPossible, siteOf(meter).clockOffset));
    }
    this.site = { ...site, airPressureAt, currentAt };
  }

  catchUpTo(seq: number): void {
    for (const companion of this.followed) companion.catchUpTo(seq);
  }

  forgetBefore(time: number): void {
    for (const { series } of this.followed) series.forgetBefore(time - MAX_GAP);
  }
}
