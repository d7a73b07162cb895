import { beforeAll, expect, it } from 'vitest';
import { Analysis } from '../../src/features/analysis.js';
import { Vectorizer } from '../../src/features/numbering/vectorizer.js';
import { DYNAMIC_KINDS } from '../../src/features/feature-set.js';
import { Lexicon } from '../../src/features/words/lexicon.js';
import { lean } from '../../src/features/sets/lean/links.js';
import { evaluate, readCorpus, train } from '../../src/index.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { tournament } from '../../src/parsers/tournament.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN } from '../support/cli.js';

let corpus, dev, model;

beforeAll(async () => {
  [corpus, dev] = await Promise.all([SAMPLE_TRAIN, SAMPLE_DEV].map((path) => readCorpus([path])));
  model = await train(corpus, { features: 'lean', learner: 'network' }, { engine: 'simd' });
});

it('chunks, links and types with networks alone', async () => {
  expect(Object.keys(model.classifiers)).toEqual(expect.arrayContaining(['links', 'boundaries', 'type P']));
  for (const { machine } of Object.values(model.classifiers)) expect(machine.kind).toBe('network');
  expect((await evaluate(model, dev)).dependency.accuracy).toBeGreaterThan(75);
  expect((await evaluate(model, dev, { from: 'morphemes' })).bunsetsu.f1).toBeGreaterThan(80);
});

it('gives a game the same features whatever was asked before it', () => {
  const vectorizer = new Vectorizer(new Lexicon('juman'));
  const extractor = lean.links(vectorizer, DYNAMIC_KINDS);
  const rowOf = (extract, question) => {
    vectorizer.dropRow(0);
    extract(question);
    return [...vectorizer.rows.features.view()];
  };
  for (const sentence of dev.sentences) {
    const analysis = new Analysis(sentence, vectorizer.lexicon);
    const extract = extractor(analysis);
    for (const { question } of tournament.examples(headsOf(sentence), true))
      expect(rowOf(extract, question)).toEqual(rowOf(extractor(analysis), question));
  }
});

it('gives the same trees with and without sums, in a sentence with more parts than are kept', () => {
  const morphemes = [];
  const bunsetsu = [];
  for (const sentence of [...dev.sentences, ...dev.sentences]) {
    const offset = morphemes.length;
    morphemes.push(...sentence.morphemes);
    for (const { start, end } of sentence.bunsetsu)
      bunsetsu.push({ start: start + offset, end: end + offset });
  }
  expect(bunsetsu.length).toBeGreaterThan(171);
  const { links } = model.classifiers;
  // One more weight, which no row has and which is off the grain, turns the sums off.
  const machine = { ...links.machine, direct: Float32Array.of(...links.machine.direct, 0.1) };
  const plain = { ...model, classifiers: { ...model.classifiers, links: { ...links, machine } } };
  const sentences = [{ tagSet: 'juman', morphemes, bunsetsu }, ...dev.sentences];
  const [summed, unsummed] = [model, plain].map((each) => new SentenceParser(each).kBest(sentences, 2));
  expect(summed).toEqual(unsummed);
});
