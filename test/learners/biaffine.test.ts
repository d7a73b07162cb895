import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { BiaffineLearner, BiaffineScorer, untrainedBiaffine } from '../../src/learners/network/biaffine.js';

it('learns which vectors are alike, which neither tells alone', () => {
  const random = new Random(1);
  const item = (kind) =>
    Float32Array.from({ length: 16 }, (_, at) => 5 + Number(at % 4 === kind) + random.next() / 4);
  const fill = (scorer, kinds) =>
    kinds.forEach((kind, row) => scorer.inputs.slice(row).values.set(item(kind)));
  const learner = new BiaffineLearner(untrainedBiaffine([0, 1, 2, 3].map(item), random), 16);
  for (let step = 0; step < 150; step++) {
    const kinds = Array.from({ length: 16 }, () => random.below(4));
    fill(learner, kinds);
    learner.forward(16, step);
    for (let row = 1; row < 16; row++) {
      const probability = 1 / (1 + Math.exp(-learner.score(row - 1, row)));
      learner.blame(row - 1, row, probability - Number(kinds[row - 1] === kinds[row]));
    }
    learner.update(16, 1 - step / 150);
  }
  const scorer = new BiaffineScorer(learner.biaffine(), 8);
  fill(scorer, [0, 1, 2, 3, 0, 1, 2, 3]);
  scorer.forward(8);
  for (let first = 0; first < 4; first++)
    for (let second = 0; second < 4; second++)
      expect(scorer.score(first, 4 + second) > 0).toBe(first === second);
});
