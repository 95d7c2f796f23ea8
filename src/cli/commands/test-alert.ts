import type { Command } from 'commander';
import { sensorIdSchema } from '../../model/readings.ts';
import { loadSettings } from '../../settings/load.ts';
import { checkedBy, configOption } from '../flags.ts';
import { printFindings } from '../output.ts';

const NOTES = `
Crestline must be running on the same settings. It exits with 1 if a destination does not take the alert.`;

export function addTestAlert(program: Command): void {
  program
    .command('test-alert')
    .description('send a test alert to MQTT, the sinks and the webhooks')
    .addOption(configOption())
    .option('--sensor <id>', 'the sensor that it seems to come from', checkedBy(sensorIdSchema), 'test')
    .addHelpText('after', NOTES)
    .action(testAlert);
}

async function testAlert({ config, sensor }: { config?: string; sensor: string }): Promise<void> {
  const settings = loadSettings(config);
  const { sendTestAlert } = await import('../../service/notifications/test-alert.ts');
  printFindings(await sendTestAlert(settings, sensor), 'Not delivered');
}
