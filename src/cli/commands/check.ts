import type { Command } from 'commander';
import type { Role } from '../../service/parts.ts';
import { loadSettings } from '../../settings/load.ts';
import { configOption, roleOption } from '../flags.ts';
import { printFindings } from '../output.ts';

const NOTES = `
It exits with 2 if the settings are faulty, and with 1 if a connection or a right is lacking.
It creates and publishes nothing.`;

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('validate the settings and test each connection and its rights')
    .addOption(configOption())
    .addOption(roleOption())
    .addHelpText('after', NOTES)
    .action(check);
}

async function check({ config, role }: { config?: string; role: Role }): Promise<void> {
  const settings = loadSettings(config);
  const { checkConnections } = await import('../../service/check.ts');
  printFindings([{ part: 'settings', problem: undefined }, ...(await checkConnections(settings, role))], 'Not ready');
}
