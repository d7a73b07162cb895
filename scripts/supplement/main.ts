/*
 * Writes dictionary/supplement.csv. docs/words.md names the texts.
 *
 *   npx tsx scripts/supplement/main.ts /usr/share/mecab/dic/juman TEXT.gz... [--counts CACHE]
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { toHiragana } from '../../src/text/kana.js';
import { unpackIpadic } from '../../src/text/load-tokenizer.js';
import { hiraganaWords, kanjiWords, katakanaWords, writtenWords, type Choice } from './choose.js';
import { countWords, type Counts } from './counts.js';
import { csvOf, Ipadic, type Row } from './ipadic.js';
import { readJuman } from './juman.js';

const COST_STEP = 1000;

const { values, positionals } = parseArgs({
  options: { counts: { type: 'string' } },
  allowPositionals: true,
});
const [folder, ...texts] = positionals;
if (texts.length === 0) {
  console.error("Give the folder of the JUMAN dictionary's source, and then the gzipped texts.");
  process.exit(2);
}
const inDictionary = (name: string): URL => new URL(`../../dictionary/${name}`, import.meta.url);
const ipadic = new Ipadic(await unpackIpadic());
const juman = readJuman(folder);

function count(): Counts {
  if (values.counts && existsSync(values.counts)) return deserialize(readFileSync(values.counts));
  const nouns = [...ipadic.bySurface.values()].flat().filter(({ tags }) => /^名詞,[^固]/.test(tags));
  const wanted = new Set([...juman.keys(), ...nouns.map(({ reading }) => toHiragana(reading))]);
  const counts = countWords(texts, ipadic.tokenizer(), wanted);
  if (values.counts) writeFileSync(values.counts, serialize(counts));
  return counts;
}

/** `=` before a pattern makes the word another spelling of that one form, with its lemma. */
function rowsOf({ word, reading, like, cost }: Choice): Row[] {
  if (!like.startsWith('=')) return ipadic.forms(word, reading, like, cost);
  return [{ ...ipadic.pattern(like.slice(1)), surface: word, reading, cost }];
}

function lowerCosts(choices: readonly Choice[]): void {
  for (let losing = choices; losing.length > 0;) {
    const tokenizer = ipadic.tokenizer(choices.flatMap(rowsOf));
    const wins = ({ word, like }: Choice): boolean =>
      (ipadic.pattern(like.replace(/^=/, '')).tags.startsWith('名詞')
        ? [`${word}を`, `その${word}の`]
        : [`${word}。`]
      ).every((text) =>
        tokenizer.tokenize(text).some(({ surface, reading }) => surface === word && reading !== '*'),
      );
    losing = losing.filter((choice) => choice.cost - COST_STEP >= choice.leastCost && !wins(choice));
    for (const choice of losing) choice.cost -= COST_STEP;
  }
}

const counts = count();
const written = writtenWords(readFileSync(inDictionary('model-written.csv'), 'utf8'));
const taken = new Set(written.map(({ word }) => word));
const isNew = ({ word, like }: Choice): boolean => {
  const { tags } = ipadic.pattern(like.replace(/^=/, ''));
  return !ipadic.bySurface.get(word)?.some((row) => row.tags === tags);
};
const groups = {
  'model-written': written.filter(isNew),
  katakana: katakanaWords(ipadic, juman, counts).filter(({ word }) => !taken.has(word)),
  'with kanji': kanjiWords(ipadic, juman, counts).filter(({ word }) => !taken.has(word)),
  hiragana: hiraganaWords(ipadic, counts).filter(({ word }) => !taken.has(word)),
};
const choices = Object.values(groups).flat();
lowerCosts(choices);
const rows = choices.sort((a, b) => (a.word < b.word ? -1 : Number(a.word > b.word))).flatMap(rowsOf);
writeFileSync(inDictionary('supplement.csv'), csvOf(rows));
console.log(
  Object.entries(groups)
    .map(([name, { length }]) => `${name}: ${length} words`)
    .join('\n'),
);
console.log(`${rows.length} rows`);
