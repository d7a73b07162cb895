import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { packageFile } from '../../src/base/files.js';
import { chooseEngine, countGpus, gpuEnvironment } from '../../src/engines/choose.js';
import { cudaGpus, isSoftware, listAdapters } from '../../src/engines/gpus.js';
import { selfCheck } from '../../src/engines/self-check.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { kakari, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { needSwiftShader, needTensorFlow, pathWithGpus } from './tensor-support/machines.js';

const folder = scratchFolder();
const TRAIN = [
  'train',
  SAMPLE_TRAIN,
  '-o',
  join(folder, 'model'),
  '--size',
  '10',
  '--no-chunker',
  '--no-link-types',
];
const withEnvironment = (more) => ({ env: { ...process.env, ...more }, timeout: 100_000 });
const NO_DRIVER = { VK_ICD_FILENAMES: join(folder, 'none.json') };

describe.skipIf(countGpus() > 0)('with no GPU', () => {
  it('auto takes the SIMD engine, says why, and loads neither tfjs nor Dawn', () => {
    const code = `const { reason, gpu, engine } = await (await import(process.argv[1])).chooseEngine({ threads: 1 });
      const loaded = Object.keys((await import('node:module')).default._cache).filter((path) => /tfjs|webgpu/.test(path));
      console.log(JSON.stringify([engine.description, reason, gpu, loaded]));`;
    const args = ['--input-type=module', '-e', code, packageFile('dist/src/engines/choose.js')];
    const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    expect(JSON.parse(stdout)).toEqual([expect.stringMatching(/^simd/), 'no GPU found', false, []]);
  });

  it('--engine tensor names what each backend lacks', async () => {
    await expect(chooseEngine({ engine: 'tensor' })).rejects.toThrow(
      /no GPU.*\n {2}cuda: .+\n {2}webgpu: .*driver/,
    );
  });

  it('--backend webgpu is refused', () => {
    const { status, stderr } = kakari([...TRAIN, '--backend', 'webgpu'], withEnvironment(NO_DRIVER));
    expect(stderr).toContain('kakari: WebGPU finds no GPU');
    expect(status).toBe(1);
  });

  it('there is nothing to pin a process to', () => {
    expect(gpuEnvironment(0)).toEqual({});
  });
});

const NO_BINDING = { KAKARI_TENSORFLOW: join(folder, 'none') };

it.each(['cuda', 'tensorflow'])('--backend %s says how to get the binding', (backend) => {
  const { status, stderr } = kakari([...TRAIN, '--backend', backend], withEnvironment(NO_BINDING));
  expect(stderr).toMatch(/no TensorFlow binding in .*none\. Run "kakari build-binding"/);
  expect(status).toBe(1);
});

it('finds the binding that npm installs, and says when it does not load', () => {
  const installed = join(folder, 'modules/@tensorflow/tfjs-node-gpu');
  mkdirSync(join(installed, 'lib/napi-v8'), { recursive: true });
  writeFileSync(join(installed, 'package.json'), '{}');
  writeFileSync(join(installed, 'lib/napi-v8/tfjs_binding.node'), 'damaged');
  const more = { ...NO_BINDING, NODE_PATH: join(folder, 'modules') };
  const { status, stderr } = kakari([...TRAIN, '--backend', 'cuda'], withEnvironment(more));
  expect(stderr).toMatch(/does not load \(.*napi-v8.*kakari build-binding/);
  expect(status).toBe(1);
});

it.for([
  [[], 'TensorFlow finds no NVIDIA GPU'],
  [['Tesla T4'], 'cannot use the Tesla T4. Install CUDA 12'],
])('--backend cuda refuses a TensorFlow on the processor, with the cards %j', ([cards, message], test) => {
  needTensorFlow(test);
  const more = { PATH: pathWithGpus(folder, cards), CUDA_VISIBLE_DEVICES: undefined };
  const { status, stderr } = kakari([...TRAIN, '--backend', 'cuda'], withEnvironment(more));
  expect(stderr).toContain(message);
  expect(status).toBe(1);
});

it('auto passes over a GPU that TensorFlow cannot use, and says why', (test) => {
  needTensorFlow(test);
  const more = { PATH: pathWithGpus(folder, ['Tesla T4']), CUDA_VISIBLE_DEVICES: undefined };
  const { status, stderr } = kakari(TRAIN, withEnvironment(more));
  expect(stderr).toMatch(/Engine: simd.*cuda: TensorFlow .* cannot use the Tesla T4/);
  expect(status).toBe(0);
});

it.each([
  [undefined, ['GPU-0abc', 'GPU-1abc', 'GPU-2abc']],
  ['2,0', ['2', '0']],
  ['GPU-1a', ['GPU-1a']],
  ['1,-1,0', ['1']],
])('offers each of the GPUs that CUDA_VISIBLE_DEVICES=%s leaves to one process', (visible, ids) => {
  vi.stubEnv('PATH', pathWithGpus(folder, ['A', 'B', 'C']));
  vi.stubEnv('CUDA_VISIBLE_DEVICES', visible);
  vi.stubEnv('CUDA_DEVICE_ORDER', undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(cudaGpus()).toMatchObject(
    ids.map((id) => ({
      memory: 16384,
      environment: { CUDA_VISIBLE_DEVICES: id, CUDA_DEVICE_ORDER: 'PCI_BUS_ID' },
    })),
  );
});

it.each([
  [{ engine: 'simd', backend: 'wasm' }, 'has no backend'],
  [{ deviceMemory: 0 }, 'too small'],
  [{ deviceMemory: NaN }, 'too small'],
  [{ engine: 'gpu' }, 'auto, simd, tensor'],
  [{ backend: 'webgl' }, 'cuda, tensorflow, webgpu, wasm, cpu'],
])('refuses %o', async (options, message) => {
  await expect(chooseEngine(options)).rejects.toThrow(message);
});

it('knows SwiftShader for a software adapter', (test) => {
  Object.assign(process.env, needSwiftShader(test));
  const adapters = listAdapters().filter(([name]) => /swiftshader/i.test(name));
  expect(adapters.map((adapter) => isSoftware(...adapter))).toEqual([true]);
  expect(isSoftware('NVIDIA GeForce RTX 3060', false)).toBe(false);
});

it('lists the adapters when the one that is named is not there', (test) => {
  const more = { ...needSwiftShader(test), KAKARI_WEBGPU_ADAPTER: 'Voodoo' };
  const { status, stderr } = kakari([...TRAIN, '--backend', 'webgpu'], withEnvironment(more));
  expect(stderr).toMatch(/no adapter named 'Voodoo'.*SwiftShader/);
  expect(status).toBe(1);
});

it.for(['tensorflow', 'wasm', 'cpu', 'webgpu'])('a run on %s ends its process by itself', (backend, test) => {
  if (backend === 'tensorflow') needTensorFlow(test);
  const more = backend === 'webgpu' ? needSwiftShader(test) : {};
  const { status, stderr } = kakari(
    [...TRAIN, '--backend', backend, '--device-memory', '8'],
    withEnvironment(more),
  );
  expect(stderr).toContain(`Engine: tensor (${backend}`);
  expect(status).toBe(0);
});

it.each([
  ['gives zeros', 'step', (step) => ({ ...step, scores: [0, 0] })],
  ['does not learn', 'step', (step) => ({ ...step, alpha: [0, 0] })],
  ['gives NaN', 'step', (step) => ({ ...step, change: NaN })],
  ['fails in its last lane', 'score', (scores) => scores.fill(0, -1)],
  ['rounds to 10 bits', 'score', (scores) => scores.map((score) => score * (1 + 2 ** -11))],
])('the self-check catches an engine that %s', async (_, method, spoil) => {
  const open = async (problem) => {
    const session = await simdEngine(1).open(problem);
    const sound = session[method].bind(session);
    return Object.assign(session, { [method]: async (...args) => spoil(await sound(...args)) });
  };
  await expect(selfCheck({ description: 'broken', open })).rejects.toThrow('broken failed its self-check');
});

describe('kakari doctor', () => {
  it('times the engines that work, and outlives one that crashes', () => {
    const crash = join(folder, 'crash.cjs');
    writeFileSync(
      crash,
      `if (['cpu', 'webgpu'].includes(process.argv[3])) process.kill(process.pid, 'SIGKILL');`,
    );
    const { status, stdout } = kakari(
      ['doctor', '--json'],
      withEnvironment({ NODE_OPTIONS: `--require "${crash}"` }),
    );
    const found = Object.fromEntries(JSON.parse(stdout).engines.map((each) => [each.name, each]));
    expect(Object.keys(found)).toEqual(['simd', 'cuda', 'tensorflow', 'webgpu', 'wasm', 'cpu', 'auto']);
    for (const name of ['simd', 'wasm']) expect(found[name].kernelValuesPerSecond).toBeGreaterThan(0);
    expect(found.webgpu).toMatchObject({ works: false, fault: expect.stringContaining('crashed (SIGKILL)') });
    expect(found.auto.reason).toContain('GPU');
    expect(status).toBe(0);
  });

  it('fails, with the remedy, when the one engine named does not work', () => {
    const { status, stdout } = kakari(['doctor', 'cuda'], withEnvironment(NO_BINDING));
    expect(stdout).toMatch(/^cuda +no +there is no TensorFlow binding.*build-binding/);
    expect(status).toBe(1);
  });
});
