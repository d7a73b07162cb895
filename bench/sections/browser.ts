/* The demo in Chromium against the library in Node. */
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { writeDemo } from '../../scripts/parser/demo.js';
import { KakariError } from '../../src/base/errors.js';
import { loadParser } from '../../src/parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { leftOut, type Bench, type Table } from '../support/bench.js';
import { launchChromium, parseInDemo, rounded } from '../support/chromium.js';
import { kakari, measure, quickest, timed } from '../support/measure.js';
import { findProgram } from '../support/peers.js';

const SENTENCES = 500;

export async function browser(bench: Bench): Promise<Table[]> {
  if (!findProgram('chromium')) return leftOut('the browser: chromium is not on PATH');
  const demo = `${bench.folder}/demo.html`;
  await writeDemo(demo);
  const html = readFileSync(demo);
  const input = bench.save('sentence.txt', '犬が走る。');
  const { sentences } = await bench.corpus(bench.dev);
  const text = sentences
    .slice(0, SENTENCES)
    .map((sentence) => textOf(sentence))
    .join('\n');
  const ours = (await loadParser()).parse(text);

  const chromium = await launchChromium();
  try {
    let page = await chromium.newPage();
    const firstTree = async (): Promise<void> => {
      await page.close();
      page = await chromium.newPage();
      await page.goto(pathToFileURL(demo).href);
      await page.locator('figure svg').waitFor();
    };
    const cases = [() => timed(firstTree), () => measure(kakari('parse'), input)];
    const [inBrowser, inNode] = await quickest(bench.rounds, cases, (run) => run());
    const theirs = await parseInDemo(page, text, ours.length);
    if (ours.some((sentence, at) => rounded(sentence) !== rounded(theirs[at])))
      throw new KakariError('the browser gave other trees or confidences than Node');
    const rows = [
      ['MB', 'MB gzipped', 'seconds to the first tree', 'times kakari parse'],
      [
        html.length / 1e6,
        gzipSync(html).length / 1e6,
        inBrowser.seconds,
        inBrowser.seconds / inNode.seconds,
      ].map((figure) => figure.toFixed(2)),
    ];
    return [{ title: `The demo, whose ${ours.length} trees equal those from Node`, rows }];
  } finally {
    await chromium.close();
  }
}
