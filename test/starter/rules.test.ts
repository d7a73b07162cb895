import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { headsOf, textOf } from '../../src/sentence/sentence.js';
import { morphemeOfFields } from '../../src/sentence/tag-sets.js';
import { hasCrossingLinks, treeFault } from '../../src/sentence/trees.js';
import { loadTokenizer } from '../../src/text/load-tokenizer.js';
import { packageFile } from '../../src/base/files.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { Retokenizer } from '../../src/treebank/retokenize.js';
import { mendCuts } from '../../starter/rules/cuts.js';
import { makePolite } from '../../starter/rules/endings.js';
import { parseLine, readHeldOut, readPart, readTrainingParts } from '../../starter/everyday.js';
import { nearCopyTest } from '../../starter/near-copies.js';
import { plainTreeOf, tokenizeTree } from '../../starter/plain-trees.js';
import { Retagger } from '../../starter/rules/retag.js';
import { Rewriter } from '../../starter/rules/rewrite.js';

const tokenizer = await loadTokenizer();
const tree = (line) => tokenizeTree(plainTreeOf(parseLine(line)), tokenizer);
const cuts = (plain) => plain.map(({ text }) => text).join(' ');

describe('the everyday treebank', () => {
  it('marks heads and types after the bunsetsu', () => {
    const { bunsetsu } = parseLine('今日> 犬と& 猫を>2 二匹 見て 帰った');
    expect(bunsetsu.map(({ head, type }) => head + type).join(' ')).toBe('5D 2P 4D 4D 5D -1D');
  });

  it.each([
    ['犬を>3 見た', 'a.txt:7: the head of 犬を is not a later bunsetsu'],
    ['犬を 見た>', 'the head of 見た is not a later bunsetsu'],
    ['犬を>2 私は> 見て 帰った', 'two links cross'],
  ])('refuses %s', (line, message) => {
    expect(() => parseLine(line, { file: 'a.txt', line: 7 })).toThrow(message);
  });

  it('has no sentence twice, and no held-out one among those for training', async () => {
    const texts = [...(await readTrainingParts()), ...(await readHeldOut())].map((each) => textOf(each));
    expect(texts.filter((text, at) => texts.indexOf(text) !== at)).toEqual([]);
    expect(await readPart('check')).toHaveLength(20);
  });
});

describe('near copies', () => {
  const isNearCopy = nearCopyTest([tokenizer.tokenize('今朝財布なくしちゃった。')]);
  it.each([
    ['今朝、財布をなくしちゃった！', true],
    ['けささいふなくしちゃった', true],
    ['昨日財布なくしちゃった', true],
    ['実は駅へ向かう途中で今朝財布なくしちゃったので、交番に届けを出してから来ました。', true],
    ['今朝は寒かった。', false],
  ])('%s: %s', (text, expected) => expect(isNearCopy(tokenizer.tokenize(text))).toBe(expected));
});

describe('rewriting', () => {
  const spellings = (line, chances) => {
    const rewriter = new Rewriter(chances, new Random(1));
    return new Set(Array.from({ length: 60 }, () => cuts(rewriter.rewrite(tree(line)))));
  };

  it('drops the particles that speech drops, and no others', () => {
    expect(spellings('駅で> 本を 買う', { dropParticles: 1 })).toEqual(
      new Set(['駅で 本 買う', '駅で 本を 買う']),
    );
    expect(spellings('勉強を する', { dropParticles: 1 })).toEqual(new Set(['勉強を する']));
  });

  it('spells in kana, and keeps the commas of a list', () => {
    expect(spellings('山に 登る', { kana: 1 })).toContain('やまに のぼる');
    expect(spellings('昨日、> 犬、& 猫を 見た', { dropCommas: 1 })).toEqual(new Set(['昨日 犬、 猫を 見た']));
  });

  it('always gives a tree', async () => {
    const chances = {
      dropParticles: 0.5,
      dropCommas: 0.5,
      kana: 0.2,
      stop: 0.5,
      opener: 0.5,
      bullet: 0.5,
    };
    const rewriter = new Rewriter(chances, new Random(1));
    const given = (await readTrainingParts()).flatMap(
      (each) => tokenizeTree(plainTreeOf(each), tokenizer) ?? [],
    );
    const made = given.flatMap((each) => tokenizeTree(rewriter.rewrite(each), tokenizer) ?? []);
    expect(made.length).toBeGreaterThan(0.8 * given.length);
    expect(made.filter((each) => treeFault(each) || hasCrossingLinks(each))).toEqual([]);
  });

  it.each([
    ['本を 読んだ。', '本を読みました。'],
    ['本を 探している。', '本を探しています。'],
    ['本を 整理した。', '本を整理しました。'],
    ['本が 必要である。', '本が必要です。'],
    ['本が 高い。', '本が高いです。'],
  ])('makes %s polite', (plain, polite) => expect(textOf(makePolite(tree(plain), tokenizer))).toBe(polite));
});

it.each([
  ['ぜひ ご来店 ください', 'ぜひ ご来店ください'],
  ['写真を 送って いただけますか', '写真を 送っていただけますか'],
  ['お茶 いただきます', 'お茶 いただきます'],
  ['平成21年5月1日に 開きました', '平成 21年 5月 1日に 開きました'],
  ['平成21年5月1日に 開いた', '平成21年5月1日に 開いた'],
])('mends the cuts of %s', (given, mended) => expect(cuts(plainTreeOf(mendCuts(tree(given))))).toBe(mended));

it('gives IPADIC tags to readings, and leaves them as readings', async () => {
  const { sentences } = await readCorpus([packageFile('samples/train.knp')]);
  const asReading = ({ reading, pos, subpos, conjugationType, conjugationForm, lemma }) => {
    const base = conjugationType === '*' ? reading : lemma;
    return morphemeOfFields(reading, [pos, subpos, conjugationType, conjugationForm, base, reading], 'juman');
  };
  const readings = sentences.map((each) => ({ ...each, morphemes: each.morphemes.map(asReading) }));
  const retokenizer = new Retokenizer(tokenizer);
  const retagged = new Retagger(sentences, retokenizer).retag(readings);
  expect(retagged.length).toBeGreaterThan(0.95 * sentences.length);
  const tags = ({ morphemes }) => morphemes.map(({ pos }) => pos).join();
  const alike = retagged.filter((sentence) => {
    const at = sentences.findIndex(({ line }) => line === sentence.line);
    expect([textOf(sentence), headsOf(sentence)]).toEqual([textOf(readings[at]), headsOf(readings[at])]);
    return tags(sentence) === tags(retokenizer.carry(sentences[at]));
  });
  expect(alike.length).toBeGreaterThan(0.7 * retagged.length);
});
