import { currentMeterId, withoutFillValues } from '../../model/readings.ts';
import { airPressureFrom, MAX_CURRENT, type Site, type Source, trueTime } from '../../model/site.ts';
import { AIR, CURRENT, MAX_GAP, SlowSeries } from '../../model/slow-series.ts';
import type { Journal, JournalEntry } from '../../store/journal.ts';
import type { Sites } from '../site-registry.ts';

const PAGE_SIZE = 256;

/** Follows a barometer or a current meter in the journal. */
class JournalSeries {
  private readonly believed = withoutFillValues();
  /** The last entry that has been fetched, and those of them that it has yet to take. */
  private seq: number;
  private fetched: JournalEntry[] = [];

  constructor(
    private readonly journal: Journal,
    private readonly id: string,
    readonly series: SlowSeries,
    since: number,
    private readonly convert: (value: number, entry: JournalEntry) => number,
    private readonly site: Site,
  ) {
    // One that has been silent for longer still has a last value to hold.
    this.seq = Math.max(0, (journal.firstSince(id, since - MAX_GAP)?.seq ?? journal.lastSeq(id)) - 1);
  }

  /** Takes its entries that came before one. So what a sensor knows depends on the journal alone, and not on timing. */
  catchUpTo(seq: number): void {
    while (this.nextSeq < seq) {
      const [entry] = this.fetched.splice(0, 1);
      for (const [i, value] of entry.pressure.entries()) {
        this.series.add(trueTime(entry.time[i], entry, this.site), this.convert(this.believed(value), entry));
      }
    }
  }

  /** Of the first entry that it has yet to take. Infinite if there is none. */
  get nextSeq(): number {
    if (this.fetched.length === 0) this.fetched = this.journal.after(this.id, this.seq, PAGE_SIZE);
    this.seq = this.fetched.at(-1)?.seq ?? this.seq;
    return this.fetched.at(0)?.seq ?? Infinity;
  }
}

/** A site whose air and current come from other sensors' readings, where its settings say so. */
export class AuxiliarySeries {
  readonly site: Site;
  private readonly followed: JournalSeries[] = [];

  constructor(journal: Journal, sites: Sites, own: string, since: number) {
    const siteOf = (sensor: string): Site => sites.optionsOf(sensor).site;
    const site = siteOf(own);
    const sensorIn = (source: Source | undefined): string | undefined =>
      source && 'sensor' in source ? source.sensor : undefined;
    const [barometer, meter] = [site.sources.barometer, site.sources.current].map(sensorIn);
    const follow = (followed: JournalSeries): SlowSeries => {
      this.followed.push(followed);
      return followed.series;
    };

    let { airPressureAt, isAirHeldAt, currentAt } = site;
    if (barometer) {
      const { unit, gain, offset } = siteOf(barometer);
      const toPascals = (value: number, entry: JournalEntry): number =>
        airPressureFrom(gain * value, entry.unit ?? unit) + offset;
      const air = follow(
        new JournalSeries(journal, barometer, new SlowSeries(AIR), since, toPascals, siteOf(barometer)),
      );
      [airPressureAt, isAirHeldAt] = [air.at, air.isHeldAt];
    }
    if (meter) {
      const ifPossible = (speed: number): number => (Math.abs(speed) <= MAX_CURRENT ? speed : Number.NaN);
      currentAt = follow(
        new JournalSeries(journal, currentMeterId(meter), new SlowSeries(CURRENT), since, ifPossible, siteOf(meter)),
      ).at;
    }
    this.site = { ...site, airPressureAt, isAirHeldAt, currentAt };
  }

  catchUpTo(seq: number): void {
    for (const followed of this.followed) followed.catchUpTo(seq);
  }

  /** Of the next entry that would change the air or the current. */
  get nextSeq(): number {
    return Math.min(...this.followed.map(({ nextSeq }) => nextSeq));
  }

  forgetBefore(time: number): void {
    for (const { series } of this.followed) series.forgetBefore(time - MAX_GAP);
  }
}
