/* Writes the demo as one HTML file, from a finished build. A page opened from disk cannot fetch another file. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../set-up.js';
import { bundle, licenceOf } from './bundle.js';
import { dictionaryFiles } from './package.js';

/** @type {(path: string) => string} */
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/**
 * @param {string} attributes
 * @param {string} content
 * @returns {string}
 */
function script(attributes, content) {
  if (/<\/script|<!--/i.test(content)) throw new Error(`<script ${attributes}> would end early`);
  return `<script ${attributes}>${content}</script>\n`;
}

/**
 * @param {string} path
 * @returns {Promise<void>}
 */
export async function writeDemo(path) {
  const worker = await bundle('browser/demo/worker.js', 'iife');
  const page = await bundle('browser/demo/page.js', 'esm');
  /** @type {Map<string, Buffer>} */
  const files = new Map([['starter.kakari', gzipSync(readFileSync(join(ROOT, 'models/starter.kakari')))]]);
  for (const [name, file] of await dictionaryFiles()) files.set(name, readFileSync(file));
  const scripts = [
    ...[...files].map(([name, bytes]) =>
      script(`type="text/plain" data-file="${name}"`, bytes.toString('base64')),
    ),
    // The readers' code holds HTML's marks, which a script element cannot.
    script('type="text/plain" id="worker"', JSON.stringify(worker.code).replaceAll('<', '\\u003c')),
    script('type="module"', page.code),
  ];
  const notices = [read('LICENSE'), read('NOTICE.md'), ...worker.licences, licenceOf('@patdx/kuromoji')];
  const html = read('src/browser/demo/index.html')
    .replace('<!-- notices -->', () => notices.join('\n\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;'))
    .replace('<!-- scripts -->', () => scripts.join(''));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, html);
}
