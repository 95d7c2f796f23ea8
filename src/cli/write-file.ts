import { writeFile } from 'node:fs/promises';
import { Option } from 'commander';
import type { Measured } from '../figures/profile-panels.ts';
import { fileError } from '../records/errors.ts';
import type { Wave } from '../solver/index.ts';

export async function write(path: string, content: string | Iterable<string>): Promise<void> {
  await writeFile(path, content).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
}

export function plotOption(): Option {
  return new Option('--plot <file.svg>', 'also draw the pressure, the surface and the flow');
}

export async function writePlot(path: string | undefined, wave: Wave, measured?: Measured): Promise<void> {
  if (path === undefined) return;
  const { waveFigure } = await import('../figures/wave-figure.ts');
  await write(path, waveFigure(wave, measured));
}
