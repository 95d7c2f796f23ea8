import { writeFile } from 'node:fs/promises';
import { fileError } from '../model/errors.ts';
import { isoTime, secondsText } from '../model/number-text.ts';
import type { Station, Transect } from '../model/transect.ts';

const COLUMNS = {
  sensor: 'sensor',
  distance_m: 'distance',
  depth_m: 'depth',
  hm0_m: 'hm0',
  energy_flux_w_per_m: 'energyFlux',
  flux_loss_w_per_m2: 'fluxLoss',
  level_m: 'level',
  breaking_share: 'breakingShare',
  quality: 'quality',
} satisfies Record<string, keyof Station>;

/** A row for each sensor of a line at each time. Without dates, times are the record's own seconds. */
export async function writeTransects(path: string, transects: readonly Transect[], dated: boolean): Promise<void> {
  const timeText = dated ? isoTime : secondsText;
  const rows = transects.flatMap(({ time, stations }) =>
    stations.map((station) => [timeText(time), ...Object.values(COLUMNS).map((key) => station[key])]),
  );
  const lines = [[dated ? 'time' : 'time_s', ...Object.keys(COLUMNS)], ...rows].map((cells) => `${cells.join(',')}\n`);
  await writeFile(path, lines).catch((error: unknown) => {
    throw fileError('write to', path, error);
  });
}
