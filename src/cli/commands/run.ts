import type { Command } from 'commander';
import { loadSettings } from '../../settings/load.ts';
import { configOption } from '../flags.ts';
import { untilStopped } from '../until-stopped.ts';

const NOTES = `
With no settings, it has its own MQTT broker on 127.0.0.1:1883, a page on 127.0.0.1:8080, and a
store in ./crestline-data. Sensors publish JSON to crestline/<sensor>/pressure at QoS 1:
  {"time": "2026-01-05T12:00:00.250Z", "pressure": 105264.9, "unit": "Pa", "reference": "gauge"}`;

export function addRun(program: Command): void {
  program
    .command('run')
    .description('run the live pipeline: readings from MQTT, results to the sinks and the page')
    .addOption(configOption())
    .addHelpText('after', NOTES)
    .action(run);
}

async function run({ config }: { config?: string }): Promise<void> {
  const settings = loadSettings(config);
  const stopped = untilStopped();
  // The servers' clients are slow to load, and the commands on files need none of them.
  const { Controller } = await import('../../app/controller.ts');

  const controller = await Controller.start(settings);
  process.stdout.write(`Page:     ${controller.pageUrl}\nReadings: ${controller.mqttUrl}\n`);
  await stopped;
  await controller.stop();
}
