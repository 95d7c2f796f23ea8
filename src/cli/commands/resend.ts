import type { Command } from 'commander';
import { loadSettings } from '../../settings/load.ts';
import { configOption } from '../flags.ts';
import { printFindings } from '../output.ts';

const NOTES = `
The running service reloads its settings, reads the rejected messages again, and offers each sink
the records that it refused. If it is not running, it does so after its next start. What is taken
leaves the list of crestline rejected, and the rest stays there with its new reason.

Example:
  crestline resend --config site.yaml --only influx`;

export function addResend(program: Command): void {
  program
    .command('resend')
    .description('try the rejected messages and the refused records again, once their cause is mended')
    .addOption(configOption())
    .option('--only <part>', '"messages", or the name of one sink as crestline rejected gives it')
    .addHelpText('after', NOTES)
    .action(resend);
}

async function resend({ config, only }: { config?: string; only?: string }): Promise<void> {
  const settings = loadSettings(config);
  const { resendDeadLetters } = await import('../../service/resend.ts');
  printFindings(await resendDeadLetters(settings, only), 'Not all were taken');
}
