import { expect, it } from 'vitest';
import { toJson } from '../../src/formats/write.js';
import { predicatesOf } from '../../src/parser.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { readAll } from '../support/formats.js';
import { treeOf } from './support.js';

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
