// Takes the manual's pictures of the page, in Chromium, while the demo counts down to a large wave.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { ANY_PORTS, Service } from './servers/crestline.mjs';
import { findProgram, scratchFolder } from './servers/server.mjs';

/** In ms. The demo's past has no previews, so its charts have a gap for the first minute. */
const WAIT = { start: 70_000, wave: 300_000, drawing: 2000 };

const folder = scratchFolder('screenshots');
const config = join(folder, 'crestline.yaml');
writeFileSync(config, JSON.stringify({ ...ANY_PORTS, store: { path: folder } }));
const service = await new Service(['demo', '--config', config]).started();
const browser = await chromium.launch({ executablePath: findProgram('chromium', 'apt-get install chromium') });
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, locale: 'en-GB', timezoneId: 'UTC' });
  await page.waitForTimeout(WAIT.start);
  await page.goto(service.page);
  await page.getByText('Acknowledge all').click();
  await page.locator('.banner.warning').first().waitFor({ timeout: WAIT.wave });
  for (const [name, place] of [
    ['page', ''],
    ['sensor', 'sim-inner'],
  ]) {
    await page.goto(`${service.page}/#/${place}`);
    await page.waitForTimeout(WAIT.drawing);
    const path = fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url));
    await page.screenshot({ path, fullPage: place !== '' });
    console.log(`docs/images/${name}.png`);
  }
} finally {
  await browser.close();
  await service.stop();
  rmSync(folder, { recursive: true });
}
