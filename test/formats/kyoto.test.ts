import { expect, it } from 'vitest';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { textOf } from '../../src/sentence/sentence.js';
import { decodeCorpus, encodeCorpus } from '../../src/treebank/corpus-codec.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { needCorpus } from '../support/corpora.js';
import { fileSaver, linksOf, surfacesOf, written } from '../support/formats.js';

const save = fileSaver();
const PUBLISHED = `# S-ID:950101999-001 KNP:96/10/27
* 0 2D
+ 0 2D
0-1 ねこ * 名詞 6 普通名詞 1 * 0 * 0
1-1 が 助詞 9 格助詞 1 * 0 * 0 
* 1 2D
+ 1 2D
2-2 かえり * 名詞 6 普通名詞 1 * 0 * 0 "品詞変更:帰り-かえり-帰る-動詞-*-子音動詞ラ行-基本連用形"
4-1 に * 助詞 9 格助詞 1 * 0 * 0
* 2 -1D
+ 2 -1D
5-3 ないた 鳴く 動詞 2 * 0 子音動詞カ行 2 タ形 10
EOS
`;

it('takes the reading for the word, and says so once', async () => {
  const path = save(PUBLISHED.repeat(2), '950101.num');
  const { sentences, warnings } = await readCorpus([path, path]);
  expect(linksOf(sentences[0])).toEqual(['ねこが2D', 'かえりに2D', 'ないた-1D']);
  expect(sentences[0].morphemes.map(({ lemma }) => lemma)).toEqual(['ねこ', 'が', 'かえり', 'に', '鳴く']);
  expect(sentences[0]).toMatchObject({
    id: '950101999-001',
    document: '950101999',
    file: path,
    tagSet: 'juman',
  });
  expect(warnings).toEqual([expect.stringContaining('each reading stands for its word')]);
  const [again] = await sentencesOf(written('knp', sentences));
  expect(again.morphemes).toEqual(sentences[0].morphemes);
});

it('knows which sentences lack surfaces after a stay in the store', async () => {
  const spelt = save('* -1D\n猫 ねこ 猫 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS\n');
  const { sentences } = decodeCorpus(encodeCorpus(await readCorpus([spelt, save(PUBLISHED)])));
  expect(sentences.map(({ lacksSurfaces }) => lacksSurfaces)).toEqual([undefined, true]);
});

it('reads lines without numbers, and a first line without a lemma', async () => {
  const [old] = await sentencesOf(
    '* 0 -1D\n0-1 ねこ * 名詞 普通名詞 * *\n1-1 だ だ 判定詞 * 判定詞 基本形\nEOS\n',
  );
  expect(surfacesOf(old)).toEqual(['ねこ', 'だ']);
  const [bare] = await sentencesOf('0-1 ねこ 名詞 6 普通名詞 1 * 0 * 0 \nEOS\n');
  expect(surfacesOf(bare)).toEqual(['ねこ']);
});

it('keeps a word that only looks like an offset', async () => {
  const [score] = await sentencesOf('* -1D\n0-2 ぜろたいに 0-2 名詞 6 数詞 7 * 0 * 0 NIL\nEOS\n');
  expect(surfacesOf(score)).toEqual(['0-2']);
});

it("reads September's editorials", async (test) => {
  const { sentences, skipped } = await readCorpus([needCorpus(test, 'kyoto-dev.num')]);
  expect([sentences.length, skipped.length]).toEqual([1625, 0]);
  expect(sentences.filter((sentence) => /\d-\d/.test(textOf(sentence)))).toEqual([]);
});
