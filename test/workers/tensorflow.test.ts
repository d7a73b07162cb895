/* The GPU worker's whole path, but for the GPU: a real Redis, worker processes, and real TensorFlow. */
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { openService, train } from '../../src/index.js';
import { needTensorFlow } from '../engines/tensor-support/machines.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import {
  isRunning,
  noisyCorpus,
  QUICK,
  runKakari,
  SLOW,
  startDaemon,
  startRedis,
  until,
} from '../support/service.js';

const scratch = scratchFolder();
const ON_TENSORFLOW = /^tensor \(tensorflow [\d.]+ on /;
let service, environment;
let count = 0;

beforeEach(async (test) => {
  needTensorFlow(test);
  const redis = await startRedis(join(scratch, `redis-${++count}`));
  environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: join(scratch, `store-${count}`) };
  service = await openService({ redis: redis.url, store: environment.KAKARI_STORE });
  return () => service.close().then(redis.stop);
});

async function startWorker(...args) {
  const command = [
    'worker',
    '--backend',
    'tensorflow',
    '--threads',
    '1',
    '--checkpoint-seconds',
    '0.1',
    ...args,
  ];
  const worker = await startDaemon(command, environment, ({ events }) => events('ready').length > 0);
  onTestFinished(() => worker.stop('SIGKILL'));
  return worker;
}

const objectiveOf = (model) => model.classifiers.links.report.objective;

async function expectObjectiveOfSimd(reference, corpus, options) {
  const simd = await train(corpus, options, { engine: 'simd', threads: 1 });
  expect(
    Math.abs(objectiveOf(await service.store.models.load(reference)) / objectiveOf(simd) - 1),
  ).toBeLessThan(0.005);
}

it('trains and publishes a tournament and an all-pairs parser, which then parse with no TensorFlow', async () => {
  const worker = await startWorker();
  for (const algorithm of ['tournament', 'all-pairs']) {
    const options = { ...QUICK, algorithm, tolerance: 0.01 };
    const { id } = await service.submit({ kind: 'train', corpus: SAMPLE_TRAIN, publish: algorithm, options });
    expect(await service.wait(id)).toMatchObject({ state: 'completed', model: `${algorithm}@1` });
    expect(worker.events('solving').at(-1).engine).toMatch(ON_TENSORFLOW);
    await expectObjectiveOfSimd(algorithm, SAMPLE_TRAIN, options);

    const bare = { ...environment, KAKARI_TENSORFLOW: join(scratch, 'none') };
    const { stdout } = await runKakari(['eval', '-m', algorithm, SAMPLE_DEV, '--json'], bare);
    expect(JSON.parse(stdout).dependency.accuracy).toBeGreaterThan(75);
  }
});

it('resumes on another worker when one is killed in mid-run, to the model of an undisturbed run', async () => {
  const corpus = await noisyCorpus(200);
  const options = { ...SLOW, maxEpochs: 40 };
  const first = await startWorker('--lock-seconds', '2');
  const { id } = await service.submit({ kind: 'train', corpus, options });
  const checkpoint = join(environment.KAKARI_STORE, 'runs', id, 'jobs', 'finish.checkpoint');
  await until(() => first.events('epoch').length >= 3);
  rmSync(checkpoint, { force: true });
  await until(() => existsSync(checkpoint));
  first.child.kill('SIGKILL');
  await until(() => !isRunning(first.events('solving').at(-1).solver));

  const second = await startWorker('--lock-seconds', '2');
  const { state, model, jobs } = await service.wait(id);
  expect(state).toBe('completed');
  expect(jobs[0].starts).toBe(2);
  expect(jobs[0].resumed.epoch).toBeGreaterThan(2);
  expect(second.events('solving')[0].engine).toMatch(ON_TENSORFLOW);
  expect(second.events('epoch')[0].epoch).toBeGreaterThan(2);

  const undisturbed = await service.wait((await service.submit({ kind: 'train', corpus, options })).id);
  const { models } = service.store;
  const [resumed, whole] = await Promise.all([model, undisturbed.model].map((name) => models.load(name)));
  expect(resumed.classifiers.links.machine).toEqual(whole.classifiers.links.machine);
});
