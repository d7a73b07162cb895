import { describe, expect, it } from 'vitest';
import { layoutOf } from '../../src/cli/cabocha/layouts.js';
import { toJson } from '../../src/formats/json/writer.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { loadParser, predicatesOf } from '../../src/parser.js';
import { linksOf, written } from '../support/formats.js';
import { tagged, treeOf } from './support.js';

const rowsOf = (sentence) =>
  written('conllu', [sentence])
    .match(/^\d+\t.*/gm)
    .map((line) => line.split('\t'));

const CONJUNCTIONS =
  'また または 又は および 及び かつ あるいは そして つまり もしくは ならびに すなわち それから しかも さらに ひいては';
const CASES = [
  ...CONJUNCTIONS.split(' ').flatMap((word) =>
    [`犬${word}1P 猫`, `犬、${word}1P 猫`, `犬、${word}、1P 猫`, `走り、${word}1 跳ぶ`].map((tree) => [
      tree,
      treeOf(tree),
    ]),
  ),
  ...[
    ['juman', '犬,名詞-普通名詞 または,助詞-接続助詞 1 | 猫,名詞-普通名詞'],
    ['juman', '犬,名詞-普通名詞 、,特殊-読点 そして,接続詞 1 | 猫,名詞-普通名詞'],
    ['juman', '走り,動詞,走る,基本連用形 、,特殊-読点 また,副詞 1 | 跳ぶ,動詞'],
    ['unidic', '犬,名詞-普通名詞-一般 及び,接続詞 1 | 猫,名詞-普通名詞-一般'],
    ['unidic', '犬,名詞-普通名詞-一般 また,接続詞 は,助詞-係助詞 1 | 猫,名詞-普通名詞-一般'],
    [
      'unidic',
      '犬,名詞-普通名詞-一般 、,補助記号-読点 それ,代名詞 から,助詞-格助詞 1 | 猫,名詞-普通名詞-一般',
    ],
  ].map(([tagSet, words]) => [`${tagSet} ${words}`, tagged(tagSet, words)]),
];

describe('a conjunction that ends a bunsetsu', () => {
  it.each(CASES)('is not its head word in %s', (_, sentence) => {
    expect(toJson(sentence).bunsetsu[0].headWord).toBe(0);
    expect(JSON.parse(written('json', [sentence]))).toEqual(toJson(sentence));
    for (const lattice of [written('cabocha', [sentence]), layoutOf(1, 4)(sentence)])
      expect(lattice).toMatch(/^\* 0 1[DP] 0\//);
    for (const xml of [written('cabocha-xml', [sentence]), layoutOf(3, 4)(sentence)])
      expect(/ head="(\d+)"/.exec(xml)[1]).toBe('0');
    expect(layoutOf(4, 4)(sentence).split('\n')[0]).toContain('|head=1');
    const rows = rowsOf(sentence);
    const last = String(rows.length);
    expect(rows[0][6]).toBe(last);
    expect(rows.filter((row) => row[7] === 'cc').map((row) => [row[3], row[6]])).toEqual([['CCONJ', last]]);
  });

  it('takes its comma along in CoNLL-U, which reads back as the same tree', async () => {
    const sentence = treeOf('雨が1 降り、また、3P 風も3 吹く');
    expect(
      rowsOf(sentence)
        .map((row) => row[1] + row[6] + row[7])
        .join(' '),
    ).toBe('雨3nsubj が1case 降り9advcl 、3punct また9cc 、5punct 風9nsubj も7case 吹く0root');
    expect((await sentencesOf(written('conllu', [sentence]))).map(linksOf)).toEqual([linksOf(sentence)]);
  });

  it('hangs on its own bunsetsu at the end of a sentence', () => {
    expect(rowsOf(treeOf('走り、そして')).map((row) => row[6] + row[7])).toEqual(['0root', '1punct', '1cc']);
  });

  it('leaves the features of the stand-in as CaboCha makes them', () => {
    expect(layoutOf(1, 3)(treeOf('犬または1 猫'))).toMatch(/^\* 0 1D 0\/0 .*FHS:または/);
  });

  it('loses no predicate in raw text', async () => {
    const [rain, pets] = (await loadParser()).parse('雨が降り、また風も吹く。犬または猫を飼う。');
    const headWords = ({ bunsetsu }) =>
      bunsetsu.map(({ morphemes, headWord }) => morphemes[headWord].surface);
    expect([rain, pets].map(headWords)).toEqual([
      ['雨', '降り', '風', '吹く'],
      ['犬', '猫', '飼う'],
    ]);
    expect(predicatesOf(rain).map(({ lemma }) => lemma)).toEqual(['降る', '吹く']);
  });
});

it('keeps a conjunction as the head word of a bunsetsu of its own', () => {
  const sentence = treeOf('「しかし、1 行く」');
  expect(toJson(sentence).bunsetsu[0].headWord).toBe(1);
  expect(rowsOf(sentence)[1][7]).toBe('cc');
});
