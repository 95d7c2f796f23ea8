// The files that `process` can write, and the work that it may leave out when only some are wanted.
import type { SensorOptions } from '../pipeline/sensor-pipeline.ts';

/** Each is its file's name, less the extension. */
export const OUTPUT_NAMES = [
  'surface',
  'segments',
  'waves',
  'sea-state',
  'status',
  'arming',
  'alerts',
  'previews',
  'forecasts',
  'results',
  'directional-spectra',
  'transect',
  'report',
] as const;
export type OutputName = (typeof OUTPUT_NAMES)[number];

/** The options, less the rules, the forecast and the segments where no wanted file shows them. */
export function withWorkFor<Options extends SensorOptions>(wanted: ReadonlySet<OutputName>, options: Options): Options {
  const wantsAny = (...names: OutputName[]): boolean => names.some((name) => wanted.has(name));
  const needsRules = wantsAny('alerts', 'arming', 'report');
  return {
    ...options,
    rules: needsRules ? options.rules : [],
    forecastFrom: needsRules || wantsAny('forecasts') ? options.forecastFrom : undefined,
    // The rule on solitary waves is confirmed by their segments.
    withoutSegments: !needsRules && !wantsAny('segments'),
  };
}
