import { expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { simdEngine } from '../../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../../src/engines/synthetic.js';
import { FrozenScorer } from '../../../src/learners/svm/shared/frozen-scorer.js';
import { solve } from '../../../src/learners/svm/solver.js';
import { chooseEngine } from '../../../src/engines/choose.js';

const engine = simdEngine(1);
const problem = { ...syntheticProblem({ examples: 4500 }), heldOutFrom: 4200 };
const OPTIONS = { tolerance: 0.01, maxEpochs: 4, seed: 1, averaged: true };
const SHARED = { ...OPTIONS, sharing: { leastWork: 0 } };
const rounds = await solve(problem, engine, SHARED);

/** Has the leader and a helper, who keeps losing what it had loaded, score slices of any size in any order. */
function unrulyTeam(random) {
  const sent = [];
  let helper;
  const help = async (slice) => {
    if (!helper || random.next() < 0.2) helper = new FrozenScorer(await engine.open(problem), 4500);
    for (const number of helper.lacking(sent[slice.round])) helper.add(sent[number]);
    return { ...slice, scores: await helper.score(slice, async () => {}) };
  };
  return {
    send: async (round) => void sent.push(structuredClone(round)),
    async next({ round, at }) {
      const [chosen, start] = sent[round + 1] && random.next() < 0.4 ? [round + 1, 0] : [round, at];
      const end = Math.min(start + 256 * (1 + random.below(2)), sent[chosen].examples.length);
      const slice = { round: chosen, start, end };
      return random.next() < 0.5 ? { scored: [], slice } : { scored: [await help(slice)] };
    },
    close: async () => {},
  };
}

it('takes the steps of the undivided solver, up to rounding', async () => {
  const whole = await solve(problem, engine, OPTIONS);
  expect(rounds.alpha).not.toEqual(whole.alpha);
  expect(rounds.objective / whole.objective).toBeCloseTo(1, 5);
  expect(rounds.gap / whole.gap).toBeCloseTo(1, 2);
  const largest = Math.max(...whole.alpha);
  expect(Math.max(...whole.alpha.map((alpha, at) => Math.abs(alpha - rounds.alpha[at])))).toBeLessThan(
    largest / 100,
  );
  whole.heldOutScores.forEach((score, at) => expect(rounds.heldOutScores[at]).toBeCloseTo(score, 3));
});

it('leaves a problem undivided that is forecast to be less work than asked', async () => {
  const [whole, small] = [OPTIONS, { ...OPTIONS, sharing: { leastWork: 4500 * 4500 } }];
  expect((await solve(problem, engine, small)).alpha).toEqual((await solve(problem, engine, whole)).alpha);
});

it('gives the same bytes whoever scores which slice, and on any number of threads', async () => {
  const openTeam = async () => unrulyTeam(new Random(1));
  expect(await solve(problem, simdEngine(2), { ...OPTIONS, sharing: { leastWork: 0, openTeam } })).toEqual(
    rounds,
  );
});

it('goes on from any pause to the same bytes', async () => {
  const saved = [];
  // A clock that races makes a pause due after every block.
  const { now } = performance;
  let time = 0;
  performance.now = () => (time += 1000);
  await solve(problem, engine, {
    ...SHARED,
    onPause: (state) => void saved.push(structuredClone(state)),
  }).finally(() => (performance.now = now));
  const chosen = [
    saved.find(({ shared }) => shared),
    saved.find(({ round, position }) => round?.previous < round?.start && position === round.start + 256),
    saved.find(({ round, position }) => position === round?.end),
    saved.find(({ epochs, order, position }) => epochs.length === 1 && position === order.length),
    saved.find(({ joined }) => joined === 4500),
    saved.at(-3),
  ];
  for (const resume of chosen) {
    expect(resume).toBeDefined();
    expect(await solve(problem, engine, { ...SHARED, resume })).toEqual(rounds);
  }
});

it('shares a solving that starts from an earlier solution', async () => {
  const again = { ...problem, heldOutFrom: 4500, start: rounds.alpha };
  const [whole, shared] = [await solve(again, engine, OPTIONS), await solve(again, engine, SHARED)];
  expect(shared.alpha).not.toEqual(whole.alpha);
  expect(shared.objective / whole.objective).toBeCloseTo(1, 5);
});

it('leads on a tensor engine', async () => {
  const small = syntheticProblem({ examples: 1030 });
  const { engine: tensor } = await chooseEngine({ backend: 'wasm' });
  const options = { ...OPTIONS, maxEpochs: 2 };
  const shared = await solve(small, tensor, { ...options, sharing: { leastWork: 0 } });
  expect(shared.objective / (await solve(small, engine, options)).objective).toBeCloseTo(1, 2);
});
