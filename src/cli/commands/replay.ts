import type { Command } from 'commander';
import { z } from 'zod';
import { replayRecording, stampedWithPresent } from '../../app/replay-recording.ts';
import { unreadableRows } from '../../app/summary.ts';
import { openBarometer } from '../../ingest/files/barometer.ts';
import { sensorIdSchema } from '../../records/readings.ts';
import { brokerUrlSchema, DEFAULT_MQTT_ADDRESS } from '../../settings/schema.ts';
import { addFileFlags, checkedBy, type FileFlags, numberCheckedBy, openRecording } from '../flags.ts';
import { ProgressBar } from '../progress-bar.ts';

interface Flags extends FileFlags {
  readonly sensor: string;
  readonly url: string;
  readonly speed: number;
}

const NOTES = `
The sensor's height, and the water's density, vorticity and current, are the running pipeline's
settings. A file without dates is stamped so that its last reading is sent when it is due.

Example:
  crestline replay pier.csv --sensor pier-1 --reference gauge --speed max`;

export function addReplay(program: Command): void {
  const error = 'expected a positive number, or max';
  const speed = numberCheckedBy(z.number({ error }).positive({ error }));
  const command = program
    .command('replay')
    .description('publish recorded files over MQTT, as their sensor would')
    .argument('<file...>', "one sensor's CSV files")
    .requiredOption('--sensor <id>', 'the id to publish under', checkedBy(sensorIdSchema))
    .option('--url <url>', 'the broker', checkedBy(brokerUrlSchema), `mqtt://${DEFAULT_MQTT_ADDRESS}`)
    .option('--speed <n|max>', 'times real time', (text) => (text === 'max' ? Infinity : speed(text)), 1);
  addFileFlags(command).addHelpText('after', NOTES).action(replay);
}

async function replay(files: string[], flags: Flags): Promise<void> {
  const { sensor, url, speed } = flags;
  const opened = await openRecording(files, flags);
  const barometer = flags.barometer === undefined ? undefined : await openBarometer(flags.barometer, flags.timeZone);
  const recording = opened.dated ? opened : await stampedWithPresent(opened, speed);

  const { Publisher } = await import('../../ingest/mqtt/publisher.ts');
  const publisher = await Publisher.connect({ url });
  const bar = new ProgressBar(recording.size);
  const tally = await bar.during(replayRecording({ sensor, recording, speed, barometer }, publisher, bar.advance));
  await publisher.close();

  const lines = [`Published ${tally.readings} readings as ${sensor}`, ...unreadableRows(tally)];
  process.stdout.write(lines.map((line) => `${line}.\n`).join(''));
}
