import type { FileOptions } from '../../ingest/files/format.ts';
import { readSeriesFile } from '../../ingest/files/series-file.ts';
import { InputError } from '../../records/errors.ts';
import type { Site } from '../../records/site.ts';
import type { SlowSeries } from '../../records/slow-series.ts';
import type { Deployment } from './job.ts';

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
    site: { ...site, airPressureAt: air?.at ?? site.airPressureAt, currentAt: currents?.at ?? site.currentAt },
    currents: currents?.points,
  };
}
