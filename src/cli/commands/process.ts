import { existsSync } from 'node:fs';
import { join, parse } from 'node:path';
import { type Command, Option } from 'commander';
import { type Job, processRecording } from '../../app/process-recording.ts';
import { summarise } from '../../app/summary.ts';
import { openBarometer } from '../../ingest/files/barometer.ts';
import { METHOD_CHOICES, type MethodChoice } from '../../pipeline/sensor-pipeline.ts';
import { InputError } from '../../records/errors.ts';
import { sensorIdSchema } from '../../records/readings.ts';
import { type SiteFacts, siteFactsSchema } from '../../records/site.ts';
import { loadSettings } from '../../settings/load.ts';
import { siteOf } from '../../settings/schema.ts';
import { addFileFlags, checkedBy, configOption, type FileFlags, numberCheckedBy, openRecording } from '../flags.ts';
import { ProgressBar } from '../progress-bar.ts';

type Flags = FileFlags &
  Pick<SiteFacts, 'sensorHeight' | 'density' | 'gravity' | 'vorticity' | 'current' | 'seaStateSpan'> & {
    readonly out: string;
    readonly method: MethodChoice;
    readonly sensor?: string;
    readonly config?: string;
  };

const EXAMPLES = `
Examples:
  crestline process pier.csv --out results --sensor-height 0.1 --reference gauge
  crestline process burst.csv --out results --rate 10 --unit Pa
  crestline process north=n.csv south=s.csv --out results --config site.yaml`;

export function addProcess(program: Command): void {
  const facts = siteFactsSchema.shape;
  const method = new Option('--method <name>', 'what gives the surface').choices(Object.keys(METHOD_CHOICES));
  const command = program
    .command('process')
    .description('recover the surface from recorded files')
    .argument('<file...>', "one sensor's CSV files, or ID=FILE for each sensor of an array")
    .requiredOption('--out <folder>', 'where to write the results and report.html')
    .addOption(method.default('auto'))
    .option('--sensor <id>', "the sensor's id; otherwise the first file's name", checkedBy(sensorIdSchema))
    .option(
      '--sea-state-span <s>',
      'the time that each sea state describes; otherwise 1800',
      numberCheckedBy(facts.seaStateSpan),
    )
    .addOption(configOption())
    .optionsGroup('The site, over what the settings say:')
    .option('--sensor-height <m>', 'above the bed; otherwise 0', numberCheckedBy(facts.sensorHeight))
    .option('--density <kg/m3>', 'otherwise 1025', numberCheckedBy(facts.density))
    .option('--gravity <m/s2>', 'otherwise 9.81', numberCheckedBy(facts.gravity))
    .option(
      '--vorticity <1/s>',
      'v_x − u_y, for waves toward +x, or unknown; otherwise 0',
      numberCheckedBy(facts.vorticity),
    )
    .option('--current <m/s>', "at the bed, in the waves' direction; otherwise 0", numberCheckedBy(facts.current));
  addFileFlags(command).addHelpText('after', EXAMPLES).action(processFiles);
}

async function processFiles(files: string[], flags: Flags): Promise<void> {
  const jobs = await planJobs(files, flags);
  const bar = new ProgressBar(jobs.reduce((bytes, { recording }) => bytes + recording.size, 0));
  for (const job of jobs) {
    const tally = await bar.during(processRecording(job, bar.advance));
    process.stdout.write(summarise(job, tally));
  }
}

/** Opens every file before any work is done, so that a fault in the last shows at once. */
async function planJobs(files: readonly string[], flags: Flags): Promise<Job[]> {
  const settings = loadSettings(flags.config);
  const { sensorHeight, density, gravity, vorticity, current, seaStateSpan, method, out } = flags;
  const barometer = flags.barometer === undefined ? undefined : await openBarometer(flags.barometer, flags.timeZone);
  const { groups, isArray } = groupBySensor(files, flags.sensor);

  const jobs: Job[] = [];
  for (const [sensor, paths] of groups) {
    const site = siteOf(settings, sensor, { sensorHeight, density, gravity, vorticity, current, seaStateSpan });
    jobs.push({
      sensor,
      method,
      site: barometer ? { ...site, reference: 'absolute', airPressureAt: barometer } : site,
      recording: await openRecording(paths, flags),
      zone: flags.timeZone ?? 'UTC',
      folder: isArray ? join(out, sensor) : out,
    });
  }
  return jobs;
}

function groupBySensor(
  files: readonly string[],
  sensor: string | undefined,
): { groups: Map<string, string[]>; isArray: boolean } {
  const named = files.map((file) => (existsSync(file) ? null : /^([^=/\\]+)=(.+)$/.exec(file)));
  if (named.every((match) => match === null)) {
    return { groups: new Map([[sensor ?? idFromName(files[0]), [...files]]]), isArray: false };
  }

  const groups = new Map<string, string[]>();
  for (const match of named) {
    if (!match || sensor !== undefined)
      throw new InputError('With ID=FILE, give every file an id, and leave out --sensor.');
    const [, id, path] = match;
    const fault = sensorIdSchema.safeParse(id).error?.issues[0].message;
    if (fault) throw new InputError(`"${id}" cannot be used: ${fault}.`);
    groups.set(id, [...(groups.get(id) ?? []), path]);
  }
  return { groups, isArray: true };
}

function idFromName(path: string): string {
  return sensorIdSchema.safeParse(parse(path).name.replace(/[^\w.-]+/g, '-')).data ?? 'sensor';
}
