import type { Command } from 'commander';
import { asText, examine, fileRows, findingRows, needsOf, type Row } from '../../batch/inspection.ts';
import { FlagNeeded, InputError } from '../../model/errors.ts';
import { loadSettings } from '../../settings/load.ts';
import { addSiteFlags, openDeployments, type SiteFlags } from '../site-flags.ts';

const NOTES = `
It takes the flags of process, runs the quality checks, and writes nothing.

Example:
  crestline inspect logger-*.csv --barometer air.csv --sensor-height 0.1`;

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what is understood of recorded files, and what is still needed');
  addSiteFlags(command).addHelpText('after', NOTES).action(inspect);
}

async function inspect(files: string[], flags: SiteFlags): Promise<void> {
  const deployments = await openDeployments(files, flags, loadSettings(flags.config)).catch((error: unknown) => {
    if (!(error instanceof InputError && error.cause instanceof FlagNeeded)) throw error;
    process.stdout.write(asText(files.join(', '), [['Needs', error.message]]));
    return [];
  });

  for (const deployment of deployments) {
    const { sensor, site, recording } = deployment;
    for (const file of recording.files) process.stdout.write(asText(file.path, fileRows(file, site)));
    const findings = await examine(deployment);
    const rows: Row[] = [...findingRows(deployment, findings), ['Needs', needsOf(deployment, findings)]];
    process.stdout.write(asText(`The recording of ${sensor}`, rows));
  }
}
