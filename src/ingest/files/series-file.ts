import { InputError } from '../../model/errors.ts';
import { withoutFillValues } from '../../model/readings.ts';
import { airPressureFrom, MAX_CURRENT } from '../../model/site.ts';
import { AIR, CURRENT, SlowSeries } from '../../model/slow-series.ts';
import { type Unit, unitNamed } from '../../model/units.ts';
import { parseDecimal } from '../numbers.ts';
import { unitOfAir } from './air-unit.ts';
import type { FileOptions } from './format.ts';
import { Recording } from './recording.ts';

type Options = Pick<FileOptions, 'timeZone' | 'dateOrder'>;

/** A fixed air pressure such as `101325` or `1013.2hPa`, in Pa. Undefined if the text is no number. */
export function parseAirPressure(text: string): number | undefined {
  const [, number = '', suffix = ''] = /^([\d.]+) *([a-z]+|[a-z]+2o|)$/i.exec(text) ?? [];
  const value = parseDecimal(number);
  return value === undefined ? undefined : toPascals(value, unitNamed(suffix || 'Pa'), text);
}

function toPascals(value: number, unit: Unit | undefined, source: string): number {
  const pascals = unit ? airPressureFrom(value, unit) : Number.NaN;
  if (!Number.isNaN(pascals)) return pascals;
  throw new InputError(
    `The barometer ${source} gives ${value} ${unit ?? 'in an unknown unit'}, which is no air pressure. ` +
      'Name its unit, as in 1013.2hPa, or in a column called pressure_hPa.',
  );
}

type Quantity = 'barometer' | 'current';

/** The user's zone is for the water's record, so a zone that this file names outweighs it. */
export function openSeriesFile(path: string, quantity: Quantity, { timeZone, dateOrder }: Options): Promise<Recording> {
  return Recording.open([path], { defaultZone: timeZone, dateOrder, quantity });
}

/** The air's pressure in Pa, or the current in m/s, from a file of it. */
export async function readSeriesFile(path: string, quantity: Quantity, options: Options): Promise<SlowSeries> {
  return seriesOf(await openSeriesFile(path, quantity, options), quantity);
}

/** A barometer that names no unit shows it by the size of its values. */
export function barometerUnit({ files: [{ unit, survey }] }: Recording): Unit {
  return unit ?? unitOfAir(survey.mean) ?? 'Pa';
}

/** `trueTime` corrects the record's clock. */
export async function seriesOf(
  recording: Recording,
  quantity: Quantity,
  trueTime = (stamp: number) => stamp,
): Promise<SlowSeries> {
  const [{ path, survey, columns }] = recording.files;
  const unit = barometerUnit(recording);
  if (survey.missing === survey.rows) throw new InputError(`${path} has no values.`);
  if (quantity === 'barometer') toPascals(survey.mean, unit, path);
  if (quantity === 'current' && (survey.highest > MAX_CURRENT || /[cm]m\W*s|kn|f(ee)?t/i.test(columns.value))) {
    throw new InputError(`The current in ${path} is not in m/s. Convert its column ${columns.value}.`);
  }

  const series = new SlowSeries(quantity === 'barometer' ? AIR : CURRENT);
  const believed = withoutFillValues();
  for await (const { time, pressure } of recording.read()) {
    for (const [i, value] of pressure.map(believed).entries()) {
      series.add(trueTime(time[i]), quantity === 'barometer' ? airPressureFrom(value, unit) : value);
    }
  }
  return series;
}
