import type { Command } from 'commander';
import * as z from 'zod';
import { loadSettings } from '../../settings/load.ts';
import { configOption, numberCheckedBy } from '../flags.ts';

const NOTES = `
It reads the store, whether or not Crestline is running, and lists the newest first.`;

export function addRejected(program: Command): void {
  program
    .command('rejected')
    .description('list the messages that could not be read, and the records that a sink refused')
    .addOption(configOption())
    .option('--limit <n>', 'how many of each', numberCheckedBy(z.int().positive()), 20)
    .option('--json', 'a line of JSON for each')
    .addHelpText('after', NOTES)
    .action(rejected);
}

async function rejected({ config, limit, json }: { config?: string; limit: number; json?: boolean }): Promise<void> {
  const { Store } = await import('../../store/store.ts');
  const store = Store.openShared(loadSettings(config).store.path);
  const [messages, records] = [store.deadLetters.messages(limit), store.deadLetters.records(limit)];
  store.close();

  // What came from outside is quoted, so that it cannot steer the terminal.
  const line = (received: number, where: string, reason: string, what: string): string =>
    `  ${new Date(received).toISOString()} ${[where, reason, what].map((text) => JSON.stringify(text)).join(' ')}`;
  const lines = json
    ? [...messages.latest, ...records.latest].map((item) => JSON.stringify(item))
    : [
        `Messages that could not be read: ${messages.count}`,
        ...messages.latest.map(({ received, topic, reason, payload }) => line(received, topic, reason, payload)),
        `Records that a sink refused: ${records.count}`,
        ...records.latest.map(({ received, sink, reason, body }) => line(received, sink, reason, JSON.parse(body).id)),
      ];
  process.stdout.write(lines.map((text) => `${text}\n`).join(''));
}
