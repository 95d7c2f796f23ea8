import { access, constants, mkdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { isShortLived, type Result } from '../model/results.ts';
import { ResultFolder } from './result-folder.ts';
import type { Sink, SinkConnection } from './sink.ts';

export interface FilesSettings {
  readonly path: string;
}

/** A folder for each sensor, with the files that `process` writes. They are kept for good, so it leaves out what is short-lived. */
export class FilesSink implements Sink {
  readonly name = 'files';

  constructor(private readonly settings: FilesSettings) {}

  probe(): Promise<void> {
    return checkFolderCanBeUsed(this.settings.path);
  }

  async connect(): Promise<SinkConnection> {
    await mkdir(this.settings.path, { recursive: true });
    return { write: (results) => this.write(results), close: () => Promise.resolve() };
  }

  private async write(results: readonly Result[]): Promise<void> {
    for (const sensor of new Set(results.map((result) => result.sensor))) {
      const folder = new ResultFolder(join(this.settings.path, sensor), true);
      const own = results.filter((result) => result.sensor === sensor && !isShortLived(result.type));
      await folder.append(own, { flush: true });
    }
  }
}

/** Checks that a folder can be written to, or made, without making it. */
export async function checkFolderCanBeUsed(path: string): Promise<void> {
  const folder = resolve(path);
  const existing = await stat(folder).catch(() => undefined);
  if (!existing && dirname(folder) !== folder) return checkFolderCanBeUsed(dirname(folder));
  if (!existing?.isDirectory()) throw new Error(`${folder} is not a folder`);
  return access(folder, constants.W_OK);
}
