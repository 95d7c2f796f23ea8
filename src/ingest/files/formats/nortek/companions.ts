// The files that Nortek's programs write beside the data, under the same name.
import { InputError } from '../../../../model/errors.ts';
import { DateReader } from '../../../times.ts';
import type { Source } from '../../source.ts';
import { firstLines, readLines } from '../../text/lines.ts';

/** A .hdr file has a few hundred lines. */
const MAX_HDR_LINES = 2000;

/** What the .hdr file says of one of the data files. */
export interface SetUp {
  readonly names: readonly string[];
  /** In Hz. */
  readonly rate: number | undefined;
  /** In seconds. */
  readonly burstEvery: number | undefined;
  /** Whether the instrument was set to give east, north and up. */
  readonly isEnu: boolean;
}

/** A burst that is exported alone has three digits added to its name. */
async function companion(source: Source, extension: string): Promise<Source | undefined> {
  const stem = source.name.replace(/\.\w+$/, '');
  return (await source.find(stem + extension)) ?? source.find(stem.replace(/\d{3}$/, '') + extension);
}

export async function setUpOf(source: Source, extension: string): Promise<SetUp | undefined> {
  const hdr = await companion(source, '.hdr');
  if (!hdr) return undefined;
  const lines: string[] = [];
  for await (const batch of readLines(hdr)) {
    lines.push(...batch.lines.slice(0, MAX_HDR_LINES).map((line) => line.trim()));
    if (lines.length >= MAX_HDR_LINES) break;
  }

  const setting = (key: string): string =>
    lines
      .find((line) => line.startsWith(key))
      ?.slice(key.length)
      .trim() ?? '';
  const number = (key: string): number | undefined => Number.parseFloat(setting(key).replace(',', '.')) || undefined;
  const isWaves = extension === '.wad';
  return {
    names: namesIn(lines, extension),
    rate: number(isWaves ? 'Wave - Sampling rate' : 'Sampling rate'),
    burstEvery: number(isWaves ? 'Wave - Interval' : 'Burst interval'),
    isEnu: setting('Coordinate system') === 'ENU',
  };
}

/** Each file's columns are listed below its path in brackets, as in `15   Pressure   (dbar)`. */
function namesIn(lines: readonly string[], extension: string): string[] {
  const start = lines.findIndex((line) => line.startsWith('[') && line.toLowerCase().endsWith(`${extension}]`));
  const names: string[] = [];
  for (const line of start < 0 ? [] : lines.slice(start + 1)) {
    const [, number, name] = /^(\d+)\s+(.+)/.exec(line) ?? [];
    if (Number(number) !== names.length + 1) break;
    names.push(name.replace(/\s+/g, ' '));
  }
  return names;
}

/** The date that starts a row of a .whd, .vhd or .sen file, in ms on the instrument's clock, and the number after it. */
function stampOf(line: string, dates: DateReader): { time: number | undefined; burst: number } {
  const [month, day, year, hour, minute, second, burst] = line.match(/[\d.]+/g) ?? [];
  return { time: dates.read(`${year}-${month}-${day} ${hour}:${minute}:${second}`), burst: Number(burst) };
}

export interface BurstStarts {
  /** The file that they are from. */
  readonly name: string;
  /** In ms on the instrument's clock. Undefined if it is not known. */
  of(burst: number): number | undefined;
}

/** From the list of the bursts' headers or else, for a Vector, from its first line of state and the bursts' interval. */
export async function burstStartsOf(
  source: Source,
  extension: string,
  setUp: SetUp | undefined,
): Promise<BurstStarts | undefined> {
  const dates = new DateReader();
  const list = await companion(source, extension === '.wad' ? '.whd' : '.vhd');
  if (list) {
    const starts = new Map<number, number>();
    for await (const { lines } of readLines(list)) {
      for (const { time, burst } of lines.map((line) => stampOf(line, dates))) {
        if (time === undefined) continue;
        if (starts.has(burst))
          throw new InputError(`${list.name} lists burst ${burst} twice. Export each deployment apart`);
        starts.set(burst, time);
      }
    }
    return { name: list.name, of: (burst) => starts.get(burst) };
  }

  const state = extension === '.wad' || !setUp ? undefined : await companion(source, '.sen');
  const first = state && stampOf((await firstLines(state))[0], dates).time;
  if (!state || first === undefined) return undefined;
  const every = setUp?.burstEvery;
  return { name: state.name, of: (burst) => (burst <= 1 ? first : every && first + 1000 * every * (burst - 1)) };
}
