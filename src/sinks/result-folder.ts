import { appendFileSync } from 'node:fs';
import { appendFile, mkdir, open, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../model/errors.ts';
import { type ResultFile, resultFiles } from '../model/result-files.ts';
import { isShortLived, type Result } from '../model/results.ts';

/** One sensor's results, with a file for each type of record. */
export class ResultFolder {
  private files: readonly ResultFile[];
  /** Whether it began the files itself, and so need not look at what they start with. */
  private isOwn = false;

  constructor(
    private readonly path: string,
    dated: boolean,
  ) {
    this.files = resultFiles(dated);
  }

  /** Starts the wanted files afresh, and from then on writes no others. An old preview or forecast would mislead, and is deleted. */
  async create(isWanted: (file: ResultFile) => boolean): Promise<void> {
    try {
      await mkdir(this.path, { recursive: true });
      for (const file of this.files) {
        const path = join(this.path, file.name);
        if (isWanted(file)) await writeFile(path, file.header);
        else if (isShortLived(file.type)) await rm(path, { force: true });
      }
    } catch (error) {
      throw fileError('write to', this.path, error);
    }
    this.files = this.files.filter(isWanted);
    this.isOwn = true;
  }

  /** A file that is not there, as when the user has moved it away, is started again. `flush` waits for the disk. */
  async append(results: readonly Result[], options: { flush?: boolean } = {}): Promise<void> {
    for (const { type, name, header, linesOf } of this.files) {
      const lines = results.filter((result) => result.type === type).map(linesOf);
      if (lines.length === 0) continue;
      const path = join(this.path, name);
      if (this.isOwn) {
        // Nothing else waits for this thread, and a turn of the event loop for each step costs more than the write.
        appendFileSync(path, lines.join(''));
        continue;
      }
      const start = await startOf(path, header.length + 1);
      if (!start) await mkdir(this.path, { recursive: true });
      const text = start ? inColumnsOf(start, header, lines.join('')) : header + lines.join('');
      await appendFile(path, text, options);
    }
  }
}

/** The first bytes of a file. Empty if there is none. */
async function startOf(path: string, length: number): Promise<string> {
  const file = await open(path).catch(() => undefined);
  if (!file) return '';
  try {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(length) });
    return buffer.toString('utf8', 0, bytesRead);
  } finally {
    await file.close();
  }
}

/** A file that an earlier version began lacks the last columns. Rows with more cells than its header would spoil it. */
function inColumnsOf(start: string, header: string, lines: string): string {
  const [own] = start.split('\n');
  if (!header.startsWith(`${own},`)) return lines;
  const count = own.split(',').length;
  return lines.replace(/^.+$/gm, (line) => line.split(',', count).join(','));
}
