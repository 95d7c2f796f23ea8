import { isDeepStrictEqual } from 'node:util';
import type { Rule } from '../../records/rule.ts';
import type { Site, Source, Varying } from '../../records/site.ts';
import { type Member, membersAround } from '../../settings/arrays.ts';
import { rulesOf, type Settings, siteOf } from '../../settings/schema.ts';

const QUANTITIES = ['barometer', 'current'] as const;
const MOST_REMEMBERED = 20_000;

/** Each sensor's site under one set of settings, with the files that they name read once. */
export class SiteBook {
  private readonly sites = new Map<string, Site>();

  private constructor(
    private readonly settings: Settings,
    private readonly series: ReadonlyMap<string, Varying>,
  ) {}

  /** Throws an InputError if a file cannot be read. */
  static async open(settings: Settings): Promise<SiteBook> {
    const series = new Map<string, Varying>();
    for (const facts of [settings.defaults, ...Object.values(settings.sensors)]) {
      for (const quantity of QUANTITIES) {
        const path = fileOf(facts[quantity]);
        if (path === undefined || series.has(quantity + path)) continue;
        const { readSeriesFile } = await import('../../ingest/files/series-file.ts');
        series.set(quantity + path, (await readSeriesFile(path, quantity, {})).at);
      }
    }
    return new SiteBook(settings, series);
  }

  siteOf(sensor: string): Site {
    const known = this.sites.get(sensor);
    if (known) return known;
    const site = siteOf(this.settings, sensor);
    const [airPressureAt = site.airPressureAt, currentAt = site.currentAt] = QUANTITIES.map((quantity) =>
      this.series.get(quantity + fileOf(site.sources[quantity])),
    );
    // Messages that are refused can name any number of sensors.
    if (this.sites.size >= MOST_REMEMBERED) this.sites.clear();
    this.sites.set(sensor, { ...site, airPressureAt, currentAt });
    return this.siteOf(sensor);
  }

  rulesOf(sensor: string): Rule[] {
    return rulesOf(this.settings, sensor);
  }

  membersAround(sensor: string): Member[] {
    return membersAround(this.settings, sensor);
  }

  /** Whether a sensor's results could differ under another book. A file may have grown, so one that has any does. */
  differs(other: SiteBook, sensor: string): boolean {
    const { barometer, current } = this.siteOf(sensor).sources;
    const factsIn = ({ settings }: SiteBook): unknown[] => [
      settings.defaults,
      settings.sensors[sensor],
      rulesOf(settings, sensor),
      membersAround(settings, sensor),
      barometer && 'sensor' in barometer && settings.sensors[barometer.sensor],
    ];
    return [barometer, current].some(fileOf) || !isDeepStrictEqual(factsIn(this), factsIn(other));
  }
}

function fileOf(source: number | Source | undefined): string | undefined {
  return typeof source === 'object' && 'file' in source ? source.file : undefined;
}
