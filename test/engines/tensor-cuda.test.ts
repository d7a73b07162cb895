/* The cuda backend, as far as it goes without a GPU: the binding's real JavaScript over a stand-in addon. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { watchTraffic } from '../../bench/tensor-traffic.js';
import { packageFile } from '../../src/base/files.js';
import { CUDA_BINDING } from '../../src/engines/gpus.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { openDevice } from '../../src/engines/tensor/backends.js';
import { tensorEngine } from '../../src/engines/tensor/engine.js';
import { DEGREES } from '../../src/engines/problem.js';
import { solve } from '../../src/learners/svm/solver.js';
import { kakari, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { ADDON, pathWithGpus, unpackBinding } from './tensor-support/machines.js';

const folder = scratchFolder();
const TRAIN = [
  'train',
  SAMPLE_TRAIN,
  '-o',
  join(folder, 'model'),
  '--size',
  '12',
  '--no-chunker',
  '--no-link-types',
  '--tolerance',
  '0.01',
  '--json',
];
let modules;

const machine = (gpus, more = {}) => ({
  env: {
    ...process.env,
    NODE_PATH: modules,
    PATH: pathWithGpus(folder, gpus),
    CUDA_VISIBLE_DEVICES: undefined,
    ADDON,
    ...more,
  },
});

beforeAll(() => void (modules = unpackBinding(folder)));
beforeEach((test) => {
  if (!modules && !process.env.CI) test.skip(`npm could not get ${CUDA_BINDING}`);
});

it('uses only operations that the binding registers, and never its slow gather', async () => {
  createRequire(import.meta.url)(join(modules, CUDA_BINDING, 'dist/register_all_kernels.js'));
  const registered = tf.getKernelsForBackend('tensorflow').map(({ kernelName }) => kernelName);
  // The wasm backend takes the same path. A budget of 0.1 MiB makes many tiles.
  const device = await openDevice('wasm');
  const { operations } = await watchTraffic(async () => {
    for (const degree of DEGREES) {
      const problem = syntheticProblem({ examples: 60, degree });
      await solve(problem, tensorEngine(device, 0.1), { tolerance: 0, maxEpochs: 2, seed: 1 });
    }
  });
  const used = Object.keys(operations);
  expect(used).toEqual(expect.arrayContaining(['BatchMatMul', 'GatherNd', 'ScatterNd']));
  expect(used.filter((name) => !registered.includes(name))).toEqual([]);
  expect(used).not.toContain('GatherV2');
});

describe('the loader', () => {
  it('says how to mend a binding whose TensorFlow was not downloaded', () => {
    const { status, stderr } = kakari(
      [...TRAIN, '--backend', 'cuda'],
      machine(['Tesla T4'], { ADDON: 'missing.node' }),
    );
    expect(stderr).toMatch(
      /does not load \(The Node.js native addon.*npm rebuild @tensorflow\/tfjs-node-gpu/,
    );
    expect(status).toBe(1);
  });

  it('refuses a binding that finds no GPU', () => {
    const { status, stderr } = kakari([...TRAIN, '--backend', 'cuda'], machine([]));
    expect(stderr).toContain('TensorFlow finds no NVIDIA GPU');
    expect(status).toBe(1);
  });

  it('lets auto pass over a GPU that TensorFlow cannot use, and says why', () => {
    const { status, stderr } = kakari(TRAIN, machine(['Tesla T4']));
    expect(stderr).toMatch(/cuda: TensorFlow cannot use the Tesla T4\. Install CUDA 11\.2/);
    expect(stderr).not.toContain('Engine: tensor (cuda');
    expect(status).toBe(0);
  });

  it('lets auto train through the binding, also on a Node that lacks its util functions', () => {
    const [log, newerNode] = [join(folder, 'log.json'), join(folder, 'newer-node.cjs')];
    writeFileSync(
      newerNode,
      `const util = require('util'); delete util.isNullOrUndefined; delete util.isArray;`,
    );
    const more = { ADDON_GPU: '1', ADDON_LOG: log, NODE_OPTIONS: `--require "${newerNode}"` };
    const { stdout, stderr } = kakari(TRAIN, machine(['Tesla T4', 'Tesla V100'], more));
    expect(stderr).toContain('Engine: tensor (cuda on Tesla T4); found a GPU.');

    const objective = (json) => JSON.parse(json).classifiers.links.objective;
    expect(objective(stdout) / objective(kakari([...TRAIN, '--engine', 'simd']).stdout)).toBeCloseTo(1, 3);
    const { environment, made, left } = JSON.parse(readFileSync(log, 'utf8'));
    expect(environment).toMatchObject({
      TF_FORCE_GPU_ALLOW_GROWTH: 'true',
      NVIDIA_TF32_OVERRIDE: '0',
      CUDA_VISIBLE_DEVICES: 'GPU-0abc',
    });
    expect(made).toBeGreaterThan(1000);
    expect(left).toBe(0);
  });
});

it.each([
  [undefined, ['GPU-0abc', 'GPU-1abc', 'GPU-2abc']],
  ['2,0', ['2', '0']],
  ['GPU-1a', ['GPU-1a']],
  ['1,-1,0', ['1']],
])('pins each process to one of the GPUs that CUDA_VISIBLE_DEVICES=%s leaves', (visible, expected) => {
  const code = `const { countGpus, gpuEnvironment } = await import(process.argv[1]);
    console.log(JSON.stringify(Array.from({ length: countGpus() }, (_, gpu) => gpuEnvironment(gpu))));`;
  const args = ['--input-type=module', '-e', code, packageFile('dist/src/engines/gpus.js')];
  const { stdout } = spawnSync(
    process.execPath,
    args,
    machine(['A', 'B', 'C'], { CUDA_VISIBLE_DEVICES: visible }),
  );
  expect(JSON.parse(String(stdout))).toEqual(expected.map((id) => ({ CUDA_VISIBLE_DEVICES: id })));
});
