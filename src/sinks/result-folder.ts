import { appendFile, mkdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../records/errors.ts';
import { type ResultFile, resultFiles } from '../records/result-files.ts';
import type { Result } from '../records/results.ts';

/** One sensor's results, with a file for each type of record. */
export class ResultFolder {
  private readonly files: readonly ResultFile[];

  constructor(
    private readonly path: string,
    dated: boolean,
  ) {
    this.files = resultFiles(dated);
  }

  /** Starts every file afresh. */
  async create(): Promise<void> {
    try {
      await mkdir(this.path, { recursive: true });
      // Only a live run has revisions.
      for (const { name, header } of this.files.filter(({ type }) => type !== 'revision'))
        await writeFile(join(this.path, name), header);
    } catch (error) {
      throw fileError('write to', this.path, error);
    }
  }

  /** A file that is not there, as when the user has moved it away, is started again. `flush` waits for the disk. */
  async append(results: readonly Result[], options: { flush?: boolean } = {}): Promise<void> {
    for (const { type, name, header, linesOf } of this.files) {
      const lines = results.filter((result) => result.type === type).map(linesOf);
      if (lines.length === 0) continue;
      const path = join(this.path, name);
      const started = (await stat(path).catch(() => undefined))?.size;
      if (!started) await mkdir(this.path, { recursive: true });
      await appendFile(path, (started ? '' : header) + lines.join(''), options);
    }
  }
}
