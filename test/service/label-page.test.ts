import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { findProgram } from '../../bench/support/peers.js';
import { scratchFolder } from '../support/cli.js';
import { startServe } from '../support/service.js';

const scratch = scratchFolder();
const FLAGS = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];

it('uploads a table on the page, labels it, and downloads the sentences', async () => {
  const server = await startServe({ KAKARI_STORE: join(scratch, 'store') });
  onTestFinished(() => server.stop());
  const browser = await chromium.launch({ executablePath: findProgram('chromium'), args: FLAGS });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  const expectFits = async () =>
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

  await page.goto(server.url);
  await page.getByRole('navigation').getByRole('link', { name: 'Label' }).click();
  const buffer = Buffer.from('id,body\n1,猫が鳴いた。犬が走った。\n');
  await page.getByLabel('Upload a file').setInputFiles({ name: 'pets.csv', mimeType: 'text/csv', buffer });
  await page.getByText('Stored pets.csv: 2 lines.').waitFor();
  await page.getByLabel('Field of text').fill('body');
  await page.getByLabel('Output format').selectOption('text');
  await expectFits();
  await page.getByRole('button', { name: 'Submit' }).click();

  await page.locator('h1 .completed').waitFor();
  expect(await page.locator('.tiles').textContent()).toContain('Sentences2');
  await page.getByText('pets.csv (2 lines)').waitFor();
  await expectFits();
  const download = page.waitForEvent('download');
  await page.getByRole('link', { name: 'Download' }).click();
  expect(await text(await (await download).createReadStream())).toBe('猫が鳴いた。\n犬が走った。\n');
  expect(faults).toEqual([]);
});
