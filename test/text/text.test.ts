import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { restoreSpaces, trimSpaces } from '../../src/sentence/trim.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { textOf } from '../../src/sentence/sentence.js';
import { retokenize } from '../../src/treebank/retokenize.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';
import { textToSentences } from '../../src/formats/text/reader.js';
import { treeFault } from '../../src/sentence/trees.js';
import { SAMPLE_TRAIN } from '../support/cli.js';
import { fileSaver, linksOf, surfacesOf } from '../support/formats.js';

const save = fileSaver();
const tokenizer = await loadTokenizer();
const read = (text) => textToSentences(text, tokenizer);
const texts = (sentences) => sentences.map((sentence) => textOf(sentence));

describe('tokens', () => {
  it("are MeCab's", () => {
    const [sentence] = read('太郎は花子が読んでいる本を次郎に渡した。');
    expect(surfacesOf(sentence).join(' ')).toBe('太郎 は 花子 が 読ん で いる 本 を 次 郎 に 渡し た 。');
    expect(sentence.morphemes[4].feature).toBe('動詞,自立,*,*,五段・マ行,連用タ接続,読む,ヨン,ヨン');
  });

  it('part compound particles, unless asked to keep them', () => {
    const surfaces = (options) =>
      tokenizer
        .tokenize('地震によって倒れたという話', options)
        .map(({ surface }) => surface)
        .join(' ');
    for (let round = 0; round < 2; round++) {
      expect(surfaces()).toBe('地震 に よっ て 倒れ た と いう 話');
      expect(surfaces({ keepCompounds: true })).toBe('地震 によって 倒れ た という 話');
    }
  });

  it.for([
    '犬🐕🐕🐕を見た',
    '𠮷野で𩸽を焼く',
    '犬\0を見た',
    '犬\ud800を見た',
    '  犬を   見た \t',
    '👨‍👩‍👧を見た',
    'Привет世界を',
  ])('join to %j', async (text) => {
    const [sentence] = await sentencesOf(text);
    expect(textOf(sentence)).toBe(text);
    expect(surfacesOf(sentence)).toContain('を');
  });

  it('join to any line, and each sentence knows its offset', () => {
    const unit = fc.constantFrom(
      ...'犬がはアｶﾞ゙ー一1１a.,。!?「」() 　\t\0🐕𠮷\u200d\ufe0f',
      '\ud800',
      '\udc00',
    );
    const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 30 }), (line) => {
      const sentences = read(line);
      expect(texts(sentences).join('')).toBe(line);
      expect(sentences.flatMap(surfacesOf)).not.toContain('');
      for (const sentence of sentences) expect(line.startsWith(textOf(sentence), sentence.offset)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it.for([
    ['ｶﾞｽ代は1,200円(税込)です｡', 'ガス代は１，２００円（税込）です。'],
    ['NHKを見た!本当?', 'ＮＨＫを見た！本当？'],
    ['ガスが出た'.normalize('NFD'), 'ガスが出た'],
  ])('have the same tags in %s as in %s', ([narrow, wide]) => {
    const features = (text) =>
      read(text).map(({ morphemes }) => morphemes.map((word) => (word.listed ?? word).feature));
    expect(features(narrow)).toEqual(features(wide));
  });
});

describe('sentences', () => {
  it.for([
    ['父は「暑い。窓を開けろ」と叫んだ。', '私は立った。'],
    ['「暑い。」', '父は窓を開けた。'],
    ['すごい！と思った。', '本当？！ ', '句点がない'],
    ['円周率は3.14だ．', '次はexample.comと設定.txtを見た。'],
    ['「閉じない。', '次の文。'],
    ['すごい〜〜〜'],
    ['！？※'],
    ['やった！🎉'],
    ['あ'.repeat(3000)],
  ])('are split as case %#', (sentences) => {
    expect(texts(read(sentences.join('')))).toEqual(sentences);
  });

  it('are analysed without their margins, which then join the outer bunsetsu', () => {
    const [whole, blank] = ['　犬が 走る  ', ' '].map((text) => ({
      morphemes: tokenizer.tokenize(text),
      bunsetsu: [],
    }));
    const bare = trimSpaces(whole);
    const bunsetsu = [
      { start: 0, end: 3, head: 1, type: 'D' },
      { start: 3, end: 4, head: -1, type: 'D' },
    ];
    expect(texts([bare, trimSpaces(blank)])).toEqual(['犬が 走る', ' ']);
    expect(linksOf(restoreSpaces({ ...bare, bunsetsu }, whole))).toEqual(['　犬が 1D', '走る  -1D']);
  });

  it('stay aligned with the lines', async () => {
    const sentences = await sentencesOf('\n# 見出し\n\n犬だ。猫だ。');
    expect(sentences.map((each) => `${each.line}:${textOf(each)}`)).toEqual([
      '1:',
      '2:# 見出し',
      '3:',
      '4:犬だ。',
      '4:猫だ。',
    ]);
  });
});

describe('retokenize', () => {
  it('keeps the text, and leaves every tree sound', async () => {
    const before = await readCorpus([SAMPLE_TRAIN]);
    const { corpus, report } = await retokenize(before);
    expect(texts(corpus.sentences)).toEqual(texts(before.sentences));
    expect(corpus.sentences.filter(treeFault)).toEqual([]);
    const changed = corpus.sentences.filter(
      (each, index) => `${linksOf(each)}` !== `${linksOf(before.sentences[index])}`,
    );
    expect(report.misaligned.map(({ line }) => line)).toEqual(changed.map(({ line }) => line));
    expect(corpus.tagSet).toBe('ipadic');
  });

  it.for([
    [['私の', '東', '京に', '行く'], ['私の1D', '東京2D', 'に3D', '行く-1D'], { moved: 1, merged: 0 }],
    [['私の', '東', '京', '行き'], ['私の1D', '東京2D', '行き-1D'], { moved: 0, merged: 1 }],
  ])('reports a boundary inside a token of %j', async ([parts, links, counts]) => {
    const lines = parts.map(
      (part, index) => `* ${index} ${index < 3 ? index + 1 : -1}D\n${part}\t名詞,一般\n`,
    );
    const { corpus, report } = await retokenize(await readCorpus([save(lines.join(''))]));
    expect(linksOf(corpus.sentences[0])).toEqual(links);
    expect(report).toMatchObject({
      boundaries: 3,
      ...counts,
      misaligned: [{ line: 1, reason: expect.stringContaining('東京') }],
    });
  });
});
