import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toJson } from '../../src/formats/json/writer.js';
import { clausesOf, pathToRoot, phraseOf, phrasesOf, predicatesOf } from '../../src/parser.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { readAll, written } from '../support/formats.js';
import { treeOf } from './support.js';

it.each([
  ['雨が1 降り、また3 風も3 吹く。', 'coordinate:雨が降り、'],
  ['安いが、1 まずい。', 'coordinate:安いが、'],
  ['彼は1 学生で、3 私は3 教師だ。', 'coordinate:彼は学生で、'],
  ['雨が1 降ったので、2 帰る。', 'adverbial:雨が降ったので、'],
  ['駅に1 着いた2 ときに3 気づく。', 'adverbial:駅に着いた'],
  ['間に合う1 よう2 急ぐ。', 'adverbial:間に合う'],
  ['姉が1 読んだ2 本を3 借りる。', 'relative:姉が読んだ'],
  ['髪が1 長い2 人だ。', 'relative:髪が長い'],
  ['彼は3 雨が2 降ると3 言った。', 'quoted:雨が降ると'],
  ['雨が1 降ると2 いう3 話だ。', 'quoted:雨が降ると'],
  ['山を1 歩くのが2 好きだ。', 'nominal:山を歩くのが'],
  ['山を1 歩く2 ことを3 好む。', 'nominal:山を歩く'],
  ['誰が1 来るか2 知らない。', 'nominal:誰が来るか'],
  ['とても1 赤い2 花が4 静かに4 咲く。', ''],
  ['天気に1 ついて2 話す。', ''],
  ['東京の1 空。', ''],
])('finds the clauses of %s', (tree, expected) => {
  const sentence = toJson(treeOf(tree));
  const clauses = clausesOf(sentence);
  expect(clauses.pop()).toMatchObject({ kind: 'main', head: -1, parent: -1, text: sentence.text });
  expect(clauses.map(({ kind, text }) => `${kind}:${text}`).join(' ')).toBe(expected);
});

it('says what each clause attaches to, and what is its own', () => {
  const clauses = clausesOf(treeOf('私は6 姉が2 書いた3 本を4 読み、そして6P 少し6 泣いた。'));
  expect(
    clauses.map(({ index, head, parent, parts }) => [index, head, parent, parts.map(({ text }) => text)]),
  ).toEqual([
    [2, 3, 4, ['姉が書いた']],
    [4, 6, 6, ['本を読み、']],
    [6, -1, -1, ['私は', 'そして少し泣いた。']],
  ]);
});

it('gives the phrase under a bunsetsu, in UTF-16 code units', () => {
  const sentence = treeOf('𠮷田は3 白い2 猫を3 飼う。');
  expect(phraseOf(sentence, 2)).toEqual({ first: 1, last: 2, start: 4, end: 8, text: '白い猫を' });
  expect(() => phraseOf(sentence, 4)).toThrow(/has 4 bunsetsu/);
  expect([phrasesOf({ bunsetsu: [] }), clausesOf({ bunsetsu: [] })]).toEqual([[], []]);
});

const samples = (await readAll(SAMPLE_DEV)).map(toJson);
const relinked = (headOf) =>
  fc.tuple(fc.constantFrom(...samples), fc.infiniteStream(fc.nat(99))).map(([sentence, numbers]) => ({
    ...sentence,
    bunsetsu: sentence.bunsetsu.map((each, index, all) => ({
      ...each,
      head: headOf(numbers.next().value, index, all.length),
    })),
  }));

it('gives spans that slice the text, and parts that make it up, for any tree', () => {
  const trees = relinked((number, index, count) =>
    index === count - 1 ? -1 : index + 1 + (number % (count - index - 1)),
  );
  const property = fc.property(trees, (sentence) => {
    const { text, bunsetsu } = sentence;
    phrasesOf(sentence).forEach((phrase, index) => {
      const first = bunsetsu.findIndex((_, under) => pathToRoot(sentence, under).includes(index));
      expect(phrase).toMatchObject({
        first,
        last: index,
        start: bunsetsu[first].start,
        end: bunsetsu[index].end,
      });
    });
    const clauses = clausesOf(sentence);
    const parts = clauses.flatMap((clause) => clause.parts).sort((a, b) => a.start - b.start);
    for (const span of [...phrasesOf(sentence), ...clauses, ...parts])
      expect(span.text).toBe(text.slice(span.start, span.end));
    expect(parts.map((part) => part.text).join('')).toBe(text);
  });
  fc.assert(property, { seed: 26, numRuns: 100 });
});

it("gets through a treebank's faulty heads", () => {
  const property = fc.property(
    relinked((number, _, count) => (number % (count + 3)) - 1),
    (sentence) => {
      expect(phrasesOf(sentence)).toHaveLength(sentence.bunsetsu.length);
      for (const { index } of [...clausesOf(sentence), ...predicatesOf(sentence)])
        expect(sentence.bunsetsu[index]).toBeDefined();
    },
  );
  fc.assert(property, { seed: 26, numRuns: 100 });
});

it("adds all this to JSON on request, and keeps a document's fields as they were", () => {
  const sentence = {
    ...treeOf('雨が1 降らない。'),
    id: '1-1',
    fields: '"id":12345678901234567890,"clause":1',
  };
  const line = written('json', [sentence], { syntax: true });
  expect(line).toMatch(/^{"id":12345678901234567890,"clause":1,"text"/);
  const [rain, fall] = JSON.parse(line).bunsetsu;
  expect(rain).toEqual({ ...toJson(sentence).bunsetsu[0], relation: 'nsubj', phrase: phraseOf(sentence, 0) });
  expect([fall.predicate, fall.clause]).toEqual([...predicatesOf(sentence), ...clausesOf(sentence)]);
  expect(() => written('knp', [sentence], { syntax: true })).toThrow(/option of json output/);
});
