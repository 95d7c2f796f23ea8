import type { FileOptions } from '../ingest/files/format.ts';
import type { Recording } from '../ingest/files/recording.ts';
import { readSeriesFile } from '../ingest/files/series-file.ts';
import { InputError } from '../model/errors.ts';
import { type Site, SURELY_GAUGE_BELOW } from '../model/site.ts';
import type { Point, SlowSeries } from '../model/slow-series.ts';
import { metresPer } from '../model/units.ts';
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';

/** A sensor's recorded files, with what is known of its site. */
export interface Deployment {
  readonly sensor: string;
  readonly site: Site;
  readonly recording: Recording;
  /** What the site's current follows, if it varies. */
  readonly currents: Point[] | undefined;
}

/** A deployment that `process` works on, and the folder for its results. */
export interface Job extends Deployment, SensorOptions {
  readonly folder: string;
}

/** Says so if a file could be gauge or absolute, and nothing tells which. */
export function referenceNeeded({ recording, site }: Deployment): string | undefined {
  const weight = site.density * site.gravity;
  const file = recording.files.find(({ reference = site.reference, unit = site.unit, survey }) => {
    const [highest, mean] = [survey.highest, survey.mean].map((value) => value * metresPer(unit, weight) * weight);
    // Under a far lower mean, such a reading is only a spike.
    return !reference && highest >= SURELY_GAUGE_BELOW && mean >= SURELY_GAUGE_BELOW / 2;
  });
  return (
    file &&
    `${file.path} has pressures of 85 kPa or more, which could be gauge or absolute. Give --reference gauge or --reference absolute.`
  );
}

/** Connects a site to the files of its barometer and its current. `fileOf` gives another sensor's, if it has one. */
export async function withFiles(
  site: Site,
  options: Pick<FileOptions, 'timeZone' | 'dateOrder'>,
  fileOf: (sensor: string) => string | undefined,
): Promise<Pick<Deployment, 'site' | 'currents'>> {
  const read = async (quantity: 'barometer' | 'current'): Promise<SlowSeries | undefined> => {
    const source = site.sources[quantity];
    if (!source) return undefined;
    if ('file' in source) return readSeriesFile(source.file, quantity, options);
    const path = fileOf(source.sensor);
    if (path !== undefined) return readSeriesFile(path, quantity, options);
    throw new InputError(
      `The settings take the ${quantity} from the sensor ${source.sensor}. Give its file with --${quantity}.`,
    );
  };
  const [air, currents] = [await read('barometer'), await read('current')];
  return {
    site: {
      ...site,
      airPressureAt: air?.at ?? site.airPressureAt,
      isAirHeldAt: air?.isHeldAt,
      currentAt: currents?.at ?? site.currentAt,
    },
    currents: currents?.points,
  };
}
