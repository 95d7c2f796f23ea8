import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Source } from '../model/site.ts';
import { AIR, CURRENT, type Point, SlowSeries } from '../model/slow-series.ts';
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';
import { arrayOptionsOf } from '../settings/arrays.ts';
import { expectedSensors, rulesOf, type Settings, siteOf } from '../settings/schema.ts';

const QUANTITIES = ['barometer', 'current'] as const;
const MOST_REMEMBERED = 20_000;

export type Sites = Pick<SiteRegistry, 'optionsOf' | 'expected'>;

/** The settings, and what their files held when they were read. It is plain data, so that no worker need read them again. */
export interface SiteData {
  readonly settings: Settings;
  readonly files: readonly {
    readonly quantity: (typeof QUANTITIES)[number];
    readonly path: string;
    readonly points: Point[];
  }[];
}

/** Each sensor's site, rules and array under one set of settings, with the files that they name read once. */
export class SiteRegistry {
  /** The sensors that should report. */
  readonly expected: ReadonlySet<string>;
  private readonly options = new Map<string, SensorOptions>();
  private readonly series: ReadonlyMap<string, SlowSeries>;

  constructor(readonly data: SiteData) {
    this.expected = new Set(expectedSensors(data.settings));
    this.series = new Map(
      data.files.map(({ quantity, path, points }) => [
        quantity + path,
        new SlowSeries(quantity === 'barometer' ? AIR : CURRENT, points),
      ]),
    );
  }

  /** Throws an InputError if a file cannot be read. */
  static async open(settings: Settings): Promise<SiteRegistry> {
    const files: SiteData['files'][number][] = [];
    for (const facts of [settings.defaults, ...Object.values(settings.sensors)]) {
      for (const quantity of QUANTITIES) {
        const path = fileOf(facts[quantity]);
        if (path === undefined || files.some((file) => file.quantity === quantity && file.path === path)) continue;
        const { readSeriesFile } = await import('../ingest/files/series-file.ts');
        files.push({ quantity, path, points: (await readSeriesFile(path, quantity, {})).points });
      }
    }
    return new SiteRegistry({ settings, files });
  }

  /** A file that has gone does no harm yet, but would stop the next start. */
  get problem(): string | undefined {
    const gone = this.data.files.find(({ path }) => !existsSync(path));
    return (
      gone && `the ${gone.quantity}'s file ${gone.path} has gone; the values that were read from it are still used`
    );
  }

  optionsOf(sensor: string): SensorOptions {
    const known = this.options.get(sensor);
    if (known) return known;
    const { settings } = this.data;
    const stated = siteOf(settings, sensor);
    const [air, current] = QUANTITIES.map((quantity) => this.series.get(quantity + fileOf(stated.sources[quantity])));
    const site = {
      ...stated,
      ...(air && { airPressureAt: air.at, isAirHeldAt: air.isHeldAt }),
      ...(current && { currentAt: current.at }),
    };
    // Messages that are refused can name any number of sensors.
    if (this.options.size >= MOST_REMEMBERED) this.options.clear();
    this.options.set(sensor, {
      sensor,
      site,
      method: 'auto',
      rules: rulesOf(settings, sensor),
      ...arrayOptionsOf(settings, sensor),
    });
    return this.optionsOf(sensor);
  }

  /** Whether a sensor's results could differ under other settings. A file may have grown, so one that has any does. */
  differs(other: SiteRegistry, sensor: string): boolean {
    const { barometer, current } = this.optionsOf(sensor).site.sources;
    const factsIn = ({ data: { settings } }: SiteRegistry): unknown[] => [
      settings.defaults,
      settings.sensors[sensor],
      rulesOf(settings, sensor),
      arrayOptionsOf(settings, sensor),
      [barometer, current].map((source) => source && 'sensor' in source && settings.sensors[source.sensor]),
    ];
    return [barometer, current].some(fileOf) || !isDeepStrictEqual(factsIn(this), factsIn(other));
  }
}

function fileOf(source: number | Source | undefined): string | undefined {
  return typeof source === 'object' && 'file' in source ? source.file : undefined;
}
