import type { Command } from 'commander';
import { InputError } from '../../model/errors.ts';
import { sensorIdSchema } from '../../model/readings.ts';
import { dateSchema } from '../../model/site.ts';
import { loadSettings } from '../../settings/load.ts';
import { barometerIds } from '../../settings/schema.ts';
import { checkedBy, configOption } from '../flags.ts';

interface Flags {
  readonly config?: string;
  readonly sensor: string;
  readonly from?: number;
  readonly to?: number;
}

const NOTES = `
The running service reloads its settings and does the work, beside its live sensors. If it is
not running, it does so after its next start. The new records replace the old in the store and
in InfluxDB, and go to every sink.

Example:
  crestline reprocess --config site.yaml --sensor pier-1 --from 2026-01-05`;

export function addReprocess(program: Command): void {
  program
    .command('reprocess')
    .description("process a sensor's journalled readings again, after a setting is corrected")
    .addOption(configOption())
    .requiredOption('--sensor <id>', 'whose readings', checkedBy(sensorIdSchema))
    .option('--from <date>', 'otherwise the oldest in the journal', checkedBy(dateSchema))
    .option('--to <date>', 'otherwise the present', checkedBy(dateSchema))
    .addHelpText('after', NOTES)
    .action(reprocess);
}

async function reprocess({ config, sensor, from = -Infinity, to = Infinity }: Flags): Promise<void> {
  const settings = loadSettings(config);
  if (from >= to) throw new InputError('--from must be before --to.');
  if (barometerIds(settings).has(sensor)) throw new InputError(`${sensor} is a barometer. Name a sensor that uses it.`);
  const { Store } = await import('../../store/store.ts');
  const store = Store.openShared(settings.store.path);
  try {
    if (store.journal.lastSeq(sensor) === 0)
      throw new InputError(`The journal has no readings of ${sensor}. Check its id.`);
    store.progress.addRevision({ requested: Date.now(), sensor, start: from, end: to });
  } finally {
    store.close();
  }
  process.stdout.write(
    `The readings of ${sensor} will be processed again. The service's log says when that is done.\n`,
  );
}
