import type { Command } from 'commander';
import { configOption } from '../flags.ts';
import { untilStopped } from '../until-stopped.ts';

const NOTES = `
Without settings it keeps nothing, and takes free ports if the usual ones are in use. With
settings it uses their store, broker and sinks.`;

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('run the live pipeline on simulated sensors')
    .addOption(configOption())
    .addHelpText('after', NOTES)
    .action(demo);
}

async function demo({ config }: { config?: string }): Promise<void> {
  const stopped = untilStopped();
  const { runDemo } = await import('../../service/demo/demo.ts');
  await runDemo({
    config,
    stopped,
    onStart: ({ pageUrl, mqttUrl }) => {
      process.stdout.write(
        `A simulated beach is live, and a large wave will reach it in under a minute. Ctrl-C stops it.\nPage:     ${pageUrl}\nReadings: ${mqttUrl}\n`,
      );
    },
  });
}
