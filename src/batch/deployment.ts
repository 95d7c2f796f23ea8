import type { FileOptions } from '../ingest/files/format.ts';
import type { OpenFile } from '../ingest/files/open-file.ts';
import type { Recording } from '../ingest/files/recording.ts';
import { barometerUnit, openSeriesFile, seriesOf } from '../ingest/files/series-file.ts';
import { InputError } from '../model/errors.ts';
import { airPressureFrom, clockOffsetAt, type Site, SURELY_GAUGE_BELOW } from '../model/site.ts';
import type { Point } from '../model/slow-series.ts';
import { metresPer } from '../model/units.ts';
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';

/** A sensor's recorded files, with what is known of its site. */
export interface Deployment {
  readonly sensor: string;
  readonly site: Site;
  readonly recording: Recording;
  /** What the site's current follows, if it varies. */
  readonly currents: Point[] | undefined;
  /** What the user should know of how the files were read. */
  readonly notes?: readonly string[];
  /** Why the unit must be given, if the waves do not fit the one that was assumed. */
  readonly unitDoubt?: string;
}

/** A deployment that `process` works on, and the folder for its results. */
export interface Job extends Deployment, SensorOptions {
  readonly folder: string;
}

/** Says so if the unit is in doubt, or if a file could be gauge or absolute and nothing tells which. */
export function flagNeeded({ recording, site, unitDoubt }: Deployment): string | undefined {
  if (unitDoubt) return unitDoubt;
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

interface Connected extends Pick<Deployment, 'site' | 'currents'> {
  readonly notes: readonly string[];
  /** Those that were read. */
  readonly files: readonly OpenFile[];
}

/** Connects a site to the files of its barometer and its current. `fileOf` gives another sensor's, if it has one. */
export async function withFiles(
  site: Site,
  options: Pick<FileOptions, 'timeZone' | 'dateOrder'>,
  fileOf: (sensor: string) => string | undefined,
): Promise<Connected> {
  const open = async (quantity: 'barometer' | 'current'): Promise<Recording | undefined> => {
    const source = site.sources[quantity];
    if (!source) return undefined;
    if ('file' in source) return openSeriesFile(source.file, quantity, options);
    const path = fileOf(source.sensor);
    if (path !== undefined) return openSeriesFile(path, quantity, options);
    throw new InputError(
      `The settings take the ${quantity} from the sensor ${source.sensor}. Give its file with --${quantity}.`,
    );
  };
  const [barometer, meter] = [await open('barometer'), await open('current')];
  const air = barometer && (await seriesOf(barometer, 'barometer'));
  const currents = meter && (await seriesOf(meter, 'current'));
  const isUnitInferred = barometer && !barometer.files[0].unit && barometerUnit(barometer) !== 'Pa';
  return {
    site: {
      ...site,
      airPressureAt: air?.at ?? site.airPressureAt,
      isAirHeldAt: air?.isHeldAt,
      currentAt: currents?.at ?? site.currentAt,
    },
    currents: currents?.points,
    notes: isUnitInferred
      ? [`${barometer.files[0].path} names no unit; by its size it is in ${barometerUnit(barometer)}`]
      : [],
    files: [barometer, meter].flatMap((recording) => recording?.files ?? []),
  };
}

/** For a site that was given no barometer: takes the air from the record's own files, if they are absolute and have it. */
export async function withOwnBarometer(site: Site, recording: Recording): Promise<{ site: Site; notes: string[] }> {
  const { files } = recording;
  const [{ path, barometer }] = files;
  const isAbsolute = files.every(({ reference = site.reference }) => reference === 'absolute');
  if (!isAbsolute || files.every((file) => file.barometer === undefined)) return { site, notes: [] };
  if (barometer === undefined || files.some((file) => file.barometer !== barometer)) {
    return { site, notes: ["the files' own barometers differ, so none is used; give --barometer"] };
  }
  if (typeof barometer === 'number') return { site: { ...site, airPressureAt: () => barometer }, notes: [] };

  // A faulty column of the air is no reason to refuse the water's.
  const own = await recording.ownBarometer(barometer).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
  if (!own || Number.isNaN(airPressureFrom(own.files[0].survey.mean, barometerUnit(own)))) {
    return { site, notes: [`${barometer} does not hold the air's pressure, and is not used`] };
  }
  const air = await seriesOf(own, 'barometer', (stamp) => stamp + clockOffsetAt(site, stamp));
  const sources = { ...site.sources, barometer: { file: path } };
  return {
    site: { ...site, sources, airPressureAt: air.at, isAirHeldAt: air.isHeldAt },
    notes: [`the air's pressure is taken from its own column, ${barometer}`],
  };
}
