import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { textToSentences } from '../../src/formats/text/reader.js';
import { loadStarterModel } from '../../src/model/model.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';
import { SPLIT_MODES } from '../../src/text/segment.js';
import { kakari } from '../support/cli.js';
import { written } from '../support/formats.js';

const tokenizer = await loadTokenizer();
const parser = new SentenceParser(await loadStarterModel(), { threads: 1 });
const read = (text, split) => textToSentences(text, tokenizer, { split });
const texts = (sentences) => sentences.map((sentence) => textOf(sentence));
const analysis = (sentences) =>
  parser
    .parseSentences(sentences)
    .map(({ morphemes, bunsetsu }) => [morphemes.map(({ feature }) => feature), bunsetsu]);

it.for([
  ['⼤学で⾒た', '大学で見た'],
  ['⻑崎の⻄で⿊い⼾を⾒た', '長崎の西で黒い戸を見た'],
  ['\ufa19\ufa4cへ行った︒﹁猫﹂だ︒', '神社へ行った。「猫」だ。'],
  ['\u200b大\u200b学\u2060で\ufeff見\u200dた\u200e。\u200b走っ\u202cた', '大学で見た。走った'],
  ['コン\u00adピュータを葛\u{e0100}飾で買\ufe00った', 'コンピュータを葛飾で買った'],
  ['次 郎 に 渡し た 。', '次郎に渡した。'],
  [
    '太郎 は New York で 1 , 000 円 を 払っ た 。 犬 が 走る 。 ',
    '太郎はNew Yorkで1,000円を払った。犬が走る。',
  ],
  ['近くの公\n園へ行っ\n  た。犬が\n走った。', '近くの公園へ行った。犬が走った。', 'paragraphs'],
  ['これは New\nYork の本だ', 'これは New York の本だ', 'paragraphs'],
])('analyses %j as %j, and keeps its surfaces', ([given, normal, split]) => {
  const sentences = read(given, split);
  expect(analysis(sentences)).toEqual(analysis(read(normal)));
  expect(texts(parser.parseSentences(sentences)).join('')).toBe(given);
});

it.for([
  '山田 太郎 さんが来た',
  'わたしは がっこうへ いく',
  'Node.js は JavaScript の 実行環境です',
  '犬が 走る',
])('keeps the spaces of %j as morphemes', (text) =>
  expect(read(text)[0].morphemes).toEqual(tokenizer.tokenize(text)),
);

it.for(['cabocha', 'cabocha-xml', 'knp', 'conllu', 'tree', 'text'])(
  'leaves the layout out of %s',
  (format) => {
    const output = (text, split) => written(format, parser.parseSentences(read(text, split)));
    expect(output('近くの公\n園へ行った。\n', 'paragraphs')).toBe(output('近くの公園へ行った。'));
    expect(output('次 郎 に 渡し た 。')).toBe(output('次郎に渡した。'));
  },
);

it.for([
  ['モーニング娘。のファンに送った。'],
  ['彼は「もう帰る。と言った。'],
  ['君の名は。を見た。', '昨日はモーニング娘。が来た。', '私はモーニング娘。のうたが好き。'],
  ['けいおん！の話。', '熊野？に行きたい。'],
  [
    '雨だ。',
    'でも行った。',
    'のんびりした。',
    'はなこは寝た。',
    'が、起きた。',
    'とても良い。',
    'もう帰る。',
    'というわけで終わる。',
  ],
  ['好きです！', 'とろろはどうですか'],
  ['最高でした😊', 'また行きたいです'],
  ['まあいいか(^^;)', '次行こう'],
  [
    'お願いしますm(_ _)m',
    '休みです＼(^o^)／',
    '疲れた(´・ω・｀)',
    'それな(笑)',
    'またねwww',
    'おやすみ♪',
    'いい夢を',
  ],
  ['ありがとう🙏🏻', '助かりました👨‍👩‍👧 ', '行きます❤️', 'ではまた'],
  ['やった！🎉', '次は勝つ。', '🐕が走る。'],
  ['犬🐕🐕🐕を見た'],
  ['今日は🍣食べた'],
  ['かわいい🐕写真です'],
  ['うれしい😊と思った'],
  ['値(x_1)を使う。', '注(*1)参照。', '詳細はwww.example.comへ'],
  ['This is a pen. ', 'これは本です。'],
  [
    'Mr. Smith went to the U.S. in May. ',
    'How are you?',
    '元気です。',
    'Apple Inc. は大きい。',
    '1. はじめに',
  ],
  ['打率.300を思い出す...', '私は...行かない'],
])('splits case %#', (sentences) => {
  expect(texts(read(sentences.join('')))).toEqual(sentences);
});

describe('--split', () => {
  const WRAPPED = '　犬だ。近くの公\n園へ行った。猫だ。\n鳥だ\n　次の段落\n\n\n・一つ\n・二つ\n';

  it('takes each line for a sentence', () => {
    expect(texts(read('犬だ。猫だ。\n\n鳥だ', 'lines'))).toEqual(['犬だ。猫だ。', '', '鳥だ']);
  });

  it('ends a paragraph at a blank line, an indent or a list item, and says where each sentence starts', () => {
    expect(read(WRAPPED, 'paragraphs').map((each) => `${each.line}:${each.offset}:${textOf(each)}`)).toEqual([
      '1:0:　犬だ。',
      '1:4:近くの公\n園へ行った。',
      '2:6:猫だ。',
      '3:0:鳥だ',
      '4:0:　次の段落',
      '7:0:・一つ',
      '8:0:・二つ',
    ]);
  });

  it.for(SPLIT_MODES)('%s loses nothing of any text, and its offsets slice it', (split) => {
    const unit = fc.constantFrom(
      ...'犬がのとただ⼤⻑。！.「」(^^)😊 　\n\u200b\u200d\ufe0f\u00ad\u{e0100}aw1',
      'です',
      ' が ',
      '\ud800',
    );
    const property = fc.property(fc.string({ unit, maxLength: 40, size: 'max' }), (text) => {
      const sentences = read(text, split);
      const filled = (whole) =>
        whole
          .split('\n')
          .filter((line) => split !== 'paragraphs' || line.trim())
          .join('');
      expect(texts(sentences).join('').replaceAll('\n', '')).toBe(filled(text));
      for (const sentence of sentences) {
        const rest = text
          .split('\n')
          .slice(sentence.line - 1)
          .join('\n');
        expect(rest.startsWith(textOf(sentence), sentence.offset)).toBe(true);
        expect(sentence.morphemes.map(({ surface }) => surface)).not.toContain('');
      }
    });
    fc.assert(property, { seed: 14, numRuns: 2000 });
  });
});

describe('a transcript', () => {
  const SPEECH = [
    '今日は天気がいいですね',
    'えーと私は駅まで歩きました',
    'そこで友達に会った',
    'それから店に入ったんですけど混んでいました',
  ];
  const LINE = SPEECH.join('').repeat(200);

  it('is cut after sentence-final forms', () => {
    expect(texts(read(LINE))).toEqual(Array(200).fill(SPEECH).flat());
  });

  it('is cut at the ends of clauses where it has nothing better', () => {
    const pieces = texts(read('犬が走って猫が鳴いて'.repeat(3000)));
    expect(pieces.filter((piece) => piece.length > 130 || !piece.endsWith('て'))).toEqual([]);
  });

  it('is parsed with a note, and refused with --split lines', () => {
    const cut = kakari(['parse'], { input: `${LINE}\n${LINE}` });
    expect([cut.status, cut.stderr.match(/Note: .*sentence-final/g).length]).toEqual([0, 1]);
    expect(kakari(['parse', '--split', 'lines'], { input: LINE }).stderr).toMatch(/:1: .*1,000 bunsetsu/);
  });

  it('is not a long written sentence', () => {
    expect(read(`${'犬が走って猫が鳴いて'.repeat(300)}終わった。`)).toHaveLength(1);
  });
});
