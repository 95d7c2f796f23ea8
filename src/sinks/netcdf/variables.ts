import { entriesOf, type Quantity, SEA_STATE_QUANTITIES, snakeCase, WAVE_QUANTITIES } from '../../model/quantities.ts';
import { densityAt, METHODS, type Result, type ResultOf, type ResultType } from '../../model/results.ts';
import type { Attributes, NumberType, Variable } from './header.ts';

/** A variable, and the values that each record of one type adds to it. Its last dimension is time, as CF asks. */
export interface Source extends Variable {
  readonly from: ResultType;
  valuesOf(result: Result): readonly number[];
}

/** A dimension other than time, with its values. */
export interface Axis extends Pick<Variable, 'name' | 'attributes'> {
  readonly values: readonly number[];
}

/** What one file holds. */
export interface Layout {
  readonly sources: readonly Source[];
  /** Sees each record before the sources do. */
  note(result: Result): void;
  /** As they stand once all the records have been seen. */
  axes(): Axis[];
}

const QUALITY_FLAGS = {
  long_name: 'QARTOD flag',
  flag_values: [1, 2, 3, 4, 9],
  flag_meanings: 'good not_evaluated suspect bad missing',
};
const METHOD_FLAGS = {
  long_name: 'The method that gave the surface',
  flag_values: [...METHODS.keys()],
  flag_meanings: METHODS.join(' '),
};
const BREAKING_FLAGS = {
  long_name: 'Whether the wave is broken, or near it',
  flag_values: [0, 1],
  flag_meanings: 'unbroken breaking',
};

export const FREQUENCY_ATTRIBUTES = {
  long_name: 'Frequency',
  standard_name: 'sea_surface_wave_frequency',
  units: 'Hz',
};

const UNDATED = 'The readings had no dates. Their own times are kept, as if they began in 1970.';

/** The surface has variables of these figures' own names. */
const SEA_STATE_NAMES: Readonly<Record<string, string>> = {
  depth: 'mean_depth',
  level: 'mean_level',
  quality: 'sea_state_quality',
};

function withFill(values: readonly (number | null)[]): readonly number[] {
  return values.includes(null) ? values.map((value) => value ?? Number.NaN) : (values as readonly number[]);
}

export function attributesOf({ unit, description, standardName }: Quantity): Attributes {
  return { long_name: description, standard_name: standardName, units: unit, _FillValue: [Number.NaN] };
}

export function along<Type extends ResultType>(from: Type, ...dimensions: string[]) {
  return (
    name: string,
    type: NumberType,
    attributes: Attributes,
    valuesOf: (result: ResultOf<Type>) => readonly number[],
  ): Source => ({
    name,
    type,
    dimensions,
    attributes,
    from,
    valuesOf,
  });
}

/** `start` is the record's date, if it has one. Times are written less the `origin`. */
export function timeAxisFrom(start: number | undefined): {
  origin: number;
  timeOf: (description: string) => Attributes;
} {
  // Readers turn times into nanoseconds, which stay exact only if they are counted from near the record.
  const day = new Date(start ?? 0).toISOString().slice(0, 10);
  const origin = Date.parse(day);
  const timeOf = (description: string): Attributes => ({
    long_name: description,
    standard_name: 'time',
    units: `milliseconds since ${day} 00:00:00 UTC`,
    calendar: 'standard',
    comment: start === undefined ? UNDATED : undefined,
  });
  return { origin, timeOf };
}

/** All but the directional spectra. Every spectrum is put on the frequencies of the first. */
export function resultsLayout(start: number | undefined): Layout {
  let frequencies: readonly number[] = [];
  return {
    sources: sourcesFor(start, () => frequencies),
    note: (result) => {
      if (result.type === 'sea-state' && frequencies.length === 0) frequencies = result.spectrum.frequency;
    },
    axes: () => [{ name: 'frequency', attributes: FREQUENCY_ATTRIBUTES, values: frequencies }],
  };
}

function sourcesFor(start: number | undefined, frequencies: () => readonly number[]): Source[] {
  const { origin, timeOf } = timeAxisFrom(start);
  const surface = along('surface', 'time');
  const wave = along('wave', 'wave_time');
  const seaState = along('sea-state', 'sea_state_time');
  const spectrum = along('sea-state', 'frequency', 'sea_state_time');
  const density = {
    unit: 'm2 s',
    description: 'The spectrum',
    standardName: 'sea_surface_wave_variance_spectral_density',
  };

  return [
    surface('time', 'double', timeOf('The time of a sample'), ({ time }) => time.map((at) => at - origin)),
    surface('eta', 'float', attributesOf({ unit: 'm', description: 'The surface above the mean level' }), ({ eta }) =>
      withFill(eta),
    ),
    surface('depth', 'double', attributesOf(SEA_STATE_QUANTITIES.depth), ({ depth }) => withFill(depth)),
    surface('level', 'double', attributesOf(SEA_STATE_QUANTITIES.level), ({ level = [] }) => withFill(level)),
    surface('method', 'byte', METHOD_FLAGS, ({ method }) => method.map((name) => METHODS.indexOf(name))),
    surface('quality', 'byte', QUALITY_FLAGS, ({ quality }) => quality),

    wave('wave_time', 'double', timeOf("The time of a wave's crest"), ({ time }) => [time - origin]),
    ...entriesOf(WAVE_QUANTITIES).map(([name, figure]) =>
      wave(`wave_${name}`, 'float', attributesOf(figure), (record) => [record[name]]),
    ),
    wave('wave_quality', 'byte', QUALITY_FLAGS, ({ quality }) => [quality]),
    wave('wave_breaking', 'byte', BREAKING_FLAGS, ({ breaking }) => [Number(breaking)]),

    seaState('sea_state_time', 'double', timeOf('The end of the span that is described'), ({ time }) => [
      time - origin,
    ]),
    seaState('sea_state_start', 'double', timeOf('The start of that span'), (state) => [state.start - origin]),
    ...entriesOf(SEA_STATE_QUANTITIES).map(([name, figure]) =>
      seaState(SEA_STATE_NAMES[name] ?? snakeCase(name), 'float', attributesOf(figure), (record) => [
        record[name] ?? Number.NaN,
      ]),
    ),
    spectrum('spectrum', 'float', attributesOf(density), (record) =>
      frequencies().map((frequency) => densityAt(record.spectrum, frequency)),
    ),
  ];
}
