import { appendFile, mkdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../records/errors.ts';
import type { Result, SurfaceRecord } from '../records/results.ts';

const SURFACE_FILE = 'surface.csv';
const SEGMENTS_FILE = 'segments.jsonl';

/** One sensor's results as files: `surface.csv` and `segments.jsonl`. */
export class ResultFolder {
  /** Without dates, times are written as the record's own seconds. */
  constructor(
    readonly path: string,
    private readonly dated: boolean,
  ) {}

  /** Starts both files afresh. */
  async create(): Promise<void> {
    try {
      await mkdir(this.path, { recursive: true });
      await writeFile(join(this.path, SURFACE_FILE), this.header);
      await writeFile(join(this.path, SEGMENTS_FILE), '');
    } catch (error) {
      throw fileError('write to', this.path, error);
    }
  }

  /** Starts the surface's file if it is not there, as when the user has moved it away. */
  async ensure(): Promise<void> {
    const existing = await stat(join(this.path, SURFACE_FILE)).catch(() => undefined);
    if (existing?.size) return;
    await mkdir(this.path, { recursive: true });
    await writeFile(join(this.path, SURFACE_FILE), this.header);
  }

  async append(results: readonly Result[], options: { flush?: boolean } = {}): Promise<void> {
    let rows = '';
    let segments = '';
    for (const result of results) {
      if (result.type === 'surface') rows += this.rowsOf(result);
      else segments += `${JSON.stringify(result)}\n`;
    }
    if (rows) await appendFile(join(this.path, SURFACE_FILE), rows, options);
    if (segments) await appendFile(join(this.path, SEGMENTS_FILE), segments, options);
  }

  private get header(): string {
    return `${this.dated ? 'time' : 'time_s'},eta_m,depth_m,method,quality\n`;
  }

  private rowsOf({ time, eta, depth, method, quality }: SurfaceRecord): string {
    const timeText = this.dated ? isoTime : seconds;
    return time.map((at, i) => `${timeText(at)},${eta[i]},${depth[i]},${method[i]},${quality[i]}\n`).join('');
  }
}

/** ISO 8601 in UTC, with microseconds where the time has them. */
function isoTime(time: number): string {
  const whole = Math.floor(time);
  const microseconds = Math.round((time - whole) * 1000);
  const text = new Date(whole).toISOString();
  return microseconds === 0 ? text : text.replace('Z', `${String(microseconds).padStart(3, '0')}Z`);
}

function seconds(time: number): string {
  return String(Math.round(time * 1000) / 1e6);
}
