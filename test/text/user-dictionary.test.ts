import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readUserDictionary } from '../../src/formats/io/input/user-dictionary.js';
import { textToSentences } from '../../src/formats/text/reader.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';
import { evaluate, loadModel, loadParser, openStore, readCorpus, summarise, train } from '../../src/index.js';
import { kakari, SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { fileSaver, surfacesOf } from '../support/formats.js';

const save = fileSaver();
const folder = scratchFolder();
const base = await loadTokenizer();
const read = (rows, text) => textToSentences(text, base.with({ text: rows, name: 'words.csv' }));

it.for([
  ['東京スカイツリー,固有名詞,トウキョウスカイツリー', '固有名詞-一般'],
  ['東京スカイツリー,カスタム名詞,トウキョウスカイツリー', '固有名詞-一般'],
  ['東京スカイツリー,名詞,トウキョウスカイツリー', '一般'],
  ['東京スカイツリー,名詞-固有名詞-組織,トウキョウスカイツリー', '固有名詞-組織'],
  ['# 建物\n\n表層形\t品詞\t読み\n東京スカイツリー\t地名\tトウキョウスカイツリー\t', '固有名詞-地域-一般'],
  ['"東京スカイツリー","名詞,固有名詞,人名,姓",トウキョウスカイツリー', '固有名詞-人名-姓'],
  [
    '東京スカイツリー,1288,1288,4569,名詞,固有名詞,一般,*,*,*,東京スカイツリー,トウキョウスカイツリー,トーキョー',
    '固有名詞-一般',
  ],
  ['東京スカイツリー,,,,名詞,固有名詞,一般,*,*,*,*,トウキョウスカイツリー,*,自作', '固有名詞-一般'],
  ['東京スカイツリー,-1,-1,10,名詞,固有名詞,*,*,*,*,東京スカイツリー,トウキョウスカイツリー', '固有名詞'],
])('takes %j', ([rows, subpos]) => {
  const [{ morphemes }] = read(rows, '東京スカイツリーに登る');
  const word = '東京スカイツリー';
  expect(morphemes[0]).toMatchObject({
    surface: word,
    lemma: word,
    pos: '名詞',
    subpos,
    reading: 'トウキョウスカイツリー',
  });
  expect(base.tokenize(word).length).toBeGreaterThan(1);
});

it.for([
  ['鬼滅,人名', '鬼滅に渡す', '鬼滅|に|渡す'],
  ['京都,地名,キョウト,古都', '東京都に住む', '東京|都|に|住む'],
  ['𠮷田屋,組織', '𠮷田屋と𩸽田屋', '𠮷田屋|と|𩸽田|屋'],
  ['Node.js,固有名詞', 'Ｎｏｄｅ．ｊｓとNode.json', 'Ｎｏｄｅ．ｊｓ|と|Node|.|json'],
  ['New York,地名', 'New Yorkへ行く', 'New York|へ|行く'],
  ['"1,2の三四郎",固有名詞', '1,2の三四郎を読む', '1,2の三四郎|を|読む'],
  ['#猫の日,固有名詞', '#猫の日だ', '#猫の日|だ'],
  ['大山大学,組織', '⼤⼭⼤学だ', '⼤⼭⼤学|だ'],
  ['ググる,動詞,ググル', '名前をググると出る', '名前|を|ググる|と|出る'],
  ['モーニング娘。,固有名詞', 'モーニング娘。最新曲だ', 'モーニング娘。|最新|曲|だ'],
])('with %s, cuts %s', ([rows, text, words]) => {
  expect(read(rows, text).map((each) => surfacesOf(each).join('|'))).toEqual([words]);
});

it.for([
  ['鬼滅 人名 キメツ', /has no commas/],
  ['鬼滅，人名', /has no commas/],
  ['猫,a,b,c,d', /fits no layout/],
  ['関西空港,関東 空港,カントウ クウコウ,カスタム名詞', /nor the parts of "関西空港"/],
  ['関西空港,関西 空港,カンサイクウコウ,カスタム名詞', /has 2 parts, but its reading has 1/],
  ['鬼滅,1133,1133,5000,名詞,普通名詞,*,*,鬼滅,きめつ,*', /JUMAN dictionary's columns/],
  ['ネコ,名詞,猫', /has kanji/],
  [',名詞,ネコ', /no surface/],
  ['猫,ネコ,名詞', /"ネコ" is not a part of speech/],
  ['猫,,,安い,名詞,一般', /the cost is "安い"/],
  ['猫,,,40000,名詞,一般', /the cost is "40000"/],
  ['猫,5146,5146,0,名詞,一般', /5146 is not a context id/],
  [`${'猫'.repeat(256)},名詞`, /past the limit/],
])('refuses the row %j by its line', ([row, cause]) => {
  const open = () => read(`犬,名詞,イヌ\n\n${row}\n`, '');
  expect(open).toThrow(/^words.csv:3: /);
  expect(open).toThrow(cause);
});

const analysis = (rows, text) =>
  read(rows, text)[0].morphemes.map(
    ({ surface, lemma, reading, subpos }) => `${surface} ${lemma} ${reading} ${subpos}`,
  );

it.for([
  [
    'kuromoji',
    '霧雨亭本店,霧雨亭 本店,キリサメテイ ホンテン,カスタム名詞',
    '霧雨亭本店へ',
    ['霧雨亭 霧雨亭 キリサメテイ 固有名詞-一般', '本店 本店 ホンテン 固有名詞-一般'],
  ],
  [
    'kuromoji, with a comment',
    '#朝,朝,アサ,名詞\n朝青龍,朝青龍,アサショウリュウ,カスタム人名 # 力士',
    '朝青龍が',
    ['朝青龍 朝青龍 アサショウリュウ 固有名詞-人名-一般'],
  ],
  [
    'kuromoji, dividing a known word',
    '関西国際空港,関西 国際 空港,カンサイ コクサイ クウコウ,テスト',
    '関西国際空港へ',
    [
      '関西 関西 カンサイ 固有名詞-一般',
      '国際 国際 コクサイ 固有名詞-一般',
      '空港 空港 クウコウ 固有名詞-一般',
    ],
  ],
  [
    'Sudachi',
    '霧雨亭,4786,4786,5000,霧雨亭,名詞,固有名詞,一般,*,*,*,キリサメテイ,霧雨亭,*,*,*,*,*',
    '霧雨亭へ',
    ['霧雨亭 霧雨亭 キリサメテイ 固有名詞-一般'],
  ],
  [
    'Sudachi, in capitals',
    'kakari本,5146,5146,-32768,Kakari本,名詞,普通名詞,サ変可能,*,*,*,カカリボン,Kakari本,*,A,*,*,*',
    'Kakari本を',
    ['Kakari本 Kakari本 カカリボン サ変接続'],
  ],
  [
    'Sudachi, with an escape',
    'あ\\u002cい,4786,4786,0,あ\\u002cい,名詞,固有名詞,地名,一般,*,*,アイ,あ\\u002cい,*,*,*,*,*',
    'あ,いへ',
    ['あ,い あ,い アイ 固有名詞-地域-一般'],
  ],
  [
    'Sudachi, a verb',
    'ぴよっ,1410,1410,5000,ぴよっ,動詞,一般,*,*,五段-ラ行,連用形-促音便,ピヨッ,ぴよる,0,*,*,*,*',
    'ぴよった',
    ['ぴよっ ぴよる ピヨッ 自立', 'た た タ *'],
  ],
  [
    'UniDic',
    '霧雨亭,4786,4786,5000,名詞,固有名詞,一般,*,*,*,キリサメテイ,霧雨亭,霧雨亭,キリサメテー,霧雨亭,キリサメテー,固,*,*,*,*',
    '霧雨亭へ',
    ['霧雨亭 霧雨亭 キリサメテイ 固有名詞-一般'],
  ],
  ['UniDic, cut short', '鬼滅,,,,名詞,普通名詞,一般,*,*,*,キメツ,鬼滅', '鬼滅へ', ['鬼滅 鬼滅 キメツ 一般']],
  [
    'UniDic, in kana',
    'きめつ,1,1,1,名詞,固有名詞,人名,名,*,*,キメツ,きめつ,きめつ,キメツ',
    'きめつへ',
    ['きめつ きめつ キメツ 固有名詞-人名-名'],
  ],
  [
    'a bare list',
    '霧雨亭\nぴよ丸\nカカリン\n机\n',
    '霧雨亭のカカリンの机',
    [
      '霧雨亭 霧雨亭 * 固有名詞-一般',
      'の の ノ 連体化',
      'カカリン カカリン カカリン 固有名詞-一般',
      'の の ノ 連体化',
      '机 机 ツクエ 一般',
    ],
  ],
  ['a list with readings', '霧雨亭,きりさめてい', '霧雨亭へ', ['霧雨亭 霧雨亭 キリサメテイ 固有名詞-一般']],
  ['a number of its own', '一人,人名,カズト', '一人が来た', ['一人 一人 カズト 固有名詞-人名-一般']],
])('reads the rows of %s', ([, rows, text, words]) => {
  expect(analysis(rows, text).slice(0, words.length)).toEqual(words);
});

it.for([
  ['あい', 'あいだに入る。', 'あいだ|に|入る|。'],
  ['あい', 'あいさつをする', 'あいさつ|を|する'],
  ['あい', 'あいにくの雨', 'あいにく|の|雨'],
  ['あい', 'あいがあいだに入る', 'あい|が|あいだ|に|入る'],
  ['さくら', 'さくらんぼを食べる', 'さくらんぼ|を|食べる'],
  ['アイ', 'アイコンとアイが', 'アイコン|と|アイ|が'],
  ['うどん', 'うどんを食べる', 'うどん|を|食べる'],
  ['はるか', 'はるかに渡す', 'はるか|に|渡す'],
  ['東京', '東京大学へ行く', '東京大学|へ|行く'],
  ['かり', 'すっかり忘れた', 'すっかり|忘れ|た'],
])('lets %s cut no longer word in %s', ([word, text, words]) => {
  expect(surfacesOf(read(`${word},人名`, text)[0]).join('|')).toBe(words);
});

it('lets a word with a negative cost cut a longer one', () => {
  expect(surfacesOf(read('東京,,,-9000,名詞,固有名詞', '東京大学へ')[0])).toEqual(['東京', '大学', 'へ']);
});

it('refuses a file with no words', () => expect(() => read('# なし\n', '')).toThrow(/has no words/));

it.for([
  ['Shift_JIS', Buffer.from('8e9f98592c906c96bc2c8357838d83450d0a', 'hex')],
  ['EUC-JP', Buffer.from('bca1cfba2cbfcdccbe2ca5b8a5eda5a60a', 'hex')],
  ['UTF-16', Buffer.from('\ufeff次郎,人名,ジロウ', 'utf16le')],
])('is read in %s', async ([, bytes]) => {
  expect((await readUserDictionary(save(bytes))).text).toBe('次郎,人名,ジロウ\n');
});

it('serves the command line, which says when it cannot help', () => {
  const args = ['parse', '--output', 'mecab', '--user-dictionary', save('鬼滅,人名,キメツ\n')];
  expect(kakari(args, { input: '鬼滅に渡す' }).stdout).toMatch(
    /^鬼滅\t名詞,固有名詞,人名,一般,\*,\*,鬼滅,キメツ/,
  );
  const input = '鬼\t名詞,一般\n滅\t名詞,一般\nEOS\n';
  expect(kakari(args, { input }).stderr).toMatch(/only with --retokenize/);
  expect(kakari([...args, '--retokenize'], { input }).stdout).toMatch(/^鬼滅\t/);
});

const wordsOf = ([{ bunsetsu }]) =>
  bunsetsu.flatMap(({ morphemes }) => morphemes.map(({ surface }) => surface));

it('serves the library, from a path or from its rows', async () => {
  for (const userDictionary of [save('鬼滅,人名\n'), { text: '鬼滅,人名' }]) {
    const parser = await loadParser(undefined, { userDictionary });
    expect(wordsOf(parser.parse('鬼滅に渡す'))[0]).toBe('鬼滅');
    expect(wordsOf(await parser.parseAnnotated('{"text":"鬼滅に渡す"}'))[0]).toBe('鬼滅');
  }
  expect(wordsOf((await loadParser()).parse('鬼滅に渡す'))[0]).toBe('鬼');
});

it('is carried by a stored corpus and by a model, and joined by another', async () => {
  const userDictionary = save('鬼滅,人名\n');
  const path = join(folder, 'model');
  const args = ['train', SAMPLE_DEV, '-o', path, '--preset', 'fast', '--user-dictionary', userDictionary];
  expect(kakari(args).stderr).toMatch(/Add --retokenize/);
  expect(kakari([...args, '--retokenize']).status).toBe(0);
  expect(kakari(['parse', '-m', path, '--output', 'mecab'], { input: '鬼滅に渡す' }).stdout).toMatch(
    /^鬼滅\t/,
  );
  const model = await loadModel(path);
  expect(summarise(model).userDictionary).toEqual({ lines: 1 });
  const parser = await loadParser(model, { userDictionary: { text: '𠮷田屋,組織' } });
  expect(wordsOf(parser.parse('鬼滅と𠮷田屋'))).toEqual(['鬼滅', 'と', '𠮷田屋']);

  const { corpora } = await openStore(join(folder, 'store'));
  const { digest } = await corpora.add(await readCorpus([SAMPLE_DEV], { userDictionary }));
  const options = { preset: 'fast', retokenize: true };
  expect((await train(await corpora.load(digest), options)).userDictionary).toEqual(model.userDictionary);
});

it('gives its words to training and to scoring', async () => {
  const corpus = await readCorpus([SAMPLE_DEV]);
  // A word that swallows a whole sentence takes that sentence's links away.
  const [first] = corpus.sentences.filter(({ bunsetsu }) => bunsetsu.length > 2);
  const userDictionary = { text: `"${surfacesOf(first).join('')}",名詞` };
  const options = { preset: 'fast', retokenize: true };
  const [plain, extended] = [
    await train(corpus, options),
    await train(corpus, { ...options, userDictionary }),
  ];
  expect(extended.classifiers.links.report.examples).toBeLessThan(plain.classifiers.links.report.examples);
  const links = async (model) => (await evaluate(model, corpus, { threads: 1 })).dependency.total;
  expect(await links(extended)).toBeLessThan(await links(plain));
});
