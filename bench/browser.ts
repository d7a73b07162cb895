/* The demo in Chromium against the library in Node: `npm run demo && npx tsx bench/browser.ts TREEBANK...`. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { packageFile } from '../src/base/files.js';
import { loadParser } from '../src/parser.js';
import { textOf } from '../src/sentence/sentence.js';
import { readCorpus } from '../src/treebank/read-corpus.js';
import { launchChromium, parseInDemo, rounded } from './chromium.js';

const SENTENCES = 500;
const RUNS = 3;
const DEMO = packageFile('build/demo.html');

const megabytes = ({ length }: Uint8Array): string => `${(length / 1e6).toFixed(1)} MB`;

/** The median, in seconds. */
async function timed(task: () => unknown): Promise<number> {
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await task();
    times.push((performance.now() - start) / 1000);
  }
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

const html = readFileSync(DEMO);
console.log(`download: ${megabytes(html)}, or ${megabytes(gzipSync(html))} from a host that compresses`);

const browser = await launchChromium();
let page = await browser.newPage();
const inBrowser = await timed(async () => {
  await page.close();
  page = await browser.newPage();
  await page.goto(pathToFileURL(DEMO).href);
  await page.locator('figure svg').waitFor();
});
const inNode = await timed(() =>
  execFileSync(process.execPath, [packageFile('dist/src/cli/main.js'), 'parse'], { input: '犬が走る。' }),
);
console.log(
  `first tree: ${inBrowser.toFixed(2)} s, ${(inBrowser / inNode).toFixed(1)} times the ${inNode.toFixed(2)} s of kakari parse`,
);

const { sentences } = await readCorpus(
  process.argv.length > 2 ? process.argv.slice(2) : [packageFile('samples')],
);
const text = sentences
  .slice(0, SENTENCES)
  .map((sentence) => textOf(sentence))
  .join('\n');
const ours = (await loadParser()).parse(text);
const theirs = await parseInDemo(page, text, ours.length);
const same = ours.filter((sentence, at) => rounded(sentence) === rounded(theirs[at])).length;
console.log(`the same trees and confidences as Node: ${same} of ${ours.length}`);
await browser.close();
if (same < ours.length) process.exitCode = 1;
