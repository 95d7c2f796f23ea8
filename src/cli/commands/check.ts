import type { Command } from 'commander';
import { loadSettings } from '../../settings/load.ts';
import { configOption } from '../flags.ts';
import { printFindings } from '../output.ts';

const NOTES = `
It exits with 2 if the settings are faulty, and with 1 if a connection fails. It creates nothing.`;

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('validate the settings and try each connection')
    .addOption(configOption())
    .addHelpText('after', NOTES)
    .action(check);
}

async function check({ config }: { config?: string }): Promise<void> {
  const settings = loadSettings(config);
  const { checkConnections } = await import('../../service/check.ts');
  printFindings([{ part: 'settings', problem: undefined }, ...(await checkConnections(settings))], 'Not ready');
}
