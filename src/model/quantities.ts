/** A number in a record: its unit as UDUNITS writes it, and its name in the CF conventions where it has one. */
export interface Quantity {
  readonly unit: string;
  readonly description: string;
  readonly standardName?: string;
}

const MOMENT_PERIOD = 'sea_surface_wave_mean_period_from_variance_spectral_density';

/** In the order of the columns of sea-state.csv, so add only to the end. */
export const SEA_STATE_QUANTITIES = {
  hm0: {
    unit: 'm',
    description: 'Hm0, the spectral significant wave height',
    standardName: 'sea_surface_wave_significant_height',
  },
  tp: {
    unit: 's',
    description: 'Tp, the peak period',
    standardName: 'sea_surface_wave_period_at_variance_spectral_density_maximum',
  },
  tm01: { unit: 's', description: 'Tm01, the mean period', standardName: `${MOMENT_PERIOD}_first_frequency_moment` },
  tm02: {
    unit: 's',
    description: 'Tm02, the spectral zero-crossing period',
    standardName: `${MOMENT_PERIOD}_second_frequency_moment`,
  },
  tmMinus10: {
    unit: 's',
    description: 'Tm-10, the energy period',
    standardName: `${MOMENT_PERIOD}_inverse_frequency_moment`,
  },
  h13: {
    unit: 'm',
    description: 'H1/3, the mean height of the highest third',
    standardName: 'sea_surface_wave_significant_height',
  },
  h110: {
    unit: 'm',
    description: 'H1/10, the mean height of the highest tenth',
    standardName: 'sea_surface_wave_mean_height_of_highest_tenth',
  },
  hmax: { unit: 'm', description: 'Hmax, the highest wave', standardName: 'sea_surface_wave_maximum_height' },
  crestMax: { unit: 'm', description: 'The highest crest', standardName: 'sea_surface_wave_maximum_crest_height' },
  tz: { unit: 's', description: 'Tz, the mean zero-crossing period', standardName: 'sea_surface_wave_mean_period' },
  waveCount: { unit: '1', description: 'The number of waves' },
  skewness: { unit: '1', description: 'The skewness of the surface' },
  asymmetry: { unit: '1', description: 'The skewness of its Hilbert transform' },
  hm0Infragravity: { unit: 'm', description: 'Hm0 from 0.004 to 0.04 Hz' },
  hm0Tail: { unit: 'm', description: 'What an unseen tail would add to Hm0' },
  energyFlux: { unit: 'W m-1', description: 'The energy flux for each metre of crest' },
  depth: { unit: 'm', description: 'The mean depth', standardName: 'sea_floor_depth_below_sea_surface' },
  goodShare: { unit: '1', description: 'The share of samples that are good' },
  cutoffFrequency: { unit: 'Hz', description: 'The highest frequency that the sensor can see' },
  level: { unit: 'm', description: "The mean level on the sensor's datum" },
  quality: { unit: '1', description: 'Its QARTOD flag' },
  direction: {
    unit: 'degree',
    description: 'Where the waves at the peak come from, clockwise from true north',
    standardName: 'sea_surface_wave_from_direction_at_variance_spectral_density_maximum',
  },
  spread: {
    unit: 'degree',
    description: 'Their spread about that direction',
    standardName: 'sea_surface_wave_directional_spread',
  },
  measuredCelerity: { unit: 'm s-1', description: 'Their celerity, as measured between sensors' },
  modelCelerity: { unit: 'm s-1', description: "Their celerity, from the depth and the site's current" },
  breakingShare: { unit: '1', description: 'The share of the waves that are broken, or near it' },
  swellHm0: { unit: 'm', description: 'Hm0 of the swell', standardName: 'sea_surface_swell_wave_significant_height' },
  swellTp: {
    unit: 's',
    description: 'Tp of the swell',
    standardName: 'sea_surface_swell_wave_period_at_variance_spectral_density_maximum',
  },
  swellDirection: {
    unit: 'degree',
    description: 'Where the swell comes from, clockwise from true north',
    standardName: 'sea_surface_swell_wave_from_direction',
  },
  swellSpread: {
    unit: 'degree',
    description: 'The spread of the swell about that direction',
    standardName: 'sea_surface_swell_wave_directional_spread',
  },
  windSeaHm0: {
    unit: 'm',
    description: 'Hm0 of the wind sea',
    standardName: 'sea_surface_wind_wave_significant_height',
  },
  windSeaTp: {
    unit: 's',
    description: 'Tp of the wind sea',
    standardName: 'sea_surface_wind_wave_period_at_variance_spectral_density_maximum',
  },
  windSeaDirection: {
    unit: 'degree',
    description: 'Where the wind sea comes from, clockwise from true north',
    standardName: 'sea_surface_wind_wave_from_direction',
  },
  windSeaSpread: {
    unit: 'degree',
    description: 'The spread of the wind sea about that direction',
    standardName: 'sea_surface_wind_wave_directional_spread',
  },
  reflection: { unit: '1', description: 'The Hm0 that leaves the shore, over that which comes toward it' },
} as const satisfies Record<string, Quantity>;

export const WAVE_QUANTITIES = {
  height: { unit: 'm', description: 'The height of a wave, from its trough to the crest that follows' },
  crest: { unit: 'm', description: 'Its crest, above the mean level' },
  trough: { unit: 'm', description: 'Its trough, above the mean level' },
  period: { unit: 's', description: 'The time between its zero down-crossings' },
} as const satisfies Record<string, Quantity>;

export type SeaStateQuantity = keyof typeof SEA_STATE_QUANTITIES;
export type WaveQuantity = keyof typeof WAVE_QUANTITIES;

export function entriesOf<Name extends string>(figures: Readonly<Record<Name, Quantity>>): [Name, Quantity][] {
  return Object.entries(figures) as [Name, Quantity][];
}

/** A record's name for a field, as InfluxDB, CSV and netCDF have it. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}
