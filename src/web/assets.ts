import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.json': 'application/json',
};

const PAGE_FOLDER = fileURLToPath(new URL('page', import.meta.url));
const { resolve } = createRequire(import.meta.url);
const OTHER_FILES: ReadonlyMap<string, string> = new Map([
  ['/uplot.js', resolve('uplot/dist/uPlot.iife.min.js')],
  ['/uplot.css', resolve('uplot/dist/uPlot.min.css')],
  ['/api/openapi.json', fileURLToPath(new URL('../../config/schema/openapi.json', import.meta.url))],
]);

/** A plain name, so that a request cannot leave the page's folder. */
const ASSET_PATH = /^\/([a-z-]+\.(?:html|css|js|svg))$/;

export async function readAsset(path: string): Promise<{ type: string; body: Buffer } | undefined> {
  const name = path === '/' ? 'index.html' : ASSET_PATH.exec(path)?.[1];
  const file = OTHER_FILES.get(path) ?? (name && join(PAGE_FOLDER, name));
  if (!file) return undefined;
  const body = await readFile(file).catch(() => undefined);
  return body && { type: CONTENT_TYPES[extname(file)], body };
}
