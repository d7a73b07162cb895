import { describe, expect, it } from 'vitest';
import { toJson } from '../../src/formats/io/writing/output-formats.js';
import { predicatesOf } from '../../src/parser.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { readAll, written } from '../support/formats.js';
import { tagged, treeOf, withMarkup } from './support.js';

const spelt = (sentence) =>
  predicatesOf(sentence)
    .map((each) => `${each.lemma}(${each.arguments.map((one) => `${one.case}:${one.text}`).join(' ')})`)
    .join(' ');

it.each([
  ['太郎は5 花子が2 読んでいる3 本を5 次郎に5 渡した。', '読む(が:花子) 渡す(は:太郎 を:本 に:次郎)'],
  ['東京には3 学生だけが3 電車でも3 来た。', '来る(に:東京 が:学生 で:電車)'],
  ['「源氏物語」について2 毎日2 勉強している。', '勉強する(について:源氏物語)'],
  ['犬と1P 猫を3 妹と3 飼う。', '飼う(を:猫 と:妹)'],
  ['私の1 読んだ2 本は3 高かった。', '読む(の:私) 高い(は:本)'],
  ['彼は1 大学生です。', '大学生だ(は:彼)'],
  ['海が1 静かだと2 思う。', '静かだ(が:海) 思う(と:静かだ)'],
  ['走るのが1 好きだ。', '走る() 好きだ(が:走るの)'],
  ['首相が2 大阪に2 到着。', '到着する(が:首相 に:大阪)'],
  ['雨だが、3 駅から3 家まで3 歩いた。', '雨だ() 歩く(から:駅 まで:家)'],
  ['「星」シリーズが1 気になる。', '気になる(が:「星」シリーズ)'],
  ['東京の1 空。', ''],
  ['雨が1 降り、また3 風も3 吹く。', '降る(が:雨) 吹く(も:風)'],
  ['歌を1 歌うとともに、3 笛も3 吹く。', '歌う(を:歌) 吹く(も:笛)'],
  ['天気に1 ついて2 話す。', '話す(について:天気)'],
  ['天気に1 関する2 本を3 読む。', '読む(を:本)'],
  ['猫と1 いう2 動物。', ''],
  ['父を2 手本と2 して3 育つ。', 'する(を:父 と:手本) 育つ()'],
  ['間に合う1 よう2 急ぐ。', '間に合う() 急ぐ()'],
  ['急ぐ1 必要が2 ある。', '急ぐ() ある(が:必要)'],
  ['安全と1P 自由を2 守る。', '守る(を:自由)'],
  ['高いからこそ1 売れる。', '高い() 売れる()'],
  ['兄は2 医者で2 ある。', '医者だ(は:兄)'],
  ['兄は1 医者ではない。', '医者だ(は:兄)'],
  ['答えに2 間違い2 ありません。', '間違いない(に:答え)'],
  ['計画に1 問題ない。', '問題ない(に:計画)'],
  ['橋が1 建設されることになる。', '建設する(が:橋)'],
  ['式を1 延期いたします。', '延期する(を:式)'],
  ['本を1 貸し合う。', '貸し合う(を:本)'],
  ['本を1 読み始める。', '読む(を:本)'],
  ['部屋を1 きれいにする。', 'きれいにする(を:部屋)'],
  ['兄は3 来月に2 卒業、3P 就職する。', '卒業する(に:来月) 就職する(は:兄)'],
  ['「行くぞ」と1 書いた。', '行く() 書く(と:行く)'],
  ['水しか1 飲まない。', '飲む(しか:水)'],
  ['どんなのが1 ある？', 'ある(が:どんなの)'],
])('finds the predicates of %s', (tree, expected) => {
  expect(spelt(toJson(treeOf(tree)))).toBe(expected);
});

it('gives indices that follow the links, for a Sentence as for its JSON', async () => {
  let count = 0;
  for (const sentence of await readAll(SAMPLE_DEV)) {
    const predicates = predicatesOf(sentence);
    expect(predicatesOf(toJson(sentence))).toEqual(predicates);
    for (const predicate of predicates) {
      for (const { index } of predicate.arguments)
        expect(sentence.bunsetsu[index].head).toBe(predicate.index);
      count += predicate.arguments.length;
    }
  }
  expect(count).toBeGreaterThan(50);
  expect(predicatesOf({ bunsetsu: [] })).toEqual([]);
});

const FORMS = ['negated', 'past', 'passive', 'causative'];
const formsOf = (sentence) =>
  predicatesOf(sentence)
    .flatMap((each) => FORMS.filter((form) => each[form]))
    .join(' ');

describe.each(
  Object.entries({
    '': `おいしい 少ない 危ない つまらない 申し訳ない 行くんだ 読んだら 読んだり 見れる 食べていられる あるな
      行かなければならない 行かなくてはいけません 行かねばならぬ 行かないといけない 行かなきゃ。 行かなくちゃだめだ
      行かなければ1/ならない 行くかもしれない 行くかも知れません 行くに1/違いない 行くしかない 噂に1/すぎない
      行かざるを得ない 笑わずにはいられない できなくはない できなくは1/ない 行かないわけではない 行かないことはない
      雨ではないか 安いだけでなく 暑くてたまらない 行っても構わない`,
    negated: `おいしくない 少なくない 静かでない 学生ではありません 学生じゃない 学生では1/ない 行きません 行かず
      行かぬ 行かん 行くまい 行くな。 行かないで 行かなければ、 行かないか 行ってはいけない 行かないかもしれない
      行かないんじゃないか 行くことができない お金が1/ない お金が1/ありません 問題ない`,
    past: '読んだ おいしかった 学生でした 来たはずだ 行かなければならなかった 来たかもしれない',
    'negated past': 'おいしくなかった 行きませんでした 学生ではありませんでした',
    passive: '読まれる 褒められる 紹介されている',
    causative: '読ませる 食べさせる 勉強させる',
    'past passive causative': '食べさせられた 勉強させられました 待たされた',
    'negated past passive': '話されなかった',
  }),
)('the forms "%s"', (forms, cases) => {
  it.each(cases.split(/\s+/))('are those of %s', (tree) => {
    expect(formsOf(treeOf(tree.replace('/', ' ')))).toBe(forms);
  });
});

const NAI = '接尾辞-形容詞性述語接尾辞,ない';
const SUFFIX = '接尾辞-動詞性接尾辞';

it.each([
  ['juman', `安く,形容詞,安い なかった,${NAI},タ形`, 'negated past'],
  ['juman', `行き,動詞,行く ませ,${SUFFIX},ます ん,助動詞,ぬ でした,判定詞,だ,デス列タ形`, 'negated past'],
  ['juman', `行か,動詞,行く なければ,${NAI} なら,動詞,なる ない,${NAI}`, ''],
  ['juman', `行か,動詞,行く ない,${NAI} と,助詞-格助詞 いけない,形容詞`, ''],
  ['juman', '行って,動詞,行く は,助詞-副助詞 いけない,形容詞', 'negated'],
  ['juman', '読んだら,動詞,読む,タ系条件形', ''],
  ['juman', `見,動詞,見る させ,${SUFFIX},させる られた,${SUFFIX},られる,タ形`, 'past passive causative'],
  ['unidic', '安く,形容詞-一般,安い なかっ,形容詞-非自立可能,無い た,助動詞', 'negated past'],
  ['unidic', '行き,動詞-一般,行く ませ,助動詞,ます ん,助動詞,ず', 'negated'],
  ['unidic', '行く,動詞-一般 か,助詞-副助詞 も,助詞-係助詞 しれ,動詞-一般,知れる ない,助動詞', ''],
  ['unidic', '読ま,動詞-一般,読む せ,助動詞,せる られ,助動詞,られる た,助動詞', 'past passive causative'],
  ['unidic', '読ん,動詞-一般,読む だ,助動詞,た', 'past'],
])('reads the forms of %s tags: %s', (tagSet, words, forms) => {
  expect(predicatesOf(tagged(tagSet, words))).toHaveLength(1);
  expect(formsOf(tagged(tagSet, words))).toBe(forms);
});

it('reads words without their markup, and gives each argument its phrase as it was typed', () => {
  const sentence = withMarkup(
    withMarkup(treeOf('白い1 猫を2 飼わない。'), '猫', '猫《ねこ》'),
    'ない',
    '**ない**',
  );
  const phrase = { first: 0, last: 1, start: 0, end: 8, text: '白い猫《ねこ》を' };
  for (const form of [sentence, JSON.parse(written('json', [sentence])), toJson(sentence)]) {
    const expected = {
      lemma: '飼う',
      negated: true,
      arguments: [{ index: 1, text: '猫', case: 'を', phrase }],
    };
    expect(predicatesOf(form).at(-1)).toMatchObject(expected);
  }
});
