import { writeFile } from 'node:fs/promises';
import { Option } from 'commander';
import type { Measured } from '../figures/profile-panels.ts';
import { fileError } from '../model/errors.ts';
import type { Finding } from '../service/parts.ts';
import type { Wave } from '../solver/index.ts';

/** Prints a line for each part, and throws if any has a problem. */
export function printFindings(findings: readonly Finding[], verdict: string): void {
  for (const { part, problem, remarks = [] } of findings) {
    process.stdout.write(problem === undefined ? `ok    ${part}\n` : `FAIL  ${part}: ${problem}\n`);
    for (const remark of remarks) process.stdout.write(`      ${remark}\n`);
  }
  const failed = findings.filter(({ problem }) => problem !== undefined).map(({ part }) => part);
  if (failed.length > 0) throw new Error(`${verdict}: ${failed.join(', ')}. Each has its reason above.`);
}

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
