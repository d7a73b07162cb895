import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { NetworkLearner, networkScorer } from '../../src/learners/network/network.js';

function trained(units) {
  const random = new Random(1);
  const learner = new NetworkLearner(300, { units, embedded: 200, spread: 0.3 }, random);
  const draw = () => random.shuffle(Int32Array.from({ length: 300 }, (_, id) => id)).subarray(0, 40);
  for (let step = 0; step < 200; step++) {
    learner.score(draw(), 0, 40);
    learner.correct(random.next() - 0.5, 2, 0.5);
  }
  return { network: learner.network({ inParts: true }), draw };
}

it.each([64, 128])('scores a row the same to the bit from the sums of its parts, with %i units', (units) => {
  const { network, draw } = trained(units);
  const { scoreRow, summer } = networkScorer(network);
  for (let round = 0; round < 50; round++) {
    const features = draw();
    const whole = scoreRow(features, 0, 40);
    const last = summer.sums - 1;
    summer.row.set(features);
    summer.sum(25, 40, 0);
    summer.sum(5, 25, last);
    summer.row.set([summer.firstSum, summer.firstSum + last], 5);
    expect(scoreRow(summer.row, 0, 7)).toBe(whole);
  }
});

it('keeps no sums for an older network, whose scores depend on the order of adding', () => {
  const { network } = trained(64);
  expect(networkScorer({ ...network, direct: network.direct.with(7, 0.1) }).summer).toBeUndefined();
});
