/* The fixtures are what MeCab 0.996, fugashi with unidic-lite, and SudachiPy print for `input.txt`. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { textOf } from '../../src/sentence/sentence.js';
import { kakari, SAMPLE_DEV } from '../support/cli.js';
import { fileSaver, formatOf, linksOf, readAll, written } from '../support/formats.js';

const save = fileSaver();
const pathOf = (name) => packageFile(`test/fixtures/taggers/${name}.txt`);
const fixture = (name) => readFileSync(pathOf(name), 'utf8');
const INPUT = fixture('input').trim().split('\n');

const LAYOUTS = [
  ['mecab-ipadic', 'mecab', 'ipadic', 'ハシッ', '連用タ接続'],
  ['mecab-chasen', 'chasen', 'ipadic', 'ハシッ', '連用タ接続'],
  ['mecab-chasen2', 'chasen', 'ipadic', 'ハシッ', '連用タ接続'],
  ['mecab-juman', 'mecab', 'juman', 'はしった', 'タ形'],
  ['mecab-unidic', 'mecab', 'unidic', 'ハシル', '連用形-促音便'],
  ['mecab-unidic-csv', 'mecab', 'unidic', 'ハシル', '連用形-促音便'],
  ['sudachi', 'sudachi', 'unidic', '*', '連用形-促音便'],
  ['sudachi-all', 'sudachi', 'unidic', 'ハシッ', '連用形-促音便'],
];

it.for(LAYOUTS)('reads %s', async ([name, format, tagSet, reading, conjugationForm]) => {
  const sentences = await readAll(pathOf(name));
  expect(formatOf(fixture(name))).toBe(format);
  expect(sentences.map((each) => [each.tagSet, textOf(each)])).toEqual(INPUT.map((text) => [tagSet, text]));
  expect(sentences[0].morphemes[4]).toMatchObject({ pos: '動詞', lemma: '走る', reading, conjugationForm });
  const tags = (all) => all.map(({ morphemes }) => morphemes.map(({ feature, ...rest }) => rest));
  // Editors drop the tabs at the end of a line.
  expect(tags(await sentencesOf(fixture(name).replace(/\t+$/gm, '')))).toEqual(tags(sentences));
  expect(tags(await sentencesOf(written('mecab', sentences)))).toEqual(tags(sentences));
});

it('does not take a named entity for a lemma', async () => {
  const [{ morphemes }] = await sentencesOf('Kakari\t名詞,普通名詞,一般,*,*,*\tB-PERSON\nEOS\n');
  expect(morphemes[0].lemma).toBe('*');
});

it("reads the features and bunsetsu of CaboCha's CoNLL", async () => {
  const [sentence] = await sentencesOf(
    '1\t猫\t猫\t名詞\t名詞-一般\tfeature=名詞,一般,*,*,*,*,猫,ネコ,ネコ|begin_chunk=1|head=1|func=1\t2\tD\t_\t_\n' +
      '2\t寝る\t寝る\t動詞\t動詞-自立\tfeature=動詞,自立,*,*,一段,基本形,寝る,ネル,ネル|begin_chunk=1\t0\tD\t_\t_\n\n',
  );
  expect(linksOf(sentence)).toEqual(['猫1D', '寝る-1D']);
  expect(sentence.morphemes[1].conjugationForm).toBe('基本形');
});

it("offers to tokenize another tag set's morphemes again, and then parses them as their text", () => {
  expect(kakari(['parse', pathOf('sudachi')]).stderr).toMatch(
    /sudachi.txt:1: .*UniDic.*IPADIC.*Add --retokenize/,
  );
  const again = kakari(['parse', '--retokenize', ...LAYOUTS.map(([name]) => pathOf(name))]);
  expect(again.stdout).toBe(kakari(['parse', pathOf('input')]).stdout.repeat(LAYOUTS.length));
});

describe('input that fits no layout', async () => {
  const trees = await readAll(SAMPLE_DEV);

  it.for([
    ['-Osimple', fixture('mecab-simple'), 1],
    ['-Odump', fixture('mecab-dump'), 2],
    ['-Ochamame', fixture('mecab-chamame'), 1],
    ['tabs turned to spaces', fixture('mecab-ipadic').replaceAll('\t', ' '), 1],
    ['words with slashes', '\n猫/名詞/ねこ が/助詞/が 走/動詞/はし\n', 2],
    ['words with universal tags', '猫\tNOUN\nが\tADP\n', 1],
    ['words on lines', '猫\nが\n走る\nEOS\n', 1],
    ['a tree', written('tree', trees), 1],
    ['a drawing', written('svg', trees), 1],
    ['other XML', '<?xml version="1.0"?>\n<doc>猫</doc>\n', 1],
    ["KNP's tree", '# S-ID:1 KNP:5.0\n猫が──┐\n　　　走る\nEOS\n', 2],
    ['a morpheme among prose', '例を示す。\n猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\n', 1],
    ['broken JSON', '{"id":1,"text":"猫が走る\n', 1],
  ])('is refused: %s', async ([, text, line]) => {
    const path = save(text);
    await expect(readAll(path)).rejects.toThrow(new RegExp(`:${line}: .*--input text`));
    await expect(sentencesOf(text)).rejects.toThrow(new RegExp(`^line ${line}: .*--input text`));
    expect((await readAll(path, { format: 'text' })).map((each) => textOf(each)).join('')).toBe(
      text.replaceAll('\n', ''),
    );
  });
});

it.for([
  '# 見出し\n本文です。\n',
  '#拡散希望 猫を探しています\n',
  '* 牛乳を買う\n* 卵を買う\n',
  '* 3Dプリンタを買った\n',
  '+ 2Fにあります\n',
  '{名前}様、こんにちは。\n',
  '{"こんにちは"}と書く。\n',
  '{\nは括弧です。\n',
  '[1] 猫の本\n',
  '[\n',
  '<b>猫</b>が好き\n',
  '<sentence>という要素を使う。\n',
  ';; 注釈です\n',
  '#! /bin/sh と書く\n',
  'カメラは\nEOS\nを買った。\n',
  '名詞,動詞,形容詞を学ぶ。\n',
  '1,000円です。\n2,000円です。\n',
  'はい,そうです\nいいえ,違います\n',
  'Hello, world\nYes, please\n',
  'text,imageの二つを使う\n',
  'textとは\n本文のことだ。\n',
  '\t字下げした文。\n\t次の文。\n',
  '0-2 で負けた。\n',
])('keeps %j as prose', async (text) => {
  expect(formatOf(text)).toBe('text');
  expect((await readAll(save(text))).map((each) => textOf(each)).join('')).toBe(text.replaceAll('\n', ''));
});
