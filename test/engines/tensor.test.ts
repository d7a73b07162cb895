import * as tf from '@tensorflow/tfjs-core';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { watchTfjs } from '../../bench/support/tensor-traffic.js';
import { KakariError } from '../../src/base/errors.js';
import { findEncoder } from '../../src/encoder/encoder.js';
import { referenceEngine } from '../../src/engines/reference.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { openDevice } from '../../src/engines/tensor/backends.js';
import { onDevice } from '../../src/engines/tensor/tfjs/device.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { DEGREES, makeProblem } from '../../src/engines/problem.js';
import { toRows } from '../../src/sparse/rows.js';
import { solve } from '../../src/learners/svm/solver.js';
import { scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { needSwiftShader, needTensorFlow } from './tensor-support/machines.js';

const TINY_ENCODER = writeTinyEncoder(scratchFolder(), 'bert');
const TIGHT = { tolerance: 0.005, maxEpochs: 100, seed: 1 };
const range = (from, to) => Int32Array.from({ length: to - from }, (_, at) => from + at);
const largest = (values) => Math.max(...Array.from(values, Math.abs));

function expectNear(found, known, tolerance) {
  expect(found).toHaveLength(known.length);
  expect(largest(Array.from(known, (value, at) => found[at] - value))).toBeLessThanOrEqual(
    tolerance * largest(known),
  );
}

/** Scores and steps a ragged block, half of it support vectors, and holds the results to the definitions. */
async function expectReferenceStep(engine, problem, leastShare = 0.95) {
  const { signs, bounds } = problem;
  const [session, reference] = await Promise.all([engine.open(problem), referenceEngine.open(problem)]);
  const size = Math.min(session.blockSize, signs.length, 37);
  const block = range(signs.length - size, signs.length);
  const support = range(0, signs.length - (size >> 1));
  const everyone = range(0, signs.length);
  const alpha = bounds.map((bound, at) => (at < support.length ? (bound * (at % 3)) / 2 : 0));
  session.load(alpha);
  reference.load(alpha);
  const before = await reference.score(block, support);
  expectNear(await session.score(block, support), before, 1e-4);

  const step = await session.step(block, support);
  expectNear(step.scores, before, 1e-4);
  const updated = alpha.slice();
  updated.set(step.alpha, block[0]);
  expect(updated.every((value, at) => value >= 0 && value <= bounds[at] * (1 + 1e-6))).toBe(true);
  const oneSweep = (await reference.step(block, support)).change;
  reference.load(updated);
  const after = await reference.score(block, everyone);
  const change = block.reduce((sum, example, lane) => {
    const meanGradient = (signs[example] * (before[lane] + after[lane])) / 2 - 1;
    return sum + (updated[example] - alpha[example]) * meanGradient;
  }, 0);
  expect(step.change / change).toBeCloseTo(1, 3);
  expect(change / oneSweep).toBeGreaterThan(leastShare);
  expectNear(await session.score(block, everyone), after, 1e-4);
  await session.close();
}

function plainProblem(vectors, signs, cost) {
  const templates = new Int32Array(Math.max(-1, ...vectors.flat()) + 1);
  return makeProblem(toRows(vectors), signs, { degree: 2, cost, templates });
}

it('cpu: agrees with the reference', async () => {
  await expectReferenceStep(tensorEngine(await openDevice('cpu')), syntheticProblem({ examples: 60 }));
});

it('refuses examples that no tensor can hold', async () => {
  const small = tensorEngine({ ...(await openDevice('cpu')), largestTensor: 1000 });
  await expect(small.open(syntheticProblem({ examples: 60 }))).rejects.toThrow(/one tensor.*--engine simd/);
});

describe.each(['tensorflow', 'wasm', 'webgpu'])('%s', (backend) => {
  let device;
  let engine;
  const countTensors = () => device.binding?.getNumOfTensors() ?? tf.memory().numTensors;
  const problem = syntheticProblem({ examples: 200, length: 30 });
  const optimum = async () => (await solve(problem, simdEngine(1), TIGHT)).objective;

  beforeEach(async (test) => {
    if (backend === 'webgpu') Object.assign(process.env, needSwiftShader(test));
    if (backend === 'tensorflow') needTensorFlow(test);
    device = { ...(await openDevice(backend)), blockSize: 64 };
    engine = tensorEngine(device);
    const numTensors = countTensors();
    return () => expect(countTensors() - numTensors, 'tensors left behind').toBe(0);
  });

  it("runs an encoder's products, and gives the vectors of the processor", async () => {
    const encoder = await (await findEncoder(TINY_ENCODER, { threads: 1 })).load();
    const texts = ['猫が魚を食べた。', '犬が走る'];
    const [found, known] = [await encoder.encodeOn(engine, texts), encoder.encode(texts)];
    const kept = countTensors();
    encoder.close();
    expect(kept - countTensors(), 'four matrices in each of two layers').toBe(8);
    known.forEach(({ values }, at) => expectNear(found[at].values, values, 1e-5));
  });

  it.each(DEGREES)('agrees with the reference at degree %i', async (degree) => {
    await expectReferenceStep(engine, syntheticProblem({ examples: 100, degree }));
  });

  it.each([62, 63, 254, 255, 256, 300])('is exact when examples share %i features', async (length) => {
    const vectors = Array.from({ length: 40 }, (_, at) => [
      ...range(0, length - (at % 4)),
      ...(at % 4 ? [length + at] : []),
    ]);
    const signs = vectors.map((_, at) => (at % 3 ? 1 : -1));
    // The examples are nearly the same, so a sweep on tensors misjudges some of the bounds.
    await expectReferenceStep(engine, plainProblem(vectors, signs, 1e-4), 0.9);
  });

  it.each([2047, 2048, 4099])('counts every one of %i shared features', async (length) => {
    const vectors = [0, 1, 2].map((fewer) => [...range(0, length - fewer)]);
    const session = await engine.open({ ...plainProblem(vectors, [1, 1, 1], 1), degree: 1 });
    session.load(Float64Array.of(1, 0, 0));
    const scores = [...(await session.score(range(0, 3), range(0, 1)))];
    await session.close();
    expect(scores).toEqual([length + 1, length, length - 1]);
  });

  it.each([
    ['one example', [[0, 1]], [1]],
    ['no features', [[], []], [1, -1]],
    ['only rare features', [[0], [1], [2]], [1, -1, 1]],
    ['opposite signs on one example', [[0, 1], [0, 1], [2]], [1, -1, 1]],
    ['no examples', [], []],
  ])('solves a problem with %s', async (_, vectors, signs) => {
    const tiny = plainProblem(vectors, signs, 1);
    const { objective } = await solve(tiny, referenceEngine, TIGHT);
    expect((await solve(tiny, engine, TIGHT)).objective).toBeCloseTo(objective, 2);
  });

  it('holds as many tensors after each epoch as after the first', async () => {
    const counts = [];
    const onEpoch = () => void counts.push(countTensors());
    await solve(problem, engine, { ...TIGHT, tolerance: 0, maxEpochs: 5, onEpoch });
    expect(counts).toEqual(Array(5).fill(counts[0]));
  });

  it.each(['to', 'from'])('resumes in mid-epoch %s the SIMD engine', async (direction) => {
    const large = { ...syntheticProblem({ examples: 400, length: 30 }), heldOutFrom: 360 };
    const [first, second] = direction === 'to' ? [engine, simdEngine(1)] : [simdEngine(1), engine];
    // The solver pauses by the clock, so this one makes it pause after every block.
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
    const onPause = (state) => {
      if (state.epochs.length === 1 && state.position < state.order.length) throw structuredClone(state);
    };
    const resume = await solve(large, first, { ...TIGHT, onPause }).catch((state) => state);
    clock.mockRestore();
    expect(resume.position).toBeGreaterThan(0);
    const { objective, converged } = await solve(large, second, { ...TIGHT, tolerance: 0.002, resume });
    expect(converged).toBe(true);
    expect(objective / (await solve(large, simdEngine(1), TIGHT)).objective).toBeCloseTo(1, 3);
  });

  it('starts from the α of another engine', async () => {
    const { alpha, objective } = await solve(problem, simdEngine(1), TIGHT);
    const warm = await solve({ ...problem, start: alpha }, engine, TIGHT);
    expect(warm.epochs).toHaveLength(1);
    expect(warm.objective / objective).toBeCloseTo(1, 3);
  });

  it.skipIf(backend === 'wasm')("agrees with the SIMD engine in a GPU's block size", async () => {
    const blockSize = 1024;
    const large = syntheticProblem({ examples: blockSize + 100, length: 20 });
    const options = { ...TIGHT, tolerance: 0.02 };
    const { objective } = await solve(large, tensorEngine({ ...device, blockSize }, 2048), options);
    expect(objective / (await solve(large, simdEngine(1), options)).objective).toBeCloseTo(1, 2);
  });

  // tensorflow.test.ts has the like.
  if (backend === 'tensorflow') return;

  it('keeps its working tensors inside the budget', async () => {
    const large = syntheticProblem({ examples: 1500, length: 20 });
    const peak = async (budget) => {
      const session = await tensorEngine({ ...device, blockSize: 256 }, budget).open(large);
      const run = () => session.step(range(0, session.blockSize), range(0, 1500));
      session.load(large.bounds);
      await run();
      const resident = tf.memory().numBytes;
      let most = 0;
      const { trackTensor } = Object.getPrototypeOf(tf.engine());
      const spy = vi.spyOn(tf.engine(), 'trackTensor').mockImplementation((...args) => {
        trackTensor.apply(tf.engine(), args);
        most = Math.max(most, tf.memory().numBytes);
      });
      await run().finally(() => spy.mockRestore());
      await session.close();
      return (most - resident) / 2 ** 20;
    };
    expect(await peak(64)).toBeGreaterThan(0.25);
    expect(await peak(0.25)).toBeLessThan(0.25);
    await expectReferenceStep(tensorEngine(device, 0.02), problem);
  });

  /** The device, but a tile of more than `most` support vectors runs out of memory. */
  const shortOfMemory = (most, refused = []) => {
    const open = (...args) => {
      const steps = device.method.open(...args);
      const score = steps.score.bind(steps);
      steps.score = (tile, ...rest) => {
        const share = score(tile, ...rest);
        if (tile.members.size <= most) return share;
        refused.push(tile.members.size);
        throw new Error('Invalid TF_Status: 8\nMessage: OOM when allocating tensor with shape[9,9]');
      };
      return steps;
    };
    return { ...device, method: { ...device.method, open } };
  };

  it('halves the tile when memory runs out, and goes on', async () => {
    const refused = [];
    const { objective } = await solve(problem, tensorEngine(shortOfMemory(40, refused)), TIGHT);
    expect(refused.length).toBeGreaterThan(0);
    expect(refused.length).toBeLessThan(4);
    expect(objective / (await optimum())).toBeCloseTo(1, 3);
  });

  it('gives up with a remedy when no tile fits', async () => {
    const run = solve(problem, tensorEngine(shortOfMemory(0)), TIGHT);
    await expect(run).rejects.toThrow(/ran out of memory.*--device-memory/);
  });

  it.runIf(backend === 'webgpu')(
    'reads back once a block, and does not send the support vectors again',
    async () => {
      const session = await engine.open(problem);
      session.load(problem.bounds);
      const step = (support) => watchTfjs(() => session.step(range(0, 64), range(0, support)));
      await step(64);
      const few = await step(64);
      await step(200);
      const many = await step(200);
      await session.close();
      expect(many).toMatchObject({
        readBacks: 1,
        bytesRead: 12 * session.blockSize,
        bytesSent: few.bytesSent,
      });
    },
  );

  describe.runIf(backend === 'webgpu')('as a driver', () => {
    it('builds a table of more rows than one dimension of a launch allows', async () => {
      const count = 70_000;
      const examples = {
        dimension: 17,
        frequent: 17,
        parts: toRows(
          Array.from({ length: count }, (_, part) => range(0, 17).filter((bit) => (part >> bit) & 1)),
        ),
        width: 1,
        partIds: range(count - 1024, count),
        rare: toRows(Array(1024).fill([])),
      };
      const signs = new Int8Array(1024).map((_, at) => (at % 3 ? 1 : -1));
      const wide = { examples, signs, bounds: new Float64Array(1024).fill(1), degree: 2, heldOutFrom: 1024 };
      const sessions = await Promise.all([
        tensorEngine({ ...device, blockSize: 1024 }).open(wide),
        referenceEngine.open(wide),
      ]);
      const scores = [];
      for (const session of sessions) {
        session.load(wide.bounds.map((_, at) => Number(at < 20)));
        scores.push(await session.score(range(0, 1024), range(0, 20)));
        await session.close();
      }
      expectNear(scores[0], scores[1], 1e-6);
    });

    it('throws when a shader fails validation, where tfjs would give zeros', async () => {
      const work = async () => void tf.backend().device.createShaderModule({ code: 'not WGSL' });
      const failure = await onDevice(device, work).catch((error) => error);
      expect(failure).toBeInstanceOf(KakariError);
      expect(failure.message).toContain('the WebGPU device failed');
    });

    it('frees the pooled buffers when a run ends', async () => {
      await solve(problem, engine, { ...TIGHT, maxEpochs: 1 });
      expect(tf.memory().numBytesAllocatedInGPU).toBe(0);
    });
  });
});
