/*
 * Prints the share of unknown words without the supplement and with it, in all the lines of a text and in every
 * tenth line, which main.ts does not read. Numbers and symbols are not counted as words.
 *
 *   npx tsx scripts/supplement/unknown.ts TEXT.gz...
 */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { loadTokenizer, unpackIpadic } from '../../src/text/load-tokenizer.js';
import type { Tokenizer } from '../../src/text/tokenizer.js';
import { isHeldBack } from './counts.js';
import { tokenizerOf } from './ipadic.js';

function shares(lines: readonly string[], tokenizer: Tokenizer): Record<string, string> {
  const [all, heldBack] = [0, 1].map(() => ({ words: 0, unknown: 0, japanese: 0 }));
  lines.forEach((line, at) => {
    const words = tokenizer.tokenize(line).filter(({ pos, subpos }) => pos !== '記号' && subpos !== '数');
    const unknown = words.filter(({ reading }) => reading === '*');
    for (const tally of isHeldBack(at) ? [all, heldBack] : [all]) {
      tally.words += words.length;
      tally.unknown += unknown.length;
      tally.japanese += unknown.filter(({ surface }) => /[ぁ-ヿｦ-ﾟ\p{sc=Han}]/u.test(surface)).length;
    }
  });
  const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;
  return {
    unknown: percent(all.unknown, all.words),
    'in kana or kanji': percent(all.japanese, all.words),
    'held back': percent(heldBack.unknown, heldBack.words),
    'held back, in kana or kanji': percent(heldBack.japanese, heldBack.words),
  };
}

const [without, supplemented] = [tokenizerOf(await unpackIpadic()), await loadTokenizer()];
for (const file of process.argv.slice(2)) {
  const lines = gunzipSync(readFileSync(file)).toString().split('\n');
  console.log(file);
  console.table({ IPADIC: shares(lines, without), 'with the supplement': shares(lines, supplemented) });
}
