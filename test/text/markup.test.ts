import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodedText } from '../../src/encoder/bunsetsu-vectors.js';
import { sentencesOf } from '../../src/formats/io/reading/read-sentences.js';
import { OUTPUT_FORMATS } from '../../src/formats/io/writing/output-formats.js';
import { loadParser, predicatesOf } from '../../src/parser.js';
import { textOf } from '../../src/sentence/sentence.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { readUnlabelled } from '../../src/treebank/unlabelled.js';
import { fileSaver, written } from '../support/formats.js';
import { analysisOf, expectSlices } from '../support/prose.js';

const save = fileSaver();
const parser = await loadParser(undefined, { threads: 1 });
const texts = (text) => parser.parse(text).map((sentence) => sentence.text);

function expectAsPlain(given, plain) {
  const sentences = parser.parse(given);
  expect(analysisOf(sentences)).toEqual(analysisOf(parser.parse(plain)));
  expect(sentences.map(({ text }) => text).join('')).toBe(given);
  expectSlices(sentences, given);
}

it.for([
  ['｜提灯屋《ちょうちんや》の戸を叩《たた》いた。', '提灯屋の戸を叩いた。'],
  ['［＃２字下げ］雨が降る［＃「降る」に傍点］。', '雨が降る。'],
  ['雨［＃「雨。風」は底本では「※［＃「雨＋下」］」］だ。[#地付き]風だ。', '雨だ。風だ。'],
  ['森※［＃「區＋鳥」、U+9DD7、12-3］外を読む。', '森鷗外を読む。'],
  ['実を※［＃「てへん＋劣」、第3水準1-84-77］《も》ぎ取った。', '実をもぎ取った。'],
  ['※［＃「魚＋師」、第3水準1-94-50］を食べる。', '※を食べる。'],
  [
    '洋燈《ランプ》と良人《おっと》と先刻《さっき》のParis《パリ》の話だ。',
    '洋燈と良人と先刻のParisの話だ。',
  ],
  ['|超電磁砲《Rail gun！》を《《本気》》で撃つ。', '超電磁砲を本気で撃つ。'],
  ['いろ／＼の人々《ひと／″＼》と映画《えいが》を見た。', 'いろ／＼の人々と映画を見た。'],
  ['呟（つぶや）いて、躊躇(ためら)う。', '呟いて、躊躇う。'],
  ['私（わたくし）は珈琲（コーヒー）と林檎【りんご】が好きだ。', '私は珈琲と林檎が好きだ。'],
  ['山田太郎（やまだ たろう）の取り扱い（とりあつかい）だ。', '山田太郎の取り扱いだ。'],
  ['小鳥遊（たかなし）さんが学校（がっこう）へ来た。', '小鳥遊さんが学校へ来た。'],
  ['[[rb:猫 > ねこ]]が{漢字|かん|じ}と\ufff9本\ufffaほん\ufffbを読む。', '猫が漢字と本を読む。'],
  ['<ruby>猫<rt>ねこ</rt></ruby>が鳴く。', '猫が鳴く。'],
  [
    '<RUBY class="a"><rb>漢</rb><rp>(</rp><rt>かん</rt><rp>)</rp> <rb>字</rb><rt>じ！</RUBY>を書く。',
    '漢字を書く。',
  ],
  ['<ruby>走<rt>はし</ruby>る<b>犬</b>を<a href="/?a">見た。</a>', '走る犬を見た。'],
  ['**「重要」**な[点](https://example.org/?a=(1))だ。**次だ。**終わる。', '「重要」な点だ。次だ。終わる。'],
  ['**呟**（つぶや）いた葛\u{e0100}（くず）だ。', '呟いた葛だ。'],
  ['　「暑い。」父は窓を開けた。', '「暑い。」父は窓を開けた。'],
  ['\t\u00a0\u2003犬が走る。 　猫も走る\u2028\u0085\u2800', '犬が走る。猫も走る'],
  ['\x1b[1;31m犬\x1b[0mが走る。', '犬が走る。'],
  ['山田 太郎 ', '山田 太郎'],
])('parses %j as %j', ([given, plain]) => expectAsPlain(given, plain));

it.for([
  'ゴッホの《ひまわり》を見た。',
  '映画《ひまわり》と歌劇《カルメン》と小説《雪国》だ。',
  '昨日《カルメン》を観た。',
  '夏目漱石《こころ》を読む。',
  '猫（たぶん）が果物（りんご）を食べた。',
  '会議（オンライン）は東京（本社）の料金（おとな）だ。',
  '太郎（おとうと）と田中（たなかさん）が図（あ）を見た。',
  '犬（ぽち）と魚（さんま）と営業部長（とてもえらい）だ。',
  '縦*横*高さと2**3**4を求める。',
  '<b>は太字で、<rt>は読みだ。',
  '東京｜大阪を※印で示す。',
  '楽しい~~うれしい~~と[1]に書いた。',
])('takes all of %j for text', (text) => {
  const words = parser.parse(text).flatMap(({ bunsetsu }) => bunsetsu.flatMap(({ morphemes }) => morphemes));
  expect(words.map(({ word, surface }) => word ?? surface).join('')).toBe(text);
});

it('gives an opening mark to the word after it, and the rest to the word before', () => {
  const [, { bunsetsu }] = parser.parse('雨だ。｜提灯屋《ちょうちんや》の**白い**猫 ');
  expect(bunsetsu.map(({ text }) => text)).toEqual(['｜提灯屋《ちょうちんや》の', '**白い**', '猫 ']);
});

it('finds the same predicates', () => {
  const lemmas = (text) => predicatesOf(parser.parse(text)[0]).map(({ lemma }) => lemma);
  expect(lemmas('　猫《ねこ》が勉強《べんきょう》して、静《しず》かだ。')).toEqual(
    lemmas('猫が勉強して、静かだ。'),
  );
});

it('leaves tags and trees as they were under ruby, emphasis and outer spaces', () => {
  const SENTENCES = [
    '太郎:たろう は 花子:はなこ が 読:よ んで いる 本:ほん を 次郎:じろう に 渡:わた した 。',
    '父:ちち は 「 暑:あつ い 。 窓:まど を 開:あ けろ 」 と 叫:さけ んだ 。 私:わたし は 立:た った 。',
    '雨:あめ が 降:ふ り 、 また 風:かぜ も 吹:ふ く',
    '昨日:きのう 、 iPhone を 3 台:だい 買:か った ！ 高:たか かった 。',
  ].map((sentence) => sentence.split(' ').map((piece) => piece.split(':')));
  const RUBY = [
    (word, kana) => `${word}《${kana}》`,
    (word, kana) => `｜${word}《${kana}》`,
    (word, kana) => `${word}（${kana}）`,
    (word, kana) => `<ruby>${word}<rt>${kana}</rt></ruby>`,
    (word, kana) => `<ruby><rb>${word}</rb><rp>（</rp><rt>${kana}</rt><rp>）</rp></ruby>`,
  ];
  const EMPHASIS = [
    (word) => `<em>${word}</em>`,
    (word) => `${word}［＃「${word}」に傍点］`,
    (word) => `**${word}**\u200b`,
  ];
  const space = fc.string({ unit: fc.constantFrom(...' \t　\u00a0\u2003\u202f'), maxLength: 3 });
  const choices = fc.array(fc.nat(15), { minLength: 20, maxLength: 20 });
  const property = fc.property(
    fc.constantFrom(...SENTENCES),
    choices,
    space,
    space,
    (pieces, chosen, before, after) => {
      const marked = pieces.map(([word, kana], at) => {
        const ruby = kana && RUBY[chosen[at] % 8]?.(word, kana);
        return ruby || (/[ぁ-鿿]/.test(word) && EMPHASIS[chosen[at] % 5]?.(word)) || word;
      });
      expectAsPlain(before + marked.join('') + after, pieces.map(([word]) => word).join(''));
    },
  );
  fc.assert(property, { seed: 26, numRuns: 200 });
});

it('loses nothing of any jumble of marks', () => {
  const unit = fc.constantFrom(
    ...'猫がね。｜《》（）※ 　"',
    '［＃',
    '］',
    '**',
    '<ruby>',
    '<rt>',
    '</rt>',
    '</ruby>',
    '《《',
    '》》',
    'http://a/',
  );
  const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 25, size: 'max' }), (text) => {
    const sentences = parser.parse(text);
    expect(sentences.map((each) => each.text).join('')).toBe(text);
    expectSlices(sentences, text);
  });
  fc.assert(property, { seed: 26, numRuns: 1000 });
});

describe('output', () => {
  const MARKED = '　｜提灯屋《ちょうちんや》の**重い**戸を<a href="x">呟（つぶや）いて</a>叩《たた》いた。\t';
  const PLAIN = '提灯屋の重い戸を呟いて叩いた。';
  const parsed = async (text) => parser.parseSentences(await sentencesOf(text, { format: 'text' }));

  it.for(OUTPUT_FORMATS.filter((format) => !['json', 'bunsetsu'].includes(format)))(
    'has a line of spaces or notes as an empty line in %s',
    async (format) => {
      expect(written(format, await parsed(' 　\t\n［＃改ページ］\n'))).toBe(
        written(format, await parsed('\n\n')),
      );
    },
  );

  it('has no bunsetsu for such a line in JSON', () => {
    expect(parser.parse(' 　')).toMatchObject([{ text: ' 　', bunsetsu: [] }]);
  });

  it('has outer spaces where CoNLL-U keeps them', async () => {
    expect(written('conllu', await parsed('　犬だ。 '))).toMatch(
      /\n1\t犬\t.*SpacesBefore=\\u3000\n.*\n3\t。\t.*SpacesAfter=\\s\n/,
    );
  });

  it.for(['json', 'cabocha', 'cabocha-xml', 'conllu'])(
    'in %s trains and parses as the plain text',
    async (format) => {
      const output = written(format, await parsed(MARKED));
      const [sentence] = (await readCorpus([save(output)])).sentences;
      expect(textOf(sentence).trim()).toBe(PLAIN);
      if (format !== 'conllu')
        expect(analysisOf(await parser.parseAnnotated(output))).toEqual(analysisOf(parser.parse(PLAIN)));
    },
  );

  it('shows only the words to an encoder and to a student', async () => {
    expect(encodedText((await parsed(MARKED))[0])).toBe(PLAIN);
    const { sentences } = await readUnlabelled([save(`${MARKED}\n　\n`)]);
    expect(sentences.map((sentence) => textOf(sentence))).toEqual([PLAIN]);
  });
});

it.for([
  ['詳しくはhttps://example.org/?id=1を見て。'],
  ['詳しくはhttps://example.org/#!/topを見て。', '次はhttps://example.org/猫?a=1だ。'],
  ['https://example.org/?検索=猫&b=犬!cとhttps://例え.テスト/猫.HTMLを見て。'],
  ['https://example.org/?猫とexample.org/?q=1とwww.example.org/犬?xを見て。'],
  ['ｈｔｔｐｓ：／／ｅｘａｍｐｌｅ．ｏｒｇ／？ｉｄ＝１を見て。'],
  ['https://ja.wikipedia.org/wiki/けいおん!_(アニメ)とhttp://a.jp/猫www/1を見て。'],
  ['https://example.org/を見た!', 'すごい。', '続きはhttps://example.org/a。', '終わり。'],
  ['彼は"もう帰る。疲れた。"と言った。'],
  ['彼は＂もう帰る。疲れた＂と言った。', "私は'待て！行くな。'と叫んだ。"],
  ['彼は”もう帰る。疲れた。”と言った。', '私は〝待て。行くな。〟と叫んだ。', '母は‘よし。行け。’と言った。'],
  ['"暑い。"', '父は窓を開けた。'],
  ['彼は"もう帰る。', '疲れた。', 'そう言った。'],
  ['彼は"帰る。', '翌日"猫"を見た。'],
  ['彼は"帰る。', '私は"残る。'],
  ['27"の画面を買った。', '安かった。', '32"も欲しい。'],
  ["It's ok. ", "That's fine. ", "'80年代だ。", "'90年代も来た。"],
])('splits around URLs and quotes, case %#', (sentences) => {
  expect(texts(sentences.join(''))).toEqual(sentences);
});
