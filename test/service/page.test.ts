import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { findProgram } from '../../bench/support/peers.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { startRedis, startServe } from '../support/service.js';

const scratch = scratchFolder();
const TOKEN = 'a-token-for-this-test';
const MARKUP = '<script>window.ran = true</script><img src=x onerror="window.ran = true">';
const FLAGS =
  '--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync';
let browser, redis, server, page;
const faults = [];

beforeAll(async () => {
  redis = await startRedis(join(scratch, 'redis'));
  [browser, server] = await Promise.all([
    chromium.launch({ executablePath: findProgram('chromium'), args: FLAGS.split(' ') }),
    startServe(
      { KAKARI_STORE: join(scratch, 'store'), KAKARI_REDIS_URL: redis.url, KAKARI_TOKEN: TOKEN },
      '--worker',
    ),
  ]);
  page = await (await browser.newContext({ viewport: { width: 1200, height: 800 } })).newPage();
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'response',
    (response) =>
      response.url().startsWith('http') &&
      !response.url().startsWith(server.url) &&
      faults.push(response.url()),
  );
  await page.goto(server.url);
  await page.getByLabel('Token').fill(TOKEN);
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.getByText('There are no runs yet').waitFor();
});

afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  await redis?.stop();
});

const go = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
const section = (title) => page.locator('section', { has: page.getByRole('heading', { name: title }) });

async function expectFitsAPhone() {
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  await page.setViewportSize({ width: 1200, height: 800 });
}

it('submits a cross-validation, watches it end, opens its model and parses a sentence', async () => {
  await go('New run');
  await page.getByLabel('Cross-validation').check();
  await page.getByLabel('Run name').fill(MARKUP);
  await page.getByLabel('Publish the model as').fill('news');
  await page.getByLabel('Retokenize').check();
  await page.getByLabel('Upload a treebank').setInputFiles(SAMPLE_TRAIN);
  await page.getByText('Stored train.knp: 113 sentences').waitFor();
  await page.getByRole('textbox', { name: 'Folds' }).fill('1');
  await page.getByRole('button', { name: 'Submit' }).click();
  await page.getByText('Folds cannot be 1. Give at least 2.').waitFor();
  await expectFitsAPhone();
  await page.getByRole('textbox', { name: 'Folds' }).fill('3');
  await page.getByRole('button', { name: 'Submit' }).click();

  await page.locator('h1 .completed').waitFor();
  expect(await page.locator('h1').textContent()).toBe(`${MARKUP} completed`);
  const run = await page.evaluate(
    "fetch('api/runs/' + location.hash.split('/')[2]).then((reply) => reply.json())",
  );
  expect(await section('Folds').locator('tr.strong').textContent()).toContain(run.accuracy.toFixed(2));
  expect(await section('Objective by epoch').locator('polyline').count()).toBe(4);
  expect(await section('Held-out accuracy by epoch').locator('polyline').count()).toBe(3);
  await expectFitsAPhone();

  kakari(['submit', 'corpus', SAMPLE_DEV, '--name', 'unseen', '--store', join(scratch, 'store')]);
  await go('Runs');
  await page.getByRole('link', { name: MARKUP }).waitFor();
  await page.getByRole('link', { name: 'news@1' }).click();
  const sentence = `猫が${MARKUP}を読んだ。`;
  await page.getByLabel('Text').fill(sentence);
  await page.getByRole('button', { name: 'Parse' }).click();
  const tree = page.getByAltText(`The tree of ${sentence}`);
  expect(await tree.evaluate((image) => image.decode().then(() => image.naturalWidth))).toBeGreaterThan(100);
  expect(decodeURIComponent(await tree.getAttribute('src'))).toMatch(/>[01]\.\d\d</);
  expect((await page.locator('.tree td:first-child').allTextContents()).join('')).toBe(sentence);
  await expectFitsAPhone();
  expect(
    await page.evaluate('window.ran ?? document.querySelectorAll("main script, img[onerror]").length'),
  ).toBe(0);

  await page.getByLabel('Treebank').selectOption({ label: 'unseen' });
  await page.getByRole('button', { name: 'Score' }).click();
  await page.getByText(/95% interval .* on \d+ sentences/).waitFor();
  const [gold, parsed] = [/^Gold tree of/, /^Parsed tree of/].map((alt) => page.getByAltText(alt).first());
  expect(await gold.getAttribute('src')).not.toBe(await parsed.getAttribute('src'));
  expect(decodeURIComponent(await parsed.getAttribute('src'))).toContain('stroke-width="2.5"');
  await expectFitsAPhone();

  await go('Workers');
  await page.getByRole('cell', { name: /^simd/ }).waitFor();
  await go('Queue');
  await page.getByText('gpu-jobs').first().waitFor();
  expect(faults).toEqual([]);
});

it("cannot be driven by another site's page, even in a browser that is signed in", async () => {
  const other = createServer((_, response) => response.end('<p>Another site</p>')).listen(0, '127.0.0.1');
  await once(other, 'listening');
  onTestFinished(() => void other.close().closeAllConnections());
  const tab = await page.context().newPage();
  await tab.goto(`http://127.0.0.1:${other.address().port}`);
  const target = `${server.url}/api/runs/cv-0123456789/cancel`;
  const answered = tab.waitForResponse(target);
  await tab.evaluate(
    `document.body.appendChild(Object.assign(document.createElement('form'), { method: 'post', action: '${target}' })).submit()`,
  );
  expect((await answered).status()).toBe(403);
});
