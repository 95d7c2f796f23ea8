// The directional spectra, under the names that wavespectra expects.
import type { DirectionalSpectrum, ResultOf } from '../../model/results.ts';
import { along, attributesOf, FREQUENCY_ATTRIBUTES, type Layout, timeAxisFrom } from './variables.ts';

/** In Hz: every frequency that a directional spectrum can have. */
const FREQUENCY = { step: 1 / 64, first: 3, count: 30 };
const FREQUENCIES = Array.from({ length: FREQUENCY.count }, (_, i) => (FREQUENCY.first + i) * FREQUENCY.step);
const MOMENTS = { a1: 'cos θ', b1: 'sin θ', a2: 'cos 2θ', b2: 'sin 2θ' } as const;

/** `start` is the record's date, if it has one. Only the sea states that have a directional spectrum are in it. */
export function directionalLayout(start: number | undefined): Layout {
  const { origin, timeOf } = timeAxisFrom(start);
  let directions: readonly number[] = [];
  const fromSpectrum =
    (valuesOf: (spectrum: DirectionalSpectrum, time: number) => readonly number[]) =>
    ({ directionalSpectrum, time }: ResultOf<'sea-state'>): readonly number[] =>
      directionalSpectrum ? valuesOf(directionalSpectrum, time) : [];
  const density = {
    unit: 'm2 s degree-1',
    description: 'The directional spectrum. It is zero at frequencies that the sensors do not resolve.',
    standardName: 'sea_surface_wave_directional_variance_spectral_density',
  };

  return {
    note: (result) => {
      if (result.type === 'sea-state') directions = result.directionalSpectrum?.direction ?? directions;
    },
    axes: () => [
      {
        name: 'freq',
        attributes: FREQUENCY_ATTRIBUTES,
        values: FREQUENCIES,
      },
      {
        name: 'dir',
        attributes: {
          long_name: 'Where the waves come from, clockwise from true north',
          standard_name: 'sea_surface_wave_from_direction',
          units: 'degree',
        },
        values: directions,
      },
    ],
    sources: [
      along('sea-state', 'time')(
        'time',
        'double',
        timeOf('The end of the span that is described'),
        fromSpectrum((_, time) => [time - origin]),
      ),
      along('sea-state', 'freq', 'dir', 'time')(
        'efth',
        'float',
        attributesOf(density),
        fromSpectrum(({ frequency, direction, density: rows }) =>
          FREQUENCIES.flatMap((one) => rows[frequency.indexOf(one)] ?? direction.map(() => 0)),
        ),
      ),
      ...(Object.keys(MOMENTS) as (keyof typeof MOMENTS)[]).map((name) =>
        along('sea-state', 'freq', 'time')(
          name,
          'float',
          attributesOf({ unit: '1', description: `The mean of ${MOMENTS[name]} over the energy at a frequency` }),
          fromSpectrum((spectrum) =>
            FREQUENCIES.map((one) => spectrum[name][spectrum.frequency.indexOf(one)] ?? Number.NaN),
          ),
        ),
      ),
    ],
  };
}
