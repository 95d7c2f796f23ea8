import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const PAGE_FOLDER = fileURLToPath(new URL('page', import.meta.url));
const { resolve } = createRequire(import.meta.url);
const LIBRARY_FILES: ReadonlyMap<string, string> = new Map([
  ['uplot.js', resolve('uplot/dist/uPlot.iife.min.js')],
  ['uplot.css', resolve('uplot/dist/uPlot.min.css')],
]);

/** A plain name, so that a request cannot leave the page's folder. */
const ASSET_PATH = /^\/([a-z-]+\.(?:html|css|js|svg))$/;

export async function readAsset(path: string): Promise<{ type: string; body: Buffer } | undefined> {
  const name = path === '/' ? 'index.html' : ASSET_PATH.exec(path)?.[1];
  if (!name) return undefined;
  const body = await readFile(LIBRARY_FILES.get(name) ?? join(PAGE_FOLDER, name)).catch(() => undefined);
  return body && { type: CONTENT_TYPES[extname(name)], body };
}
