import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadParser } from '../../src/index.js';
import { PAGED_FILE } from '../../src/text/dictionary/dictionary-files.js';
import { entriesOf } from '../../src/text/dictionary/dictionary.js';
import { openPaged } from '../../src/text/dictionary/paged-dictionary.js';
import { loadTokenizer, unpackIpadic } from '../../src/text/load-tokenizer.js';
import { Tokenizer } from '../../src/text/tokenizer.js';
import { decodeCorpus, encodeCorpus } from '../../src/treebank/corpus-codec.js';

const tokenizer = await loadTokenizer();
const parser = await loadParser();
const column = (text, name) => tokenizer.tokenize(text).map((word) => word[name]);
const pairs = (text) =>
  text
    .trim()
    .split(/\s+/)
    .map((pair) => pair.split('='));

describe('lemmas', () => {
  it.for([
    ['iPhoneを3台買った。', 'iPhone を 3 台 買う た 。'],
    ['ｉＰｈｏｎｅを３台', 'ｉＰｈｏｎｅ を ３ 台'],
    ['NHKの1,200円(税込)!', 'NHK の 1,200 円 ( 税込 ) !'],
    ['ｶﾞｽ代をｻﾎﾞった｡', 'ｶﾞｽ 代 を ｻﾎﾞる た ｡'],
    ['Tシャツを4月に5kg', 'Tシャツ を 4月 に 5 kg'],
    ['1～2－3', '1 ～ 2 － 3'],
    ['ガスとcafé'.normalize('NFD'), 'ガス と café'],
  ])('are as typed in %s', ([text, lemmas]) => {
    expect(column(text, 'lemma').join(' ')).toBe(lemmas);
  });

  it("are in MeCab's fields too", () => {
    expect(column('300冊', 'feature')[0]).toBe('名詞,数,*,*,*,*,300,サンビャク,サンビャク');
  });

  it("leave the model the dictionary's own, in a stored corpus too", () => {
    const morphemes = tokenizer.tokenize('4月1日に一人でiPhoneを3台と、ｶﾞｽを300本買った。');
    const listed = morphemes.map((word) => word.listed ?? word);
    expect(listed.map(({ reading }) => reading).join('')).toContain('イチニチニイチニン');
    const corpus = {
      tagSet: 'ipadic',
      skipped: [],
      sources: [],
      sentences: [{ tagSet: 'ipadic', morphemes, bunsetsu: [] }],
    };
    const [stored] = decodeCorpus(encodeCorpus(corpus)).sentences;
    const tree = (words) =>
      parser.parseSentences([{ tagSet: 'ipadic', morphemes: words, bunsetsu: [] }])[0].bunsetsu;
    expect(tree(morphemes)).toEqual(tree(listed));
    expect(tree(stored.morphemes)).toEqual(tree(listed));
  });
});

describe('the supplement', () => {
  it.for([
    ['令和5年から', '令和 5 年 から'],
    ['アイコンを押す', 'アイコン を 押す'],
    ['スマホケースを買う', 'スマホ ケース を 買う'],
    ['ググったらバズってた', 'ググっ たら バズっ て た'],
    ['推し活はエモかった', '推し活 は エモかっ た'],
    ['でんしゃでびょういんへいく', 'でんしゃ で びょういん へ いく'],
    ['わたしはがくせいです', 'わたし は がくせい です'],
  ])('knows the words of %s', ([text, words]) => {
    expect(column(text, 'surface').join(' ')).toBe(words);
    expect(column(text, 'reading')).not.toContain('*');
  });

  it("is all in the trie, and loses none of IPADIC's words", async () => {
    const dictionary = openPaged(PAGED_FILE);
    dictionary.pager.fetchAll();
    const rows = readFileSync(new URL('../../dictionary/supplement.csv', import.meta.url), 'utf8')
      .trim()
      .split('\n');
    const { tid, tid_pos: fields } = await unpackIpadic();
    const surfaces = [];
    for (let entry = 0; tid.readInt16LE(entry) > 0; entry += 10) {
      const start = tid.readInt32LE(entry + 6);
      surfaces.push(fields.toString('utf8', start, fields.indexOf(',', start)));
    }
    surfaces.push(...rows.map((row) => row.split(',')[0]));
    expect(surfaces.filter((surface, at) => !entriesOf(dictionary, surface).includes(10 * at))).toEqual([]);
  });
});

describe('casual and unknown words', () => {
  it('leave 片付けなきゃならんものがいっぱいあるんだ four bunsetsu', () => {
    const [{ bunsetsu }] = parser.parse('片付けなきゃならんものがいっぱいあるんだ');
    expect(bunsetsu.map(({ text }) => text)).toEqual([
      '片付けなきゃならん',
      'ものが',
      'いっぱい',
      'あるんだ',
    ]);
  });

  it.for([
    ['やらなきゃなんないことがある', 'やる ない なる ない こと が ある'],
    ['すごぉいねぇきれいだねぇ', 'すごい ねぇ きれい だ ねぇ'],
    ['ありがとーございまーす', 'ありがとう ござる ます'],
    ['すご〜い', 'すごい'],
    ['やめてぇぇぇおねがい', 'やめる て おねがい'],
    ['ゎたしはげんきだょ', 'わたし は げんき だ よ'],
    ['まじでやべえんだけど', 'まじ だ やばい ん だ けど'],
    ['ぴえんこえてぱおん', 'ぴえん こえる て ぱおん'],
    ['ここ〜そこ', 'ここ 〜 そこ'],
    ['カスタマーサポートセンターに', 'カスタマー サポート センター に'],
  ])('give %s its lemmas', ([text, lemmas]) => {
    expect(column(text, 'lemma').join(' ')).toBe(lemmas);
  });

  it('are found from the first pages of the dictionary', () => {
    for (const text of ['どーもありがとーー', 'ゎたしすごぉぉい'])
      expect(new Tokenizer(openPaged(PAGED_FILE)).tokenize(text)).toEqual(tokenizer.tokenize(text));
  });

  it('never part a syllable, nor run on through hiragana', () => {
    const unit = fc.constantFrom(
      ...'き しゃ ぢゅ ぴょ ふぁ ねぇ こー ん っ が は アイ コン ティ ビュー ロッ 犬'.split(' '),
    );
    const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 20 }), (text) => {
      const words = tokenizer.tokenize(text);
      expect(words.map(({ surface }) => surface).join('')).toBe(text);
      for (const { surface, reading } of words) {
        expect(surface).not.toMatch(
          reading === '*' ? /^[ぁぇゃゅょィュッンー]|[ぁ-ゖ]{10}/ : /^[ぁぇゃゅょィュッンー]/,
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('numbers', () => {
  it.for(
    pairs(`
      一人=ヒトリ 二人=フタリ 2人組=フタリグミ 四人=ヨニン 二十一人=ニジュウイチニン 1人前=イチニンマエ
      三匹=サンビキ 一匹=イッピキ 300冊=サンビャクサツ 一本=イッポン 3,000本=サンゼンボン 4本=ヨンホン 何本=ナンボン
      6杯=ロッパイ 100回=ヒャッカイ 8個=ハッコ 三階=サンガイ 3回=サンカイ 3軒=サンゲン 1週間=イッシュウカン
      1分=イップン 4分=ヨンプン 5分=ゴフン 三十分=サンジュップン 十分後=ジュップンゴ 十分だ=ジュウブンダ 何分=ナンプン
      3分の1=サンブンノイチ 3割5分=サンワリゴブ 二十歳=ハタチ 21歳=ニジュウイッサイ 1ヶ月=イッカゲツ 一晩=ヒトバン
      4月1日=シガツツイタチ 四月一日=シガツツイタチ 1日=イチニチ 3ヶ月1日=サンカゲツイチニチ 04月09日=シガツココノカ
      三日間=ミッカカン 十四日=ジュウヨッカ 二十日=ハツカ 17日=ジュウシチニチ 二三日=ニサンニチ 1泊2日=イッパクフツカ
      0時=レイジ 4時半=ヨジハン 19時=ジュウクジ 十時十分=ジュウジジュップン 二〇二四年=ニセンニジュウヨネン
      1つ=ヒトツ 八つ=ヤッツ 3つ目=ミッツメ 六百=ロッピャク 8000円=ハッセンエン 1,000万円=イッセンマンエン
      1兆円=イッチョウエン 1億2000万人=イチオクニセンマンニン 10,000=イチマン 100,000,300=イチオクサンビャク
      3.14=サンテンイチヨン 0.5個=レイテンゴコ 1.5倍=イッテンゴバイ 三・五倍=サンテンゴバイ 10%=ジュッパーセント
      090=ゼロキュウゼロ 八百屋=ヤオヤ 一番=イチバン 千葉=チバ 二人三脚=ニニンサンキャク`),
  )('read %s as %s', ([text, reading]) => {
    expect(column(text, 'reading').join('')).toBe(reading);
  });

  it('reach their counters across a space', () => {
    expect(column('4 月 1 日', 'reading').join('').replace(/\s/g, '')).toBe('シガツツイタチ');
  });

  it('are read alike in Arabic numerals and in kanji', () => {
    const inKanji = (number) =>
      [...`${number}`.padStart(4, '0')]
        .map((digit, at) =>
          digit === '0'
            ? ''
            : `${digit === '1' && at < 3 ? '' : '〇一二三四五六七八九'[digit]}${'千百十'[at] ?? ''}`,
        )
        .join('');
    const property = fc.property(
      fc.integer({ min: 11, max: 9999 }),
      fc.constantFrom(...'本匹回円年人冊'),
      (number, counter) => {
        expect(column(`約${inKanji(number)}${counter}だ`, 'reading').join('')).toBe(
          column(`約${number}${counter}だ`, 'reading').join(''),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
