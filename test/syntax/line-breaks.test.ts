import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lineBreaksOf, loadParser } from '../../src/parser.js';
import { kakari } from '../support/cli.js';
import { written } from '../support/formats.js';
import { treeOf, withMarkup } from './support.js';

/** Bunsetsu of one noun each, cut wherever the test likes. */
const cutAs = (texts) => ({
  tagSet: 'ipadic',
  morphemes: texts.map((surface) => ({
    surface,
    lemma: surface,
    pos: '名詞',
    subpos: '一般',
    conjugationForm: '*',
  })),
  bunsetsu: texts.map((_, start) => ({
    start,
    end: start + 1,
    head: start + 1 < texts.length ? start + 1 : -1,
    type: 'D',
  })),
});
const separated = (sentence, separator) => written('bunsetsu', [sentence], { separator }).slice(0, -1);

it.each([
  ['雨が1 降り、また3 風も3 吹く。', '雨が|降り、|また風も|吹く。'],
  ['雨が1 降り、そして、2 やむ。', '雨が|降り、|そして、やむ。'],
  ['しかし、2 雨が2 降る。', 'しかし、雨が|降る。'],
  ['犬または1P 猫を2 飼う。', '犬または|猫を|飼う。'],
  ['犬、または1P 猫を2 飼う。', '犬、|または猫を|飼う。'],
])('breaks %s as %s', (tree, expected) => expect(separated(treeOf(tree))).toBe(expected));

it.each([
  ['彼は「/行く/」と/言う', '彼は|「行く」と|言う'],
  ['彼は"/行く/"と/言う', '彼は|"行く"と|言う'],
  ['犬と/ 猫と（ /鳥', '犬と |猫と|（ 鳥'],
  ['すご/ーい/、ち/ょっと', 'すごーい、ちょっと'],
  ['👨\u200d/👩と/🇯/🇵と/か/\u3099', '👨\u200d👩と|🇯🇵と|か\u3099'],
  ['詳細は/https:/example.org?a=/1を/見る', '詳細は|https://example.org?a=1を|見る'],
  ['あの/｜赤い/花《はな》を/摘む', 'あの|｜赤い花《はな》を|摘む'],
  ['あの/<ruby>赤い/花<rt>はな</rt></ruby>を/摘む', 'あの|<ruby>赤い花<rt>はな</rt></ruby>を|摘む'],
  ['Type/Script\u00a0/五を/使う', 'TypeScript\u00a0五を|使う'],
])('moves or drops the cuts of %s', (cuts, expected) => {
  expect(separated(cutAs(cuts.split(/(?<!<)\//).map((text) => text.replace('https:', 'https://'))))).toBe(
    expected,
  );
});

it('counts hidden characters in its offsets', () => {
  expect(lineBreaksOf(withMarkup(treeOf('雨が1 降り、また2 やむ。'), '降り', '降《ふ》り'))).toEqual([2, 8]);
});

it('never breaks at an end, beside a mark or inside a grapheme, wherever bunsetsu are cut', () => {
  const unit = fc.constantFrom(...'猫がa「」（）、。！ーっ 𠮷', '👍🏽', '🇯🇵', 'か\u3099', '葛\u{e0100}');
  const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 30 }), (text) => {
    const breaks = lineBreaksOf(cutAs([...text]));
    const starts = [...new Intl.Segmenter().segment(text)].map(({ index }) => index);
    expect(breaks).toEqual(starts.filter((at) => at > 0 && breaks.includes(at)));
    for (const at of breaks) {
      expect(text.slice(at)).not.toMatch(/^[」）、。！ーっ ]/);
      expect(text.slice(0, at)).not.toMatch(/[「（] *$/);
    }
    for (const { index } of text.matchAll(/(?<=が)猫/g)) expect(breaks).toContain(index);
  });
  fc.assert(property, { seed: 26, numRuns: 300 });
});

it("keeps a clause's conjunction with it in the starter model's trees", async () => {
  const parser = await loadParser();
  const parts = [
    ['雨が降り、', '彼は医者で、', '店は安いが、', ''],
    ['また', 'そして', 'しかも', 'あるいは', 'しかし', 'つまり'],
    ['', '、'],
    ['風も吹く。', '「客」が来た。'],
  ];
  const property = fc.property(fc.tuple(...parts.map((each) => fc.constantFrom(...each))), (chosen) => {
    const breaks = lineBreaksOf(parser.parse(chosen.join(''))[0]);
    expect(breaks).not.toContain(chosen.slice(0, 3).join('').length);
    if (chosen[0]) expect(breaks).toContain(chosen[0].length);
  });
  fc.assert(property, { seed: 26, numRuns: 100 });
});

it('escapes a separator in the text, so that the pieces can be had back', () => {
  expect(separated(cutAs(['a|bを', 'C:\\dの\\', '猫']))).toBe('a\\|bを|C:\\dの\\\\|猫');
  expect(separated(cutAs(['a bを', '見る']), ' ')).toBe('a bを 見る');
  const piece = fc.string({ unit: fc.constantFrom(...'猫|\\'), minLength: 1, maxLength: 5 });
  const property = fc.property(fc.array(piece, { minLength: 1, maxLength: 5 }), (pieces) => {
    const read = separated(cutAs(pieces)).replace(
      /(\\*)\|/g,
      (_, { length }) => '\\'.repeat(length >> 1) + (length % 2 ? '|' : '\n'),
    );
    expect(read.split('\n')).toEqual(pieces);
  });
  fc.assert(property, { seed: 26, numRuns: 200 });
});

it('puts a wrapped paragraph on one line', () => {
  expect(separated(cutAs(['New\nYorkの\r\n', '朝\n']))).toBe('New Yorkの|朝');
});

it.each(['', '\\', '-'.repeat(101)])('refuses the separator %j', (separator) => {
  expect(() => separated(cutAs(['猫']), separator)).toThrow(/the separator/);
});

it('takes its separator from the command line', () => {
  const { stdout } = kakari(['parse', '--separator', '\\u200b'], { input: '猫が走る。\n\n犬も走る。\n' });
  expect(stdout).toBe('猫が\u200b走る。\n\n犬も\u200b走る。\n');
});
