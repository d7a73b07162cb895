import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { launchChromium, parseInDemo, rounded } from '../../bench/support/chromium.js';
import { writeDemo } from '../../scripts/parser/demo.js';
import { loadParser } from '../../src/parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { readAll } from '../support/formats.js';

const path = join(scratchFolder(), 'demo.html');
const faults = [];
let browser, page;

beforeAll(async () => {
  await writeDemo(path);
  browser = await launchChromium();
  page = await (await browser.newContext({ offline: true })).newPage();
  page.setDefaultTimeout(100_000);
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(pathToFileURL(path).href);
  await page.locator('figure svg').waitFor();
});
afterAll(() => browser?.close());

it('draws a tree when opened from disk, with no network', async () => {
  expect(await page.locator('figure').textContent()).toMatch(/太郎は[^]*渡す.*を：本/);
  expect(faults).toEqual([]);
});

it('gives the same trees as Node on 500 sentences', async () => {
  const samples = (await readAll([SAMPLE_TRAIN, SAMPLE_DEV])).map((sentence) => textOf(sentence));
  const lines = Array.from({ length: 500 }, (_, at) => {
    const [round, own] = [Math.floor(at / samples.length), samples[at % samples.length]];
    return round === 0 ? own : `${own.slice(0, -1)}が、${samples[(at + round) % samples.length]}`;
  });
  const ours = (await loadParser()).parse(lines.join('\n'));
  expect(new Set(ours.map(({ text }) => text)).size).toBeGreaterThanOrEqual(500);
  expect((await parseInDemo(page, lines.join('\n'), ours.length)).map(rounded)).toEqual(ours.map(rounded));
});

it('shows markup as text, and a fault as a message', async () => {
  const markup = '<img/src=x/onerror=window.ran=1>を見た';
  await parseInDemo(page, markup, 1);
  expect(await page.locator('figure').textContent()).toContain('<');
  expect([await page.locator('img').count(), await page.evaluate('window.ran')]).toEqual([0, undefined]);
  await page.getByLabel('Text').fill('あ'.repeat(25_000));
  await page.locator('#status.error', { hasText: '20,000' }).waitFor();
  expect(await parseInDemo(page, '犬が走る。猫もいる。', 2)).toHaveLength(2);
});
