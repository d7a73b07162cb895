import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkpointFile, compileModel, evaluate, loadParser, train } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { decodeModel, encodeModel } from '../../src/model/model.js';
import { vote } from '../../src/parsers/committee.js';
import { isProjective } from '../support/trees.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const [corpus, dev] = [await readCorpus([SAMPLE_TRAIN]), await readCorpus([SAMPLE_DEV])];
const RUN = { engine: 'simd', threads: 1 };
const same = (a, b) => Buffer.from(encodeModel(a)).equals(encodeModel(b));
const accuracy = async (model, on = dev) =>
  (await evaluate(decodeModel(encodeModel(model)), on)).dependency.accuracy;
const only = (sentences) => ({ ...corpus, sentences });

describe.each([
  ['the default', {}],
  ['--preset fast', { preset: 'fast' }],
  ['--preset best', { preset: 'best' }],
  ['a network', { learner: 'network' }],
  ['a committee', { algorithm: 'committee' }],
  ['a committee of shards', { algorithm: 'committee', shards: 2 }],
])('%s', async (name, options) => {
  const model = await train(corpus, options, RUN);

  it('parses well', async () => {
    // Attaching each bunsetsu to the next scores 65.
    expect(await accuracy(model)).toBeGreaterThan(85);
  });

  it('ends the same when it is stopped and resumed', async () => {
    const checkpoint = checkpointFile(join(folder, name));
    const stop = new AbortController();
    const onEpoch = ({ epoch }) => epoch === 2 && stop.abort('stopped');
    await expect(train(corpus, options, { ...RUN, checkpoint, signal: stop.signal, onEpoch })).rejects.toBe(
      'stopped',
    );
    const resumed = [];
    expect(
      same(await train(corpus, options, { ...RUN, checkpoint, onResume: (at) => resumed.push(at) }), model),
    ).toBe(true);
    expect(resumed).toHaveLength(1);
  });

  it('adapts to a new treebank, and keeps what it knew', async () => {
    const adapted = await train(only(dev.sentences.slice(0, 4)), {}, { ...RUN, from: model });
    expect(adapted.settings.algorithm).toBe(model.settings.algorithm);
    expect(await accuracy(adapted, only(dev.sentences.slice(0, 4)))).toBeGreaterThanOrEqual(
      await accuracy(model, only(dev.sentences.slice(0, 4))),
    );
    expect(await accuracy(adapted, corpus)).toBeGreaterThan((await accuracy(model, corpus)) - 2);
    expect(same(adapted, model)).toBe(false);
  });
});

it('learns from the new treebank what the old one never had', async () => {
  // A scheme in which everything modifies the last bunsetsu.
  const flat = only(
    dev.sentences.map((sentence) => ({
      ...sentence,
      bunsetsu: sentence.bunsetsu.map((each, _, all) => ({
        ...each,
        head: each.head < 0 ? -1 : all.length - 1,
      })),
    })),
  );
  const from = await train(corpus, {}, RUN);
  expect(await accuracy(await train(flat, {}, { ...RUN, from }), flat)).toBeGreaterThan(
    (await accuracy(from, flat)) + 20,
  );
  await expect(train(flat, { degree: 2 }, { ...RUN, from })).rejects.toThrow(
    'has degree 3. Leave out --degree',
  );
});

it('gives another model for another seed, and ignores the checkpoint of another run', async () => {
  const checkpoint = checkpointFile(join(folder, 'other'), 0);
  const first = await train(corpus, {}, { ...RUN, checkpoint });
  const second = await train(corpus, { seed: 2 }, { ...RUN, checkpoint });
  expect(second.classifiers.links.machine.coefficients).not.toEqual(
    first.classifiers.links.machine.coefficients,
  );
  expect(same(second, await train(corpus, { seed: 2 }, RUN))).toBe(true);
});

describe('a compiled model', () => {
  const heads = async (model) =>
    (await loadParser(model)).parseSentences([...dev.sentences, ...corpus.sentences]).flatMap(headsOf);

  it.each([
    [1, 'expanded', 1],
    [2, 'expanded', 1],
    [3, 'gated', 0.99],
  ])('of degree %i is %s, and keeps its heads', async (degree, kind, share) => {
    const exact = await train(corpus, { degree }, RUN);
    const compiled = decodeModel(encodeModel(await compileModel(exact)));
    expect(compiled.classifiers.links.machine.kind).toBe(kind);
    const [before, after] = [await heads(exact), await heads(compiled)];
    expect(after.filter((head, at) => head === before[at]).length / after.length).toBeGreaterThanOrEqual(
      share,
    );
  });
});

describe('a committee', () => {
  it('takes a link that few members are sure of over one that many doubt', () => {
    const member = (head, confidence) => [{ heads: [head, 2, -1], confidences: [confidence, 1, 1] }];
    expect(vote([member(1, 0.4), member(1, 0.4), member(2, 0.9)])).toEqual({
      heads: [2, 2, -1],
      runnersUp: [1, -1, -1],
      confidences: [0.3, 1, 1],
    });
    expect(vote([member(1, 0.5), member(1, 0.5), member(2, 0.9)]).heads).toEqual([1, 2, -1]);
  });

  it("returns a projective tree where the members' favourite links cross", () => {
    const trees = [
      [2, 2, 3, -1],
      [2, 2, 3, -1],
      [3, 3, 3, -1],
      [1, 3, 3, -1],
    ];
    const { heads } = vote(
      trees.map((tree, at) => [{ heads: tree, confidences: at < 2 ? [1, 0.1, 1, 1] : [0.1, 0.9, 1, 1] }]),
    );
    expect([heads, isProjective(heads)]).toEqual([[2, 2, 3, -1], true]);
  });

  it('returns the gold tree when its members do', () => {
    for (const gold of corpus.sentences.map(headsOf).filter(isProjective)) {
      expect(vote([[{ heads: gold }], [{ heads: gold }]]).heads).toEqual(gold);
    }
  });
});

describe('a treebank with little to teach', () => {
  it('gives a valid model from one class', async () => {
    const chains = corpus.sentences.map((sentence) => ({
      ...sentence,
      bunsetsu: sentence.bunsetsu.map((each, at) => ({
        ...each,
        type: 'D',
        head: each.head < 0 ? -1 : at + 1,
      })),
    }));
    for (const preset of [undefined, 'fast', 'best']) {
      expect(await accuracy(await train(only(chains), { preset }, RUN), only(chains))).toBe(100);
    }
  });

  it('is refused when it has no examples', async () => {
    const [{ morphemes, ...first }] = corpus.sentences;
    const single = {
      ...first,
      morphemes,
      bunsetsu: [{ start: 0, end: morphemes.length, head: -1, type: 'D' }],
    };
    await expect(train(only([single]), {}, RUN)).rejects.toThrow('no examples');
  });
});

it.each([
  [{ degree: 5 }, 'degree cannot be 5. Give at most 4'],
  [{ cost: 0 }, 'cost cannot be 0. Give more than 0'],
  [{ maxEpochs: 1.5 }, 'Give a whole number'],
  [{ algorithm: 'cky' }, 'Give one of tournament'],
  [{ costs: 1 }, 'there is no option costs'],
  [{ shards: 2 }, 'Add --algorithm committee'],
  [{ algorithm: 'committee', members: [{ algorithm: 'committee' }] }, 'cannot have a committee member'],
  [{ algorithm: 'mst', learner: 'network' }, 'Leave out --learner'],
  [{ preset: 'fast', for: 'jdepp' }, 'Give one of them'],
])('refuses the options %o', (options, message) => {
  expect(() => resolveSettings(options)).toThrow(message);
});

it('does not call a run converged while its duality gap is wide', async () => {
  const report = async (options) =>
    (await train(SAMPLE_TRAIN, { chunker: false, linkTypes: false, ...options }, { engine: 'simd' }))
      .classifiers.links.report;
  const hard = await report({ features: 'paper' });
  expect(hard.epochs).toBeLessThan(30);
  expect(hard.gap).toBeGreaterThan(-hard.objective);
  expect(hard.converged).toBe(false);
  const usual = await report({});
  expect(usual.gap).toBeLessThan(-usual.objective);
  expect(usual.converged).toBe(true);
});
