import type { Command } from 'commander';
import * as z from 'zod';
import { withFiles } from '../../batch/deployment.ts';
import { unreadableRows } from '../../batch/inspection.ts';
import { replayRecording, stampedWithPresent } from '../../batch/replay.ts';
import type { Recording } from '../../ingest/files/recording.ts';
import { sensorIdSchema } from '../../model/readings.ts';
import { siteFrom } from '../../model/site.ts';
import { brokerUrlSchema, DEFAULT_MQTT_ADDRESS } from '../../settings/connections.ts';
import { addFileFlags, type FileFlags, notesOn, openRecording, refuseStrayDrifts } from '../file-flags.ts';
import { checkedBy, numberCheckedBy } from '../flags.ts';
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
    .argument('<file...>', "one sensor's files")
    .requiredOption('--sensor <id>', 'the id to publish under', checkedBy(sensorIdSchema))
    .option('--url <url>', 'the broker', checkedBy(brokerUrlSchema), `mqtt://${DEFAULT_MQTT_ADDRESS}`)
    .option('--speed <n|max>', 'times real time', (text) => (text === 'max' ? Infinity : speed(text)), 1);
  addFileFlags(command).addHelpText('after', NOTES).action(replay);
}

async function replay(files: string[], flags: Flags): Promise<void> {
  const { sensor, url, speed } = flags;
  refuseStrayDrifts(flags, [sensor]);
  const hasBarometer = flags.barometer !== undefined;
  const opened = await openRecording(files, flags, sensor, hasBarometer);
  const connected = await withFiles(siteFrom({ barometer: flags.barometer }), flags, () => undefined);
  const barometer = hasBarometer ? connected.site.airPressureAt : undefined;
  const recording = opened.dated ? opened : await stampedWithPresent(opened, speed);

  const { Publisher } = await import('../../ingest/mqtt/publisher.ts');
  const publisher = await Publisher.connect({ url });
  const bar = new ProgressBar(recording.rows);
  await bar.during(replayRecording({ sensor, recording, speed, barometer }, publisher, bar.advance));
  await publisher.close();

  const lines = [
    `Published ${recording.rows} readings as ${sensor}`,
    ...recording.files.flatMap(unreadableRows).map(([, text]) => text),
    ...notesOn(opened, [...opened.files, ...connected.files], flags),
    ...connected.notes,
    ...(hasBarometer ? [] : unusedBarometer(opened)),
  ];
  process.stdout.write(lines.map((line) => `${line}.\n`).join(''));
}

/** The running pipeline takes the air off what is sent as absolute, by its own settings. */
function unusedBarometer({ files }: Recording): string[] {
  const file = files.find(({ barometer, reference }) => typeof barometer === 'string' && reference === 'absolute');
  return file ? [`${file.path} has a barometer of its own. To take that off, give it as --barometer too`] : [];
}
