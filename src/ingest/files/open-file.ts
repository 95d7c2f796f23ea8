import { fileError, InputError } from '../../model/errors.ts';
import type { FileOptions, NamedLayout } from './format.ts';
import { rememberingRows } from './remembered-rows.ts';
import { fileSource } from './source.ts';
import { type Survey, surveyOf } from './survey.ts';

/** Shared by all the files of a process. It is three days at 4 Hz, and takes about 20 MB. */
const allowance = { rows: 2 ** 20 };

/** A file that has been understood, and read through once. */
export interface OpenFile extends NamedLayout {
  readonly path: string;
  readonly survey: Survey;
}

/** Recognises a file by its content. Throws an InputError that names it, with the cause in `cause`. */
export async function openFile(path: string, options: FileOptions): Promise<OpenFile> {
  // Most runs of the service read no file, and need not wait for the readers to load.
  const { layoutOf } = await import('./formats/index.ts');
  try {
    const layout = await layoutOf(await fileSource(path), options);
    const remembered = { ...layout, read: rememberingRows(layout.read, allowance) };
    return { ...remembered, path, survey: await surveyOf(remembered) };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw fileError('read', path, cause);
    throw new InputError(`Cannot read ${path}: ${cause.message.replace(/\.$/, '')}.`, { cause });
  }
}
