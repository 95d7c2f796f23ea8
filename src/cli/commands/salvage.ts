import type { Command } from 'commander';
import { loadSettings } from '../../settings/load.ts';
import { configOption } from '../flags.ts';

export function addSalvage(program: Command): void {
  program
    .command('salvage')
    .description('copy what can be read of a damaged store into a new one; stop Crestline first')
    .addOption(configOption())
    .action(async ({ config }: { config?: string }) => {
      const { salvage } = await import('../../store/salvage.ts');
      const { keptIn, tables } = salvage(loadSettings(config).store.path, new Date());
      const lines = tables.map(
        ({ name, rows, isWhole }) => `${name}: ${rows} rows${isWhole ? '' : ', and others that are lost'}`,
      );
      if (tables.length === 0) lines.push('Nothing could be read, so the new store is empty.');
      process.stdout.write(
        `${lines.join('\n')}\nThe damaged files are kept in ${keptIn}. Crestline can be started again.\n`,
      );
    });
}
