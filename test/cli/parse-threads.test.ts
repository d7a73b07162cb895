import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LARGE_BYTES } from '../../src/cli/parse/large-input.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder, startKakari } from '../support/cli.js';
import { until } from '../support/service.js';

const folder = scratchFolder();
const model = join(folder, 'model');
kakari([
  'train',
  SAMPLE_TRAIN,
  '-o',
  model,
  '--features',
  'lean',
  '--learner',
  'network',
  '--engine',
  'simd',
]);
// Without ids, so that the writer numbers the sentences.
const treebank = readFileSync(SAMPLE_DEV, 'utf8').replace(/^#.*\n/gm, '');

function onOneAndTwo(content, ...options) {
  const file = join(folder, 'input');
  writeFileSync(file, content);
  const [one, two] = ['1', '2'].map((threads) => kakari(['parse', file, '--threads', threads, ...options]));
  expect([two.status, two.stderr]).toEqual([one.status, one.stderr]);
  expect(two.stdout === one.stdout).toBe(true);
  return two;
}

it('writes what one thread writes, numbers included', () => {
  const { status, stdout } = onOneAndTwo(treebank.repeat(500), '-m', model, '--output', 'knp');
  const count = 500 * treebank.match(/^EOS$/gm).length;
  expect([status, stdout.match(/^# S-ID:\d+/gm).at(-1)]).toEqual([0, `# S-ID:${count}`]);
});

it('shares many small files among the threads', () => {
  const files = Array.from({ length: 12 }, (_, at) => join(folder, `small${at}`));
  for (const file of files) writeFileSync(file, treebank);
  const [one, two] = ['1', '2'].map((threads) =>
    kakari(['parse', ...files, '-m', model, '--threads', threads], {
      env: { ...process.env, NODE_DEBUG: 'worker' },
    }),
  );
  expect(Buffer.byteLength(treebank)).toBeLessThan(LARGE_BYTES);
  expect([one, two].map(({ stderr }) => stderr.includes('thread-main'))).toEqual([false, true]);
  expect(two.stdout === one.stdout).toBe(true);
});

it.each([
  ['a bad sentence', Buffer.from('* 1D\nnonsense\nEOS\n'), 2],
  ['bad bytes', Buffer.of(0xff, 0x0a), 1],
])('stops at %s in a later part, with its line and all that came before', (_, fault, line) => {
  const before = treebank.repeat(60);
  const content = Buffer.concat([Buffer.from(before), fault, Buffer.from(before)]);
  const { status, stdout, stderr } = onOneAndTwo(content, '-m', model, '--output', 'cabocha');
  expect([status, stdout.match(/^EOS$/gm).length]).toEqual([1, before.match(/^EOS$/gm).length]);
  expect(stderr).toContain(`input:${before.split('\n').length - 1 + line}:`);
});

it('shares a pipe among the threads, and still answers each part that is followed by a pause', async () => {
  const options = ['parse', '-m', model, '--output', 'knp', '--threads'];
  const pieces = [treebank, treebank.repeat(200), treebank, treebank.repeat(40)];
  const { child, output, ended } = startKakari([...options, '2']);
  const sentencesIn = (text) => text.split('EOS\n').length - 1;
  let sent = 0;
  for (const piece of pieces) {
    child.stdin.write(piece);
    sent += sentencesIn(piece);
    await until(() => sentencesIn(output.stdout) === sent);
  }
  child.stdin.end();
  expect(await ended).toBe(0);
  expect(output.stdout === kakari([...options, '1'], { input: pieces.join('') }).stdout).toBe(true);
});
