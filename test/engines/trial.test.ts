import { expect, it, onTestFinished, vi } from 'vitest';
import { KakariError } from '../../src/base/errors.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { quickerOf } from '../../src/engines/trial.js';
import { solve } from '../../src/learners/svm/solver.js';
import { openService } from '../../src/service/service.js';
import { Solver } from '../../workers/solver.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { QUICK } from '../support/service.js';

// The wasm backend is passed off as the machine's GPU.
vi.mock('../../src/engines/gpus.js', async (original) => ({
  ...(await original()),
  cudaGpus: () => [],
  webGpus: () => [{ name: 'feigned', environment: {} }],
}));
vi.mock('../../src/engines/tensor/backends.js', async (original) => {
  const { openDevice } = await original();
  return { openDevice: async () => ({ ...(await openDevice('wasm')), gpu: true }) };
});

const scratch = scratchFolder();
const OPTIONS = { tolerance: 0.01, maxEpochs: 50, seed: 1 };
const [small, large] = [300, 3000].map((examples) => syntheticProblem({ examples, length: 20 }));

it('takes whichever engine is the quicker on each problem, and says what it measured', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const opened = [];
  const costing = (description, milliseconds) => ({
    description,
    async open(problem) {
      opened.push(description);
      const session = await simdEngine(1).open(problem);
      const step = session.step.bind(session);
      return Object.assign(session, {
        step: (block, support) => ((now += milliseconds(support.length)), step(block, support)),
      });
    },
  });
  const outcomes = [];
  const engine = quickerOf(
    costing('card', () => 4),
    costing('cores', (support) => (support > 500 ? 8 : 1)),
    (outcome) => outcomes.push(outcome),
  );
  for (const [problem, winner] of [
    [small, 'cores'],
    [large, 'card'],
  ]) {
    await (await engine.open(problem)).close();
    expect([opened.at(-1), engine.description]).toEqual([winner, winner]);
  }
  expect(outcomes[0]).toMatch(/cores does 256,000 examples a second, and card does 64,000\. Taking cores/);
  expect(outcomes[1]).toMatch(/cores does 32,000 examples a second, and card does 64,000\. Taking card/);
});

it('takes the SIMD engine when the GPU cannot take the problem, and trains the same model as it', async () => {
  const outcomes = [];
  const failing = { description: 'card', open: () => Promise.reject(new KakariError('it is too large')) };
  const engine = quickerOf(failing, simdEngine(1), (outcome) => outcomes.push(outcome));
  expect((await solve(small, engine, OPTIONS)).alpha).toEqual(
    (await solve(small, simdEngine(1), OPTIONS)).alpha,
  );
  expect(outcomes).toEqual([expect.stringMatching(/card fails \(it is too large.*Taking simd/)]);
});

it('is held by auto, and not by --engine tensor', async () => {
  const outcomes = [];
  const options = { threads: 1, onTrial: (outcome) => outcomes.push(outcome) };
  await solve(small, (await chooseEngine({ ...options, engine: 'tensor' })).engine, OPTIONS);
  expect(outcomes).toEqual([]);
  const { engine, gpu } = await chooseEngine(options);
  await solve(small, engine, OPTIONS);
  expect(gpu).toBe(true);
  expect(outcomes).toEqual([
    expect.stringMatching(/simd .* does [\d,]+ examples a second, and tensor \(wasm\) does/),
  ]);
});

it("is reported by a worker's solver to the job that held it", async () => {
  const service = await openService({ redis: '', store: scratch });
  onTestFinished(() => service.close());
  const run = await service.submit({ kind: 'train', corpus: SAMPLE_DEV, options: QUICK });
  const job = { store: { location: scratch }, run, job: 'finish', checkpointMs: 60_000 };
  const [solver, engine, { signal }] = [new Solver(), { threads: 1 }, new AbortController()];
  const events = [];
  await solver.answer({ engine }, signal, () => {});
  await solver.answer({ engine, job }, signal, (event) => events.push(event));
  const trials = events.filter(({ trial }) => trial);
  expect(trials).toHaveLength(1);
  expect(trials[0].trial).toContain(`Taking ${trials[0].engine}`);
});
