import { expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { evaluate, readCorpus, train } from '../../../src/index.js';
import { sampleExamples } from '../../../src/learners/svm/sample.js';
import { CERTAIN, keepRows, rowAt, toRows } from '../../../src/sparse/rows.js';
import { SAMPLE_TRAIN } from '../../support/cli.js';

it('keeps the hard examples, and weights the easy ones to stand for those left out', async () => {
  const random = new Random(1);
  // Feature 0 or 1 gives the class away; feature 2 says nothing.
  const kinds = Array.from({ length: 20_000 }, () => (random.next() < 0.1 ? 2 : random.below(2)));
  const signs = Int32Array.from(kinds, (kind) =>
    (kind === 2 ? random.below(2) : kind) ? CERTAIN : -CERTAIN,
  );
  const options = { dimension: 3, first: 100, end: 19_900, size: 4000, seed: 1, pause: async () => {} };
  const weights = await sampleExamples(toRows(kinds.map((kind) => [kind])), signs, options);
  expect(weights.every((weight, row) => weight === 1 || (kinds[row] < 2 && row >= 100 && row < 19_900))).toBe(
    true,
  );
  expect(weights.filter((weight) => weight > 0).length / 4200).toBeCloseTo(1, 1);
  expect(weights.reduce((sum, weight) => sum + weight) / 20_000).toBeCloseTo(1, 0.7);
});

it('drops rows in place', () => {
  const rows = keepRows(toRows([[1, 2], [3], [], [4, 5, 6], [7]]), (row) => row !== 0 && row !== 4);
  expect([0, 1, 2].map((row) => [...rowAt(rows, row)])).toEqual([[3], [], [4, 5, 6]]);
  expect(rows.starts).toHaveLength(4);
});

it('samples past maxExamples, says so, and still fits the treebank', async () => {
  const notes = [];
  const learn = (options) =>
    train(
      SAMPLE_TRAIN,
      { linkTypes: false, chunker: false, ...options },
      { engine: 'simd', onNote: (note) => notes.push(note) },
    );
  const [whole, sampled] = [await learn({}), await learn({ maxExamples: 250 })];
  const { report } = sampled.classifiers.links;
  expect(whole.classifiers.links.report.sampled).toBeUndefined();
  expect(report.sampled).toBeLessThan(0.8 * report.examples);
  expect(notes).toEqual([expect.stringContaining(`sample of ${report.sampled} of the`)]);
  const corpus = await readCorpus([SAMPLE_TRAIN]);
  const [exact, near] = await Promise.all([whole, sampled].map((model) => evaluate(model, corpus)));
  expect(near.dependency.accuracy).toBeGreaterThan(exact.dependency.accuracy - 5);
});
