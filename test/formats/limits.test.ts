import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { LIMITS } from '../../src/sentence/limits.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { startKakari } from '../support/cli.js';
import { fileSaver, knpWithHeads, written } from '../support/formats.js';

const save = fileSaver();
const WORD = 'a\t名詞,数\n';
const CONVERT = ['corpus', 'convert', '--to', 'mecab', '-'];
const capped = (megabytes) => ({
  env: { ...process.env, NODE_OPTIONS: `--max-old-space-size=${megabytes}` },
});

/** Writes `unit` to a command's input over and over, until the command ends or `times` is reached. */
function feed({ child }, unit, times = Infinity) {
  const chunk = Buffer.from(unit);
  function more() {
    while (times-- > 0) if (!child.stdin.write(chunk)) return;
    child.stdin.end();
  }
  child.stdin.on('drain', more).on('error', () => undefined);
  more();
}

it.concurrent.for([
  ['line', 'あ'.repeat(10_000), ':1: the line is past the limit of 4,000,000 bytes'],
  ['sentence of text', `${'あ'.repeat(20_001)}\n`, ':1: the sentence is past the limit of 20,000 characters'],
  ['run of morphemes', WORD.repeat(1000), ':20001: the sentence is past the limit of 20,000 morphemes'],
  [
    'run of bunsetsu',
    knpWithHeads(1).replace('EOS\n', ''),
    ':2001: the sentence is past the limit of 1,000 bunsetsu',
  ],
  ['run of comments', WORD + '#\n'.repeat(1000), ':100001: the sentence is past the limit of 100,000 lines'],
])('refuses too long a %s in endless input, in a 32 MB heap', async ([, unit, message]) => {
  const run = startKakari(CONVERT, capped(32));
  feed(run, unit);
  expect(await run.ended).toBe(1);
  expect(run.output.stderr).toContain(`<stdin>${message}`);
});

it.concurrent.for([
  ['1,000,000 sentences', `* 0 -1D\n${WORD}EOS\n`.repeat(10_000)],
  ['20,000,000 morphemes', `* 0 -1D\n${WORD.repeat(10_000)}EOS\n`],
])('refuses an endless corpus at %s, in a 512 MB heap', async ([limit, unit]) => {
  const run = startKakari(['corpus', 'stats', '-'], capped(512));
  feed(run, unit);
  expect(await run.ended).toBe(1);
  expect(run.output.stderr).toContain(`the corpus is past the limit of ${limit}`);
});

it.concurrent('streams a million sentences through a 32 MB heap', async () => {
  const run = startKakari(CONVERT, capped(32));
  feed(run, `${WORD}EOS\n`.repeat(10_000), 100);
  expect(await run.ended).toBe(0);
  expect(run.output.stdout.length).toBe(`${WORD}EOS\n`.length * 1_000_000);
});

it.concurrent('ends quietly when its reader goes away', async () => {
  const run = startKakari(CONVERT);
  run.child.stdout.once('data', () => run.child.stdout.destroy());
  feed(run, `${WORD}EOS\n`.repeat(1000));
  expect([await run.ended, run.output.stderr]).toEqual([0, '']);
});

it.concurrent.for([
  ['text', '犬\n'],
  ['CoNLL-U', '1\t犬\t犬\tNOUN\t名詞-一般\t_\t0\troot\t_\t_\n\n'],
])('answers one sentence of %s while the input stays open', async ([, input]) => {
  const { child, output, ended } = startKakari(CONVERT);
  child.stdin.write(input);
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toMatch(/^犬\t名詞,一般.*\nEOS\n$/);
  child.stdin.end();
  expect(await ended).toBe(0);
});

it('accepts a sentence at the limits', async () => {
  const heads = Array.from({ length: LIMITS.bunsetsu - 1 }, (_, index) => index + 1);
  const { sentences } = await readCorpus([save(gzipSync(knpWithHeads(...heads, -1)))]);
  expect(sentences[0].bunsetsu).toHaveLength(LIMITS.bunsetsu);
  expect(await sentencesOf('あ'.repeat(LIMITS.sentenceCharacters))).toHaveLength(1);
});

it('refuses to draw too many sentences', async () => {
  const sentences = await sentencesOf(knpWithHeads(-1).repeat(LIMITS.svgSentences + 1));
  expect(() => written('svg', sentences)).toThrow(/drawing is past the limit of 10,000 sentences/);
});
