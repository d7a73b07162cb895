import fc from 'fast-check';
import { expect, it } from 'vitest';
import { OnlineWeights } from '../../../src/learners/online/learner.js';
import { toRows } from '../../../src/sparse/rows.js';
import { weightScore } from '../../../src/learners/online/weights.js';
import { forAll } from '../../parsers/support.js';

const ascending = (row) => row.toSorted((a, b) => a - b);

it.each([1, 2])('a PA-I step at degree %d closes the loss exactly, unless the cost stops it', (degree) => {
  const row = fc.uniqueArray(fc.nat(30), { minLength: 1 }).map(ascending);
  forAll(row, row, (up, down) => {
    fc.pre(String(up) !== String(down));
    const rows = toRows([up, down]);
    const marginAfter = (cost) => {
      const weights = new OnlineWeights(degree, 31);
      weights.passiveAggressive(rows, [0], [1], 2, cost);
      return weights.score(rows, 0) - weights.score(rows, 1);
    };
    expect(marginAfter(Infinity)).toBeCloseTo(2, 4);
    expect(marginAfter(1e-4)).toBeLessThan(0.1);
  });
});

it('keeps the mean weights, of frequent and rare features and their pairs, for rows in any order', () => {
  const rows = toRows([[3, 900, 1500, 4000]]);
  const weights = new OnlineWeights(2, 5000);
  // The weights are 1, 1, 1 and 5 after the four rounds.
  for (const step of [1, 0, 0, 4]) {
    weights.add(rows, 0, step);
    weights.endRound();
  }
  const score = weightScore(weights.machine());
  const scores = [[4000, 3, 1500, 900], [1500, 3], [900, 7], []].map((row) =>
    score(Int32Array.from(row), 0, row.length),
  );
  expect(scores).toEqual([20, 6, 2, 0].map((score) => expect.closeTo(score)));
});
