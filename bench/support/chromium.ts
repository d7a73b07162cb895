/* Drives the demo in Chromium, for its benchmark and its test. */
import { readFile } from 'node:fs/promises';
import { chromium, type Browser, type Page } from 'playwright-core';
import { KakariError } from '../../src/base/errors.js';
import type { JsonSentence } from '../../src/parser.js';
import { findProgram } from './peers.js';

export function launchChromium(): Promise<Browser> {
  const executablePath = findProgram('chromium');
  if (!executablePath) throw new KakariError('chromium is not on PATH', 'Install it');
  const args = [
    '--disable-gpu',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
  ];
  return chromium.launch({ executablePath, args });
}

/** Types the text into the demo, and saves the trees of its `count` sentences as a user would. */
export async function parseInDemo(page: Page, text: string, count: number): Promise<JsonSentence[]> {
  await page.getByLabel('Text').fill(text);
  await page.getByText(new RegExp(`^${count} 文`)).waitFor();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'JSON' }).click(),
  ]);
  const lines = await readFile(await download.path(), 'utf8');
  return lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** For comparing trees from two JavaScript engines, whose `Math.exp` may differ in the last bit. */
export function rounded(sentence: JsonSentence): string {
  return JSON.stringify(sentence, (_, value) =>
    typeof value === 'number' ? Number(value.toFixed(6)) : value,
  );
}
