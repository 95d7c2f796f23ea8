import { isDeepStrictEqual } from 'node:util';
import type { Source, Varying } from '../model/site.ts';
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';
import { membersAround } from '../settings/arrays.ts';
import { rulesOf, type Settings, siteOf } from '../settings/schema.ts';

const QUANTITIES = ['barometer', 'current'] as const;
const MOST_REMEMBERED = 20_000;

export type Sites = Pick<SiteRegistry, 'optionsOf'>;

/** Each sensor's site, rules and array under one set of settings, with the files that they name read once. */
export class SiteRegistry {
  private readonly options = new Map<string, SensorOptions>();

  private constructor(
    private readonly settings: Settings,
    private readonly series: ReadonlyMap<string, Varying>,
  ) {}

  /** Throws an InputError if a file cannot be read. */
  static async open(settings: Settings): Promise<SiteRegistry> {
    const series = new Map<string, Varying>();
    for (const facts of [settings.defaults, ...Object.values(settings.sensors)]) {
      for (const quantity of QUANTITIES) {
        const path = fileOf(facts[quantity]);
        if (path === undefined || series.has(quantity + path)) continue;
        const { readSeriesFile } = await import('../ingest/files/series-file.ts');
        series.set(quantity + path, (await readSeriesFile(path, quantity, {})).at);
      }
    }
    return new SiteRegistry(settings, series);
  }

  optionsOf(sensor: string): SensorOptions {
    const known = this.options.get(sensor);
    if (known) return known;
    const { settings } = this;
    const stated = siteOf(settings, sensor);
    const [airPressureAt = stated.airPressureAt, currentAt = stated.currentAt] = QUANTITIES.map((quantity) =>
      this.series.get(quantity + fileOf(stated.sources[quantity])),
    );
    const site = { ...stated, airPressureAt, currentAt };
    // Messages that are refused can name any number of sensors.
    if (this.options.size >= MOST_REMEMBERED) this.options.clear();
    this.options.set(sensor, {
      sensor,
      site,
      method: 'auto',
      rules: rulesOf(settings, sensor),
      members: membersAround(settings, sensor),
    });
    return this.optionsOf(sensor);
  }

  /** Whether a sensor's results could differ under other settings. A file may have grown, so one that has any does. */
  differs(other: SiteRegistry, sensor: string): boolean {
    const { barometer, current } = this.optionsOf(sensor).site.sources;
    const factsIn = ({ settings }: SiteRegistry): unknown[] => [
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
