// Finds the one record in a zip file or a workbook, and hands it to the readers of text.
import { basename } from 'node:path';
import { FlagNeeded, InputError } from '../../../model/errors.ts';
import type { FileOptions, NamedLayout } from '../format.ts';
import { pathOnDisk, type Source } from '../source.ts';
import { namesValue } from '../table/names.ts';
import { NoRows } from '../table/table.ts';
import { WORKBOOK, type Workbook, workbookOf } from './workbook.ts';
import { type Member, membersOf } from './zip.ts';

type Open = (source: Source, options: FileOptions) => Promise<NamedLayout>;

/** What systems, people and exports put beside a record. */
const CLUTTER =
  /(^|\/)(__MACOSX\/|\.|readme|licen[cs]e|thumbs\.db)|_(metadata|events|annotations\w*)\.txt$|\.(hdr|whd|vhd|pdf|md)$/i;
/** An export of several files is read from the first of these that it has: Ruskin's, and then Nortek's. */
const PREFERRED = [/_burst\.txt$/i, /_data\.txt$/i, /\.wad$/i];
/** So many names are listed in a message. */
const MOST_LISTED = 8;

export async function openArchive(source: Source, options: FileOptions, open: Open): Promise<NamedLayout> {
  const members = await membersOf(pathOnDisk(source));
  if (members.has(WORKBOOK)) return openWorkbook(await workbookOf(members), options, open);
  if (members.has('xl/workbook.bin') || members.has('content.xml')) {
    throw new InputError('it is an .xlsb or OpenDocument workbook. Save it as .xlsx or CSV');
  }
  if ([...members.keys()].some((name) => name.endsWith('.npy'))) {
    throw new InputError('it holds NumPy arrays. Save them as CSV, Parquet or netCDF');
  }

  const member = recordAmong([...members.values()]);
  const layout = await open(member, options).catch((error: unknown) => {
    if (error instanceof InputError) error.message = `in ${member.name}, ${error.message}`;
    throw error;
  });
  return { ...layout, format: `${layout.format}, from ${basename(member.name)} in a zip` };
}

function listed(sources: readonly Source[]): string {
  const names = sources.slice(0, MOST_LISTED).map(({ name }) => name);
  return names.join(', ') + (sources.length > MOST_LISTED ? `, and ${sources.length - MOST_LISTED} more` : '');
}

function recordAmong(members: readonly Member[]): Member {
  const files = members.filter(({ name, size }) => size > 0 && !CLUTTER.test(name));
  const isVector = members.some(({ name }) => /\.vhd$/i.test(name));
  const forms = isVector ? [/\.dat$/i] : PREFERRED;
  const found =
    forms.map((form) => files.filter(({ name }) => form.test(name))).find(({ length }) => length > 0) ?? files;
  if (found.length === 1) return found[0];
  if (found.length === 0) throw new InputError('it is a zip file with no recording in it');
  throw new InputError(`it is a zip of several files: ${listed(found)}. Unpack it, and give those that you want`);
}

async function openWorkbook(
  { sheets, countsFrom1904 }: Workbook,
  options: FileOptions,
  open: Open,
): Promise<NamedLayout> {
  const { sheet } = options;
  const openSheet = async (source: Source): Promise<NamedLayout> => {
    // A cell's number is written with a point, whatever the user's spreadsheet shows.
    const layout = await open(source, { ...options, countsFrom1904, decimalMark: undefined });
    const kind = layout.format === 'delimited text' ? '' : `${layout.format}, `;
    const ignores = [...layout.ignores.filter((option) => option !== 'sheet'), 'decimalMark' as const];
    return { ...layout, ignores, format: `${kind}sheet ${source.name} of a workbook` };
  };
  if (sheet !== undefined) {
    const chosen = sheets.find(({ name }) => name.toLowerCase() === sheet.toLowerCase()) ?? sheets[Number(sheet) - 1];
    if (!chosen) throw new InputError(`it has no sheet "${sheet}". Its sheets are ${listed(sheets)}`);
    return openSheet(chosen);
  }

  const filled: { source: Source; outcome: NamedLayout | InputError }[] = [];
  for (const source of sheets) {
    const outcome = await openSheet(source).catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    });
    if (!(outcome instanceof NoRows)) filled.push({ source, outcome });
  }
  // A sheet of notes does not stand in the way of the one that names a pressure.
  const named = filled.filter(({ outcome }) => !(outcome instanceof InputError) && namesValue(outcome.columns.value));
  const candidates = named.length > 0 ? named : filled;
  if (candidates.length === 0) throw new NoRows();
  if (candidates.length > 1) {
    const names = listed(candidates.map(({ source }) => source));
    throw new FlagNeeded(`any of its sheets could hold the readings: ${names}. Choose one with --sheet`);
  }
  const [{ source, outcome }] = candidates;
  if (outcome instanceof InputError) throw outcome;
  const others = filled.map((one) => one.source).filter((other) => other !== source);
  const notes = others.length > 0 ? [`has numbers in ${listed(others)} too, which --sheet would read`] : [];
  return { ...outcome, notes: [...outcome.notes, ...notes] };
}
