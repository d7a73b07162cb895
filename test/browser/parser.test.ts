/* kakari-parser, bundled by Vite, in a page and in a web worker. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, preview } from 'vite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { launchChromium, rounded } from '../../bench/support/chromium.js';
import { layOutPackage } from '../../scripts/parser/package.js';
import { compileModel } from '../../src/model/compile.js';
import { encodeModel } from '../../src/model/model.js';
import * as inNode from '../../src/parser.js';
import { trained } from '../export/support.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { blocks } from '../support/pages.js';

const root = scratchFolder();
const TEXT = 'ｶﾞﾗｽの𩸽を🐕が見た。Kakariは2026年に「速い」と言われた。';
const KNP = readFileSync(SAMPLE_DEV, 'utf8');
let browser, server, page;

const serve = (name, content) => writeFileSync(join(root, 'dist', name), content);

beforeAll(async () => {
  await layOutPackage(join(root, 'node_modules/kakari-parser'));
  const [main, worker] = blocks('docs/browser.md', 'js');
  mkdirSync(join(root, 'src'));
  writeFileSync(join(root, 'src/main.js'), main);
  writeFileSync(join(root, 'src/worker.js'), worker);
  writeFileSync(
    join(root, 'src/all.js'),
    "import * as kakari from 'kakari-parser';\nwindow.kakari = kakari;",
  );
  const scripts = ['main', 'all'].map((name) => `<script type="module" src="/src/${name}.js"></script>`);
  writeFileSync(join(root, 'index.html'), `<!doctype html><meta charset="utf-8">${scripts.join('')}`);
  const config = { root, configFile: false, logLevel: 'error', preview: { host: '127.0.0.1', port: 0 } };
  await build(config);
  [server, browser] = await Promise.all([preview(config), launchChromium()]);
  page = await browser.newPage();
  page.setDefaultTimeout(100_000);
  await page.goto(server.resolvedUrls.local[0]);
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

it("runs the manual's example in a web worker", async () => {
  await page.getByText(/猫を → 飼っている/).waitFor();
});

it('exports what it does in Node', async () => {
  expect(await page.evaluate('Object.keys(kakari).sort()')).toEqual(Object.keys(inNode).sort());
});

it('parses raw text in the page, with a user dictionary in Shift_JIS', async () => {
  const trees = await page.evaluate(async (text) => (await window.kakari.loadParser()).parse(text), TEXT);
  expect(trees.map(rounded)).toEqual((await inNode.loadParser()).parse(TEXT).map(rounded));
  // 犬猫鳥,名詞,イヌネコトリ
  serve('words.csv', Buffer.from('8ca2944c92b92c96bc8e8c2c8343836b836c83528367838a0a', 'hex'));
  const [{ bunsetsu }] = await page.evaluate(async () =>
    (await window.kakari.loadParser(undefined, { userDictionary: 'words.csv' })).parse('犬猫鳥がいる'),
  );
  expect(bunsetsu[0].morphemes[0]).toMatchObject({ surface: '犬猫鳥', reading: 'イヌネコトリ' });
});

it.each([
  ['kernel', {}],
  ['expanded', { degree: 2, compile: true }],
  ['gated', { compile: true }],
  ['network', { learner: 'network' }],
  ['weights', { algorithm: 'mst' }],
])('runs a %s machine', async (kind, { compile, ...options }) => {
  const exact = await trained({ size: 20, ...options });
  const model = compile ? await compileModel(exact, { threads: 1 }) : exact;
  expect(Object.values(model.classifiers).map(({ machine }) => machine.kind)).toContain(kind);
  serve(`${kind}.kakari`, encodeModel(model));
  const trees = await page.evaluate(
    async ([url, text]) => (await window.kakari.loadParser(url)).parseAnnotated(text),
    [`${kind}.kakari`, KNP],
  );
  expect(trees.map(rounded)).toEqual(
    (await (await inNode.loadParser(model)).parseAnnotated(KNP)).map(rounded),
  );
});

it('opens a model from its bytes, and names what it cannot open', async () => {
  const bytes = encodeModel(await trained({ size: 5, chunker: false }));
  serve('whole.kakari', bytes);
  serve('altered.kakari', bytes.with(100, bytes[100] ^ 1));
  const outcomes = await page.evaluate(async () => {
    const blob = await (await fetch('whole.kakari')).blob();
    const sources = [blob, await blob.arrayBuffer(), blob.slice(0, 999), 'altered.kakari', 'absent'];
    const opened = await Promise.allSettled(sources.map((source) => window.kakari.loadParser(source)));
    return opened.map(({ value, reason }) => value?.model.tagSet ?? reason.message);
  });
  expect(outcomes).toEqual([
    'juman',
    'juman',
    expect.stringMatching(/truncated/),
    expect.stringMatching(/^altered.kakari: .*checksum/),
    expect.stringMatching(/^absent: could not be downloaded/),
  ]);
});
