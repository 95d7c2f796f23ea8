import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { eventually } from './cli.js';
import { programOrSkip } from './installed.js';

/** A page in Chromium, and a list that fills with its errors. */
export async function openPage(context, options = {}) {
  const executablePath = programOrSkip(context, 'chromium');
  const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage(options);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, errors };
}

/** How many pixels of a canvas have the strong colour of a line, and where they lie on the whole. */
export function inkOn(canvas) {
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  const ink = { pixels: 0, fingerprint: 0 };
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] < 200 || data[i + 2] - data[i] < 60) continue;
    ink.pixels++;
    ink.fingerprint += i;
  }
  return ink;
}

export const shows = (locator, text) =>
  eventually(async () => expect(await locator.innerText({ timeout: 1000 })).toMatch(text));
export const figure = (root, name) => root.locator(`[data-figure=${name}]`).first();
