// HDF5's own library, compiled to WebAssembly. A damaged file can send it into an endless loop, or spoil its memory.
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import type { Group, h5wasm } from 'h5wasm/node';
import { guarded } from './guard.ts';

/** In ms: how long one piece of work may take. A sound file needs a hundredth of it. */
const DEADLINE = { least: 10_000, perMebibyte: 100 };

let library: Promise<typeof h5wasm> | undefined;
let loads = 0;

async function load(): Promise<typeof h5wasm> {
  // A query makes Node load the module afresh.
  const { default: loaded } = await import(`${import.meta.resolve('h5wasm/node')}?${loads++}`);
  // Otherwise it prints its errors, and goes on.
  (await loaded.ready).activate_throwing_error_handler();
  return loaded;
}

/** Opens a file for one piece of work, which must not wait for anything. */
export async function inFile<Result>(path: string, work: (file: Group) => Result): Promise<Result> {
  const { size } = await stat(path);
  library ??= load();
  const { File } = await library;
  const run = (): Result => {
    const file = new File(resolve(path), 'r');
    try {
      return work(file);
    } finally {
      file.close();
    }
  };
  return guarded('a netCDF-4 or HDF5 file', () => {
    try {
      // Nothing else can stop a loop that never yields.
      return runInNewContext(
        'run()',
        { run },
        { timeout: DEADLINE.least + DEADLINE.perMebibyte * Math.floor(size / 2 ** 20) },
      );
    } catch (error) {
      // The library reports a fault as a stack of calls, and the last has the cause. Anything else was a crash.
      const cause = [...String(error).matchAll(/\(\): (.+)/g)].at(-1)?.[1];
      if (cause) throw new Error(cause);
      library = undefined;
      throw error;
    }
  });
}
