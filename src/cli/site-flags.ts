import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import type { Command } from 'commander';
import { type Deployment, withFiles, withOwnBarometer } from '../batch/deployment.ts';
import { checkAssumedUnit } from '../batch/unit-check.ts';
import { parseDecimal } from '../ingest/numbers.ts';
import { InputError } from '../model/errors.ts';
import { sensorIdSchema } from '../model/readings.ts';
import { type SiteFacts, siteFactsSchema } from '../model/site.ts';
import { barometerIds, type Settings, siteOf } from '../settings/schema.ts';
import { addFileFlags, type FileFlags, notesOn, openRecording, refuseStrayDrifts } from './file-flags.ts';
import { checkedBy, configOption, numberCheckedBy, refuseHeightWithBurial } from './flags.ts';

/** Each setting that has a flag: the flag, and its help. */
const FACT_FLAGS = {
  sensorHeight: ['--sensor-height <m>', 'above the bed; otherwise 0'],
  burial: ['--burial <m>', 'or the sand over a buried sensor'],
  elevation: ['--elevation <m>', "the sensor's height on a vertical datum, to give levels on that"],
  density: ['--density <kg/m3>', 'otherwise 1025'],
  gravity: ['--gravity <m/s2>', 'otherwise 9.81'],
  vorticity: ['--vorticity <1/s>', 'v_x − u_y, for waves toward +x, or unknown; otherwise 0'],
  gain: ['--gain <factor>', 'multiplies each reading; otherwise 1'],
  offset: ['--offset <Pa>', 'is then added to it; otherwise 0'],
  clockOffset: ['--clock-offset <s>', "is added to the sensor's times; otherwise 0"],
  dryBelow: ['--dry-below <m>', 'less water than this counts as none; otherwise 0.3 if absolute, or 0.05'],
  settleTime: ['--settle-time <s>', 'how long a sensor must rest after its descent; otherwise 1200'],
  seaStateSpan: ['--sea-state-span <s>', 'the time that each sea state describes; otherwise 1800'],
} as const;
type FactFlag = keyof typeof FACT_FLAGS;
const FACTS = Object.keys(FACT_FLAGS) as FactFlag[];

export type SiteFlags = FileFlags &
  Pick<SiteFacts, FactFlag | 'current'> & { readonly sensor?: string; readonly config?: string };

/** The arguments and flags that describe recorded files and their site. */
export function addSiteFlags(command: Command): Command {
  command
    .argument('<file...>', "one sensor's files, or ID=FILE for each sensor of an array")
    .option('--sensor <id>', "the sensor's id; otherwise the first file's name", checkedBy(sensorIdSchema))
    .addOption(configOption())
    .optionsGroup('The site, over what the settings say:');
  for (const fact of FACTS) {
    const [flag, help] = FACT_FLAGS[fact];
    command.option(flag, help, numberCheckedBy<unknown>(siteFactsSchema.shape[fact]));
  }
  command.option('--current <m/s|file>', "at the bed, in the waves' direction; otherwise 0", (text) =>
    checkedBy(siteFactsSchema.shape.current)(parseDecimal(text) ?? { file: text }),
  );
  return addFileFlags(command);
}

/** Opens every file before any work is done, so that a fault in the last shows at once. */
export async function openDeployments(
  files: readonly string[],
  flags: SiteFlags,
  settings: Settings,
): Promise<Deployment[]> {
  refuseHeightWithBurial(flags);
  const groups = groupBySensor(files, flags.sensor);
  refuseStrayDrifts(flags, [...groups.keys()]);
  const { barometer, current } = flags;
  const facts: SiteFacts = {
    ...Object.fromEntries(FACTS.map((fact) => [fact, flags[fact]])),
    ...{ barometer, current, reference: barometer === undefined ? undefined : 'absolute' },
  };

  const barometers = barometerIds(settings);
  const deployments: Deployment[] = [];
  for (const [sensor, paths] of groups) {
    if (barometers.has(sensor) && groups.size > 1) continue;
    const isStated = (fact: 'barometer' | 'unit'): boolean =>
      [facts, settings.defaults, settings.sensors[sensor]].some((layer) => layer?.[fact] !== undefined);
    const recording = await openRecording(paths, flags, sensor, isStated('barometer'));
    const connected = await withFiles(siteOf(settings, sensor, facts), flags, (other) => groups.get(other)?.[0]);
    const own = isStated('barometer') ? undefined : await withOwnBarometer(connected.site, recording);
    const site = own?.site ?? connected.site;
    const unit = isStated('unit') ? undefined : await checkAssumedUnit(recording, site);
    const notes = [
      ...notesOn(recording, [...recording.files, ...connected.files], flags),
      ...connected.notes,
      ...(own?.notes ?? []),
      ...(unit?.notes ?? []),
    ];
    deployments.push({ sensor, recording, site, currents: connected.currents, notes, unitDoubt: unit?.doubt });
  }
  return deployments;
}

function namedFile(argument: string): RegExpExecArray | null {
  return existsSync(argument) ? null : /^([^=/\\]+)=(.+)$/.exec(argument);
}

/** Whether the files are given as ID=FILE. */
export function isArray(files: readonly string[]): boolean {
  return files.some(namedFile);
}

function groupBySensor(files: readonly string[], sensor: string | undefined): Map<string, string[]> {
  if (!isArray(files)) return new Map([[sensor ?? idFromName(files[0]), [...files]]]);

  const groups = new Map<string, string[]>();
  for (const match of files.map(namedFile)) {
    if (!match || sensor !== undefined)
      throw new InputError('With ID=FILE, give every file an id, and leave out --sensor.');
    const [, id, path] = match;
    const fault = sensorIdSchema.safeParse(id).error?.issues[0].message;
    if (fault) throw new InputError(`"${id}" cannot be used: ${fault}.`);
    groups.set(id, [...(groups.get(id) ?? []), path]);
  }
  return groups;
}

function idFromName(path: string): string {
  return sensorIdSchema.safeParse(parse(path).name.replace(/[^\w.-]+/g, '-')).data ?? 'sensor';
}
