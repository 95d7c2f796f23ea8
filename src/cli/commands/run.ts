import type { Command } from 'commander';
import type { Role } from '../../service/parts.ts';
import { loadSettings } from '../../settings/load.ts';
import { configOption, roleOption } from '../flags.ts';
import { untilStopped } from '../until-stopped.ts';

const NOTES = `
With no settings, it has its own MQTT broker on 127.0.0.1:1883, a page on 127.0.0.1:8080, and a
store in ./crestline-data. Sensors publish JSON to crestline/<sensor>/pressure at QoS 1:
  {"time": "2026-01-05T12:00:00.250Z", "pressure": 105264.9, "unit": "Pa", "reference": "gauge"}

SIGHUP reloads the sensors, feeds, rules and users. SIGTERM drains and exits.`;

export function addRun(program: Command): void {
  program
    .command('run')
    .description('run the live pipeline: readings from MQTT, results to the sinks and the page')
    .addOption(configOption())
    .addOption(roleOption())
    .addHelpText('after', NOTES)
    .action(run);
}

async function run({ config, role }: { config?: string; role: Role }): Promise<void> {
  const stopped = untilStopped();
  // The servers' clients are slow to load, and the help needs none of them.
  const starting = import('../../service/controller.ts').then(({ Controller }) =>
    Controller.start(() => loadSettings(config), { role }),
  );
  process.on('SIGHUP', () => starting.then((started) => started.reload()).catch(() => undefined));

  const controller = await starting;
  process.stdout.write(`Page:     ${controller.pageUrl}\nReadings: ${controller.mqttUrl ?? 'from Kafka'}\n`);
  await stopped;
  await controller.stop();
}
