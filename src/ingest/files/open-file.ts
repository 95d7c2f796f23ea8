import { fileError, InputError } from '../../model/errors.ts';
import type { FileOptions, Layout } from './format.ts';
import { FORMATS } from './formats/index.ts';
import { type Survey, surveyOf } from './survey.ts';
import { readText } from './text/lines.ts';

/** A file that has been understood, and read through once. */
export interface OpenFile extends Layout {
  readonly path: string;
  readonly format: string;
  readonly survey: Survey;
}

/** Recognises a file by its content. Throws an InputError that names it, with the cause in `cause`. */
export async function openFile(path: string, options: FileOptions): Promise<OpenFile> {
  try {
    const start = { path, text: await firstText(path) };
    const format = FORMATS.find((candidate) => candidate.recognises(start)) ?? FORMATS[FORMATS.length - 1];
    const layout = await format.open(start, options);
    return { ...layout, path, format: format.name, survey: await surveyOf(layout) };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw fileError('read', path, cause);
    throw new InputError(`Cannot read ${path}: ${cause.message.replace(/\.$/, '')}.`, { cause });
  }
}

async function firstText(path: string): Promise<string> {
  for await (const text of readText(path)) return text;
  return '';
}
