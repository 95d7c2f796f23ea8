import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { group } from 'd3-array';
import * as z from 'zod';
import { flagNeeded } from '../../batch/deployment.ts';
import { OUTPUT_NAMES, type OutputName } from '../../batch/outputs.ts';
import { type Processed, processRecordings, writeArrayReport } from '../../batch/process.ts';
import { InputError } from '../../model/errors.ts';
import { METHOD_CHOICES, type MethodChoice } from '../../pipeline/method-choices.ts';
import { tuneEngineFor } from '../../platform/tuning.ts';
import { arrayOptionsOf, groupOf } from '../../settings/arrays.ts';
import { loadSettings } from '../../settings/load.ts';
import { rulesOf, unlistedSensors } from '../../settings/schema.ts';
import { checkedBy, numberCheckedBy } from '../flags.ts';
import { ProgressBar } from '../progress-bar.ts';
import { addSiteFlags, isArray, openDeployments, type SiteFlags } from '../site-flags.ts';

type Flags = SiteFlags & {
  readonly out: string;
  readonly method: MethodChoice;
  readonly threads?: number;
  readonly preview?: boolean;
  readonly only?: readonly OutputName[];
  readonly parquet?: boolean;
};

/** Reading, checking and writing stay on the main thread, which cannot keep more than this many busy. */
const MOST_USEFUL_THREADS = 8;
const THREADS_EXPECTED = { error: 'expected a whole number of at least 1' };
const threadCount = numberCheckedBy(z.int(THREADS_EXPECTED).min(1, THREADS_EXPECTED));
const outputNames = checkedBy(
  z
    .string()
    // A file's whole name is taken too.
    .transform((list) => list.split(',').map((name) => name.trim().replace(/\.\w+$/, '')))
    .pipe(z.array(z.enum(OUTPUT_NAMES, { error: `expected some of ${OUTPUT_NAMES.join(', ')}` }))),
);

const EXAMPLES = `
Examples:
  crestline process pier.csv --out results --sensor-height 0.1 --reference gauge
  crestline process bursts.csv --out results --rate 10 --unit Pa --burst 1024
  crestline process north=n.csv south=s.csv --out results --config site.yaml`;

export function addProcess(program: Command): void {
  const method = new Option('--method <name>', 'what gives the surface').choices(Object.keys(METHOD_CHOICES));
  const command = program
    .command('process')
    .description('recover the surface from recorded files')
    .requiredOption('--out <folder>', 'where to write the results and report.html')
    .addOption(method.default('auto'))
    .option('--preview', 'also write previews.jsonl: the surface as it would be shown live, within 3 s')
    .option(
      '--only <names>',
      `work out and write only these files, such as sea-state,waves: ${OUTPUT_NAMES.join(', ')}`,
      outputNames,
    )
    .option('--parquet', 'write the surface as surface.parquet, in place of surface.csv')
    .option(
      '--threads <count>',
      `the most that share a long recording; otherwise one a core, up to ${MOST_USEFUL_THREADS}`,
      threadCount,
    );
  addSiteFlags(command).addHelpText('after', EXAMPLES).action(processFiles);
}

function wantedFiles({ only, preview, parquet }: Flags): Set<OutputName> {
  const wanted = new Set(only ?? OUTPUT_NAMES.filter((name) => name !== 'previews'));
  if (preview) wanted.add('previews');
  if (parquet && !wanted.has('surface')) throw new InputError('--parquet is for the surface. Add surface to --only.');
  return wanted;
}

async function processFiles(files: string[], flags: Flags): Promise<void> {
  const { method, out, parquet = false, threads = Math.min(availableParallelism(), MOST_USEFUL_THREADS) } = flags;
  const wanted = wantedFiles(flags);
  tuneEngineFor('file');
  const settings = loadSettings(flags.config);
  const deployments = await openDeployments(files, flags, settings);
  const need = deployments.map(flagNeeded).find(Boolean);
  if (need) throw new InputError(need);

  const hasRecord = (sensor: string): boolean => deployments.some((other) => other.sensor === sensor);
  for (const { rule, sensor } of unlistedSensors(settings).filter((named) => !hasRecord(named.sensor))) {
    process.stderr.write(`The rule ${rule} names ${sensor}, which is not under sensors and has no file here.\n`);
  }

  const bar = new ProgressBar(deployments.reduce((rows, { recording }) => rows + recording.rows, 0));
  const jobs = deployments.map(({ sensor, ...deployment }) => ({
    ...deployment,
    sensor,
    method,
    rules: rulesOf(settings, sensor),
    ...arrayOptionsOf(settings, sensor, hasRecord),
    folder: isArray(files) ? join(out, sensor) : out,
  }));
  const all: Processed[] = [];
  for (const together of group(jobs, ({ sensor }) => groupOf(settings, sensor)).values()) {
    const { array } = settings.sensors[together[0].sensor] ?? {};
    const transectPath = join(out, array ? `transect-${array}.csv` : 'transect.csv');
    const processed = await bar.during(
      processRecordings(together, { mostThreads: threads, wanted, parquet, transectPath }, bar.advance),
    );
    process.stdout.write(processed.summary);
    all.push(processed);
  }
  await writeArrayReport(out, all);
}
