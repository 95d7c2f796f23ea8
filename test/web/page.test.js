import { expect, it } from 'vitest';
import { openPage } from '../support/browser.js';
import { eventually, settingsFile, startService } from '../support/cli.js';

/** How many pixels of a canvas have the strong colour of a line, and where they lie on the whole. */
function inkOn(canvas) {
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  const ink = { pixels: 0, fingerprint: 0 };
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] < 200 || data[i + 2] - data[i] < 60) continue;
    ink.pixels++;
    ink.fingerprint += i;
  }
  return ink;
}

it("the demo's page draws each sensor's moving surface and its B_s", async (context) => {
  const { page, errors } = await openPage(context);
  const service = await startService(settingsFile(), 'demo');
  await page.goto(service.page);

  const figure = (sensor, name) =>
    page.locator('section', { hasText: sensor }).locator(`[data-figure=${name}]`).innerText();
  await eventually(async () => {
    expect(await figure('sim-steep-swell', 'bernoulli')).toMatch(/^(63\.9|64\.0)\d m²\/s²$/);
    expect(await figure('sim-steep-swell', 'height')).toBe('2.80 m');
    expect(await figure('sim-tidal-channel', 'wave')).toBe('solitary, steady');
  });

  const canvases = await page.locator('canvas').all();
  expect(canvases).toHaveLength(3);
  for (const canvas of canvases) {
    await eventually(async () => expect((await canvas.evaluate(inkOn)).pixels).toBeGreaterThan(500));
    const before = await canvas.evaluate(inkOn);
    await eventually(async () => expect(await canvas.evaluate(inkOn)).not.toEqual(before));
  }
  expect(errors).toEqual([]);

  expect(await service.stop('SIGINT')).toBe(0);
  await eventually(async () => expect(await page.locator('#notice').innerText()).toMatch(/does not answer/));
});
