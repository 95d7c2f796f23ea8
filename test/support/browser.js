import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { programOrSkip } from './installed.js';

/** A page in Chromium, and a list that fills with its errors. */
export async function openPage(context) {
  const executablePath = programOrSkip(context, 'chromium');
  const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return { page, errors };
}
