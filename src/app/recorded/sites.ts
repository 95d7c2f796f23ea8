import type { FileOptions } from '../../ingest/files/format.ts';
import { readSeriesFile } from '../../ingest/files/series-file.ts';
import { InputError } from '../../records/errors.ts';
import type { Site, Varying } from '../../records/site.ts';

/** Connects a site to the files of its barometer and its current. `fileOf` gives another sensor's, if it has one. */
export async function withFiles(
  site: Site,
  options: Pick<FileOptions, 'timeZone' | 'dateOrder'>,
  fileOf: (sensor: string) => string | undefined,
): Promise<Site> {
  const read = async (quantity: 'barometer' | 'current'): Promise<Varying | undefined> => {
    const source = site.sources[quantity];
    if (!source) return undefined;
    if ('file' in source) return readSeriesFile(source.file, quantity, options);
    const path = fileOf(source.sensor);
    if (path !== undefined) return readSeriesFile(path, quantity, options);
    throw new InputError(
      `The settings take the ${quantity} from the sensor ${source.sensor}. Give its file with --${quantity}.`,
    );
  };
  return {
    ...site,
    airPressureAt: (await read('barometer')) ?? site.airPressureAt,
    currentAt: (await read('current')) ?? site.currentAt,
  };
}
