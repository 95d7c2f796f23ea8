// Ruskin's text exports: today's, and the older "engineering" and R-text ones.
import { FlagNeeded, InputError } from '../../../model/errors.ts';
import { unitOfAir } from '../air-unit.ts';
import type { Format } from '../format.ts';
import { firstBytes, type Source } from '../source.ts';
import { knownFrom } from '../table/notes.ts';
import { zoneAt } from '../table/zones.ts';
import { findTable } from '../text/find-table.ts';
import { firstLines, LINE_END } from '../text/lines.ts';
import { textTable } from '../text/text-table.ts';
import { airBetween, channelName, readRbrTable } from './rbr.ts';

const PART = /_(data|burst)\.txt$/i;
/** A title may stand above the header. */
const FIRST_LINES = 10;
const MAX_METADATA_BYTES = 1 << 20;

/** An export is several files: `_data.txt`, `_burst.txt` if the logger took bursts, and `_metadata.txt` with the units. */
export const ruskin: Format = {
  name: 'RBR Ruskin text',
  recognises: async ({ source, text }) => {
    const rows = text.split(LINE_END, FIRST_LINES).map((line) => line.toLowerCase().split(/[,;\t|]/));
    const names = rows
      .map((cells) => cells.map((cell) => cell.replaceAll('"', '').trim()))
      .find((cells) => cells.includes('pressure'));
    if (!names?.includes('time')) return false;
    if (names.includes('sea pressure') || (names.includes('burst') && names.includes('wave'))) return true;
    return PART.test(source.name) && (names.includes('burst') || (await partOf(source, 'metadata')) !== undefined);
  },
  open: async ({ source }, options) => {
    const layout = findTable(await firstLines(source));
    const { units, zone } = await metadataOf(source);
    const named = (unit?: string): string[] | undefined =>
      layout.names?.map((name) => channelName(name, units.get(name) ?? (/pressure$/i.test(name) ? unit : undefined)));
    const table = await textTable(source, { ...layout, names: named() });

    // Ruskin can be set to other units than the logger's own, and the air that it took off shows which.
    const air = units.size > 0 || options.unit ? undefined : airBetween(table, options);
    const unit = air === undefined ? 'dbar' : unitOfAir(air);
    if (!unit) throw new FlagNeeded('it names no unit, and its two pressures do not differ by the air. Give --unit');
    const known = { ...knownFrom(layout.notes), ...(zone && { zone }) };
    const read = await readRbrTable({ ...table, names: named(options.unit ? undefined : unit) }, options, known);

    const bursts = /_data\.txt$/i.test(source.name) && !options.quantity ? await partOf(source, 'burst') : undefined;
    return bursts ? { ...read, notes: [...read.notes, `has only the means of the bursts in ${bursts.name}`] } : read;
  },
};

async function partOf(source: Source, part: string): Promise<Source | undefined> {
  return PART.test(source.name) ? source.find(source.name.replace(PART, `_${part}.txt`)) : undefined;
}

async function metadataOf(source: Source): Promise<{ units: Map<string, string>; zone?: string }> {
  const units = new Map<string, string>();
  const metadata = await partOf(source, 'metadata');
  if (!metadata) return { units };

  let zone: string | undefined;
  const collect = (key: string, value: unknown): unknown => {
    const { name, units: unit } = Object(value);
    if (typeof name === 'string' && typeof unit === 'string' && name !== 'Time') units.set(name, unit);
    if (/^offset_?from_?utc$/i.test(key)) zone = zoneAt(Number.parseFloat(String(value)));
    return value;
  };
  const text = new TextDecoder().decode(await firstBytes(metadata, MAX_METADATA_BYTES));
  try {
    JSON.parse(text, collect);
  } catch {
    throw new InputError(`its units are in ${metadata.name}, which is damaged. Export it again`);
  }
  return { units, zone };
}

/** What the codes of the derived channels stand for. Any other `pres` is a sensor. */
const CODES: readonly (readonly [RegExp, string])[] = [
  [/^pres08$/i, 'sea pressure'],
  [/^pres\d*$/i, 'absolute'],
  [/^(dpth\d*|depth)$/i, 'depth'],
];

/** The columns have only codes, such as `pres15`, and the header has the unit. */
export const ruskinEngineering: Format = {
  name: 'RBR engineering text',
  recognises: ({ text }) => /^\W{0,9}(Model=RBR|RBR\W[\w-]+\W+\d+[.,]\d+\W)/im.test(text),
  open: async ({ source }, options) => {
    const layout = findTable(await firstLines(source));
    const notes = layout.notes.join('\n');
    const channel = /Channel\[(\d+)\]\.name=Pressure\b/i.exec(notes)?.[1];
    const unit = new RegExp(`Channel\\[${channel}\\]\\.units=(\\w+)|\\b(deciBars)\\b`, 'i')
      .exec(notes)
      ?.slice(1)
      .join('');
    const names = layout.names?.map((name) => {
      const meaning = CODES.find(([code]) => code.test(name))?.[1];
      const facts = [meaning, meaning === 'depth' ? 'm' : unit].filter(Boolean);
      return meaning ? `${name} (${facts.join(', ')})` : name;
    });
    return readRbrTable(await textTable(source, { ...layout, names }), options, knownFrom(layout.notes));
  },
};
