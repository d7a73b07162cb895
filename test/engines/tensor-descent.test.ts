/* The update on tensors, on blocks that are hard for it. */
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { makeProblem } from '../../src/engines/problem.js';
import { referenceEngine } from '../../src/engines/reference.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { openDevice } from '../../src/engines/tensor/backends.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { range } from '../../src/engines/tensor/terms.js';
import { solve } from '../../src/learners/svm/solver.js';
import { toRows } from '../../src/sparse/rows.js';
import { needTensorFlow } from './tensor-support/machines.js';

/** 59 examples, which fill no backend's lanes. They have `shared` features in common, and differ in `varied`. */
function alike({ shared, varied, degree = 2, cost, weight = () => 1, extra = () => 0 }) {
  const random = new Random(7);
  const vectors = Array.from({ length: 59 }, (_, at) => [
    ...range(shared),
    ...range(varied).map((place) => shared + 2 * place + random.below(2)),
    ...range(extra(at)).map((place) => shared + 2 * varied + place),
  ]);
  const signs = vectors.map(() => (random.next() < 0.7 ? 1 : -1));
  const templates = new Int32Array(Math.max(...vectors.flat()) + 1);
  return makeProblem(toRows(vectors), signs, {
    degree,
    cost,
    templates,
    weights: vectors.map((_, at) => weight(at)),
  });
}

const HARD = {
  'identical examples with opposite signs': alike({ shared: 3, varied: 4, cost: 0.05 }),
  'a linear kernel of low rank': alike({ shared: 5, varied: 10, degree: 1, cost: 0.1 }),
  'examples that are nearly the same': alike({ shared: 100, varied: 12, degree: 3, cost: 1e-5 }),
  'a cost beyond float32': alike({ shared: 0, varied: 20, degree: 3, cost: 1e40 }),
  'weights from 0.001 to 1,000': alike({
    shared: 2,
    varied: 14,
    cost: 0.002,
    weight: (at) => 10 ** ((at % 7) - 3),
  }),
  'very short and very long examples': alike({
    shared: 0,
    varied: 8,
    degree: 4,
    cost: 1e-3,
    extra: (at) => (at % 5 ? 0 : 5 * at),
  }),
};

/** In float64, from the definition. */
async function objectiveOf(problem, alpha) {
  const session = await referenceEngine.open(problem);
  session.load(alpha);
  const scores = await session.score(range(alpha.length), range(alpha.length));
  return alpha.reduce((sum, value, at) => sum + value * ((problem.signs[at] * scores[at]) / 2 - 1), 0);
}

/** α after each of so many steps on one block of all the examples. */
async function steps(engine, problem, count) {
  const session = await engine.open(problem);
  const everyone = range(problem.signs.length);
  session.load(new Float64Array(everyone.length));
  const taken = [];
  while (taken.length < count) {
    const { alpha, change } = await session.step(everyone, everyone);
    taken.push({ alpha: Float64Array.from(alpha), change });
  }
  await session.close();
  return taken;
}

describe.each(['tensorflow', 'wasm'])('%s', (backend) => {
  let engine;
  beforeEach(async (test) => {
    if (backend === 'tensorflow') needTensorFlow(test);
    engine = tensorEngine(await openDevice(backend));
  });

  it.each(Object.entries(HARD))(
    'descends, and keeps up with sequential sweeps, given %s',
    async (_, problem) => {
      let before = 0;
      for (const { alpha, change } of await steps(engine, problem, 6)) {
        expect(alpha.every((value, at) => value >= 0 && value <= problem.bounds[at] * (1 + 1e-6))).toBe(true);
        const after = await objectiveOf(problem, alpha);
        expect((after - before) / -after).toBeLessThan(1e-6);
        expect(Math.abs((before + change) / after - 1)).toBeLessThan(2e-3);
        before = after;
      }
      const sequential = await objectiveOf(problem, (await steps(simdEngine(1), problem, 6))[5].alpha);
      expect(before / sequential).toBeGreaterThan(0.9);
    },
  );

  it('leaves the same α on 0 and on their bounds as the SIMD engine, and converges as soon', async () => {
    const problem = syntheticProblem({ examples: 300, length: 20 });
    problem.bounds.forEach((bound, at) => (problem.bounds[at] = (bound * (1 + (at % 3))) / 4));
    const options = { tolerance: 0.001, maxEpochs: 100, seed: 1 };
    const [found, known] = [
      await solve(problem, engine, options),
      await solve(problem, simdEngine(1), options),
    ];
    const places = ({ alpha }) =>
      Array.from(alpha, (value, at) => (value === 0 ? 0 : value >= problem.bounds[at] * (1 - 1e-6) ? 2 : 1));
    const expected = places(known);
    expect(new Set(expected).size).toBe(3);
    expect(places(found).filter((place, at) => place !== expected[at]).length).toBeLessThanOrEqual(3);
    expect(found.converged).toBe(true);
    expect(found.epochs.length).toBeLessThanOrEqual(known.epochs.length + 2);
  });

  it('scores with the α that were assigned last', async () => {
    const problem = syntheticProblem({ examples: 50, length: 20 });
    const everyone = range(50);
    const scores = [];
    for (const each of [engine, referenceEngine]) {
      const session = await each.open(problem);
      session.load(problem.bounds);
      await session.score(everyone, everyone);
      session.assign(Int32Array.of(3, 9, 20), [1, -2, 3]);
      session.assign(Int32Array.of(9), [-5]);
      scores.push(Array.from(await session.score(everyone, everyone)));
      await session.close();
    }
    scores[0].forEach((score, at) => expect(score).toBeCloseTo(scores[1][at], 1));
  });
});
