/* What the steps on TensorFlow ask of a device. tensor.test.ts checks their results. */
import { beforeEach, expect, it } from 'vitest';
import { busiestBlocks, countOperations, watchBinding } from '../../bench/support/tensor-traffic.js';
import { DEGREES, makeProblem } from '../../src/engines/problem.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { openDevice } from '../../src/engines/tensor/backends.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { mergeParts } from '../../src/engines/tensor/tensorflow/merge-parts.js';
import { MOST_TILES, planMemory } from '../../src/engines/tensor/tensorflow/plan.js';
import { TYPES } from '../../src/engines/tensor/tensorflow/runtime.js';
import { listTerms, range } from '../../src/engines/tensor/terms.js';
import { solve } from '../../src/learners/svm/solver.js';
import { expand } from '../../src/sparse/factored.js';
import { rowAt, toRows } from '../../src/sparse/rows.js';
import { needTensorFlow } from './tensor-support/machines.js';

const TIGHT = { tolerance: 0.005, maxEpochs: 100, seed: 1 };
const MIB = 2 ** 20;
const TYPE_NAMES = Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [type, name]));

/**
 * The GPU kernels that the steps may use, from the kernel registry of TensorFlow 2.18.0's CUDA build.
 * Each has the types of its inputs; a `*` marks one that the kernel takes in host memory.
 */
const GPU_KERNELS = [
  'ScatterNd int64 float64 int64*',
  'SparseSegmentSumWithNumSegments float64 int64 int64 int32*',
  'Bitcast float64',
  ...['float32', 'uint8', 'uint16', 'uint32'].map((type) => `Cast ${type}`),
  ...['float32', 'float64', 'bool'].map((type) => `Reshape ${type} int32*`),
  ...['float32', 'int64'].flatMap((type) => [
    `GatherV2 ${type} int64 int32*`,
    `TensorScatterUpdate ${type} int64 ${type}`,
  ]),
  'ConcatV2 int64 int64 int32*',
  'Slice float32 int32* int32*',
  ...['Square', 'Neg', 'AddN', 'MatrixDiagPart'].map((name) => `${name} float32`),
  ...[
    'ReciprocalGrad',
    'MatMul',
    'AddV2',
    'Sub',
    'Mul',
    'RealDiv',
    'Maximum',
    'Equal',
    'MatrixTriangularSolve',
  ].map((name) => `${name} float32 float32`),
  'ClipByValue float32 float32 float32',
  'Select bool float32 float32',
  'MatrixBandPart float32 int32* int32*',
].map((kernel) => kernel.split(' '));

let device;

beforeEach(async (test) => {
  needTensorFlow(test);
  device = await openDevice('tensorflow');
  const before = device.binding.getNumOfTensors();
  return () => expect(device.binding.getNumOfTensors() - before, 'tensors left behind').toBe(0);
});

/** The device, with `inspect` called after each operation on its inputs, its result and all live tensors. */
function inspected(inspect, more = {}) {
  const real = device.binding;
  const live = new Map();
  const hold = (tensor) => (
    live.set(tensor.id, { ...tensor, size: tensor.shape.reduce((a, b) => a * b, 1) }),
    tensor
  );
  const binding = {
    __proto__: real,
    createTensor: (shape, dtype, values) =>
      hold({ id: real.createTensor(shape, dtype, values), shape, dtype }).id,
    deleteTensor: (id) => (live.delete(id), real.deleteTensor(id)),
    executeOp(name, attributes, ids, count) {
      const inputs = ids.map((id) => live.get(id));
      const [result] = real.executeOp(name, attributes, ids, count).map(hold);
      try {
        inspect(name, inputs, live.get(result.id), live);
      } catch (error) {
        binding.deleteTensor(result.id);
        throw error;
      }
      return [result];
    },
  };
  return { ...device, binding, ...more };
}

/** Three examples of 2, 1 and 0 features fewer than `length`. */
function longProblem(length) {
  const vectors = [2, 1, 0].map((fewer) => [...range(length - fewer)]);
  return makeProblem(toRows(vectors), [1, 1, 1], { degree: 1, cost: 1, templates: new Int32Array(length) });
}

it.each([254, 255, 65_534, 65_535])('fits %i shared features in a lane', async (length) => {
  const session = await tensorEngine(device).open(longProblem(length));
  session.load(Float64Array.of(0, 0, 1));
  const scores = [...(await session.score(range(3), range(3)))];
  await session.close();
  expect(scores).toEqual([length - 1, length, length + 1]);
});

it('uses only GPU kernels, whose host inputs are a few numbers, and no int32 on the device', async () => {
  const used = new Set();
  const engine = tensorEngine(
    inspected(
      (name, inputs) => {
        const types = (name === 'AddN' ? inputs.slice(0, 1) : inputs).map(({ dtype }) => TYPE_NAMES[dtype]);
        const call = [name, ...types].join(' ');
        const kernel = GPU_KERNELS.find((each) => each.join(' ').replaceAll('*', '') === call);
        expect(kernel, call).toBeDefined();
        inputs.forEach(
          ({ size }, at) => kernel[at + 1]?.endsWith('*') && expect(size).toBeLessThanOrEqual(3),
        );
        used.add(kernel);
      },
      { blockSize: 32 },
    ),
  );
  const problems = [
    ...DEGREES.map((degree) => syntheticProblem({ examples: 100, degree })),
    longProblem(70_000),
  ];
  for (const problem of problems) await solve(problem, engine, { ...TIGHT, maxEpochs: 1 });
  expect(GPU_KERNELS.filter((kernel) => !used.has(kernel))).toEqual([]);
});

it.each(DEGREES)(
  'takes at most 160 operations a block at degree %i, and reads 12 bytes an example',
  async (degree) => {
    const problem = syntheticProblem({ examples: 9000, length: 20, degree });
    const count = problem.signs.length;
    const blocks = await busiestBlocks({ ...device, blockSize: 240 }, problem, [2, 4300, count]);
    expect(blocks[2].operations.Bitcast, 'the tiles and the Gram matrix').toBe(MOST_TILES + 1);
    for (const block of blocks) {
      expect(countOperations(block)).toBeLessThanOrEqual(160);
      expect(block).toMatchObject({ bytesRead: 12 * 240, operations: { MatrixTriangularSolve: 6 } });
    }
  },
);

it('sends only the block and its new support vectors', async () => {
  const problem = syntheticProblem({ examples: 4000, length: 20 });
  const count = problem.signs.length;
  const { binding, watch } = watchBinding(device.binding);
  const session = await tensorEngine({ ...device, binding, blockSize: 256 }).open(problem);
  const step = (support) => watch(() => session.step(range(256), range(support)));
  session.load(problem.bounds);
  await step(300);
  const few = await step(300);
  await step(count - 100);
  const many = await step(count - 100);
  const growing = await step(count);
  await session.close();

  expect(many.bytesSent - few.bytesSent).toBeLessThan(100);
  // An example has 20 features and the constant, each at most an index or two in every list that names it.
  expect(many.bytesSent).toBeLessThan(256 * 21 * 32);
  expect(growing.bytesSent - many.bytesSent).toBeLessThan(100 * 21 * 16);
});

it('narrows the block to keep both the budget and the number of tiles', async () => {
  const problem = syntheticProblem({ examples: 6000, length: 20 });
  const count = problem.signs.length;
  const measure = async (budget) => {
    let peak = 0;
    let tiles = 0;
    const inspect = (name, _inputs, _result, live) => {
      const widths = { [TYPES.float64]: 8, [TYPES.float32]: 4, [TYPES.uint16]: 2 };
      const bytes = [...live.values()].reduce((sum, { size, dtype }) => sum + size * (widths[dtype] ?? 0), 0);
      // A reshaped tensor shares its memory.
      if (name !== 'Reshape') peak = Math.max(peak, bytes);
      if (name === 'Bitcast') tiles++;
    };
    const session = await tensorEngine(inspected(inspect), budget).open(problem);
    session.load(problem.bounds);
    await session.step(range(session.blockSize), range(count));
    await session.close();
    expect(tiles).toBeLessThanOrEqual(MOST_TILES + 1);
    return { peak: peak / MIB, lanes: session.blockSize };
  };
  const [roomy, tight] = [await measure(512), await measure(2)];
  expect(roomy.peak).toBeGreaterThan(2);
  expect(tight.peak).toBeLessThan(2);
  expect(tight.lanes).toBeLessThan(roomy.lanes);
});

it('keeps a million examples to four tiles in half of a 16 GB card', () => {
  const starts = new Int32Array(1_000_001);
  const examples = {
    dimension: 1,
    frequent: 1,
    parts: toRows([[]]),
    width: 0,
    partIds: new Int32Array(),
    rare: { starts, features: new Int32Array() },
  };
  const plan = planMemory({ ...device, gpu: true, blockSize: 1024 }, examples, 8192 * MIB);
  expect(plan.lanes).toBe(1024);
  expect(MOST_TILES * plan.largestTile).toBeGreaterThanOrEqual(1_000_000);
});

const shortOfMemory = (most, refused = []) =>
  inspected(
    (name, _, { shape }) => {
      if (name !== 'Bitcast' || !(shape[0] > most)) return;
      refused.push(shape[0]);
      throw new Error('Invalid TF_Status: 8\nMessage: OOM when allocating tensor with shape[9,9]');
    },
    { blockSize: 32 },
  );

it('halves the tile when memory runs out, and goes on', async () => {
  const problem = syntheticProblem({ examples: 200, length: 30 });
  const refused = [];
  const { objective } = await solve(problem, tensorEngine(shortOfMemory(40, refused)), TIGHT);
  expect(refused.length).toBeGreaterThan(0);
  expect(refused.length).toBeLessThan(4);
  expect(objective / (await solve(problem, simdEngine(1), TIGHT)).objective).toBeCloseTo(1, 3);
});

it('gives up with a remedy when no tile fits', async () => {
  const run = solve(syntheticProblem({ examples: 200 }), tensorEngine(shortOfMemory(0)), TIGHT);
  await expect(run).rejects.toThrow(/ran out of memory.*--device-memory/);
});

it('merges parts without changing any example', () => {
  const { examples, signs } = syntheticProblem({ examples: 3000 });
  const merged = mergeParts(examples);
  const sorted = (rows) => Array.from(signs, (_, row) => rowAt(rows, row).toSorted().join());
  expect(sorted(expand(merged))).toEqual(sorted(expand(examples)));
  expect(listTerms(merged).features.length).toBeLessThan(0.9 * listTerms(examples).features.length);
});
