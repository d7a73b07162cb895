/* Each test disturbs a run on real worker processes. It must end as an undisturbed one does. */
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, beforeEach, expect, it } from 'vitest';
import { openService, train } from '../../src/index.js';
import { encodeModel } from '../../src/model/model.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { isRunning, noisyCorpus, QUICK, SLOW, startRedis, startWorker, until } from '../support/service.js';

const scratch = scratchFolder();
const OPTIONS = { ...SLOW, maxEpochs: 400 };
const SHORT_LOCK = ['--lock-seconds', '2'];
let corpus, undisturbed, redis, service, environment;
let count = 0;

beforeAll(async () => {
  corpus = await noisyCorpus(600);
  undisturbed = encodeModel(await train(corpus, OPTIONS, { engine: 'simd', threads: 1 }));
});

beforeEach(async () => {
  redis = await startRedis(join(scratch, `redis-${++count}`));
  environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: join(scratch, `store-${count}`) };
  service = await openService({ redis: redis.url, store: environment.KAKARI_STORE });
});

afterEach(async () => {
  await service.close();
  await redis.stop();
});

const workFile = (id, name) => join(environment.KAKARI_STORE, 'runs', id, 'jobs', name);
const solverOf = (worker) => worker.events('solving').at(-1).solver;

/** Submits the run, and gives its id once the worker has saved a checkpoint past its first epochs. */
async function underWay(worker, options = OPTIONS) {
  const { id } = await service.submit({ kind: 'train', corpus, options });
  await until(() => worker.events('epoch').length >= 3);
  rmSync(workFile(id, 'finish.checkpoint'), { force: true });
  await until(() => existsSync(workFile(id, 'finish.checkpoint')));
  return id;
}

async function expectUndisturbed(id) {
  const run = await service.wait(id);
  expect(run).toMatchObject({ state: 'completed', model: `${id}@1` });
  const { models } = service.store;
  const published = await models.list();
  expect(published).toHaveLength(1);
  expect(Buffer.from(await models.bytes(published[0])).equals(undisturbed)).toBe(true);
  return run;
}

const firstEpochs = (...workers) =>
  workers.flatMap((worker) => worker.events('epoch')).filter(({ epoch }) => epoch === 1);

it('resumes on another worker when one is killed, whose solver dies with it', async () => {
  const first = await startWorker(environment, ...SHORT_LOCK);
  const id = await underWay(first);
  first.child.kill('SIGKILL');
  await until(() => !isRunning(solverOf(first)));
  const second = await startWorker(environment, ...SHORT_LOCK);
  const { jobs } = await expectUndisturbed(id);
  expect(jobs[0].starts).toBe(2);
  expect(jobs[0].resumed.epoch).toBeGreaterThan(2);
  expect(firstEpochs(first, second)).toHaveLength(1);
});

it('goes on when Redis is killed and comes back after the lock has run out', async () => {
  const worker = await startWorker(environment, '--lock-seconds', '1');
  const id = await underWay(worker);
  // Holding the solver makes sure that the outage falls inside the run, on any machine.
  process.kill(solverOf(worker), 'SIGSTOP');
  await redis.stop();
  const outages = [];
  const waiting = service.wait(id, { onOutage: ({ message }) => outages.push(message) });
  await sleep(1200);
  await redis.start();
  await until(() => worker.events('lost').length > 0);
  expect((await waiting).state).toBe('completed');
  expect(outages[0]).toMatch(/cannot reach Redis/);
  const { jobs } = await expectUndisturbed(id);
  expect(jobs[0].resumed.epoch).toBeGreaterThan(2);
  expect(firstEpochs(worker)).toHaveLength(1);
});

it('keeps solving while Redis is away, and reports when it is back', async () => {
  const worker = await startWorker(environment);
  const id = await underWay(worker);
  await redis.stop();
  await until(async () => (await service.store.models.list()).length > 0);
  await redis.start();
  expect((await expectUndisturbed(id)).jobs[0].starts).toBe(1);
});

it('checkpoints and hands the job back on SIGTERM', async () => {
  // With these, only the hand-back can save the work or free the job.
  const patient = ['--checkpoint-seconds', '3600', '--lock-seconds', '3600'];
  const first = await startWorker(environment, ...patient);
  const { id } = await service.submit({ kind: 'train', corpus, options: OPTIONS });
  await until(() => first.events('epoch').length >= 3);
  expect(await first.stop()).toBe(0);
  expect(first.events('handed back')).toHaveLength(1);
  expect((await service.run(id)).state).toBe('waiting');
  expect(await service.workers()).toEqual([]);
  const second = await startWorker(environment, ...patient);
  await expectUndisturbed(id);
  expect(second.events('resumed')[0].epoch).toBeGreaterThan(first.events('epoch').at(-1).epoch);
});

it('starts its solver again from the checkpoint when that is killed', async () => {
  const worker = await startWorker(environment);
  const id = await underWay(worker);
  process.kill(solverOf(worker), 'SIGKILL');
  await expectUndisturbed(id);
  expect(worker.events('retrying')[0].error).toMatch(/ended with SIGKILL/);
  expect(firstEpochs(worker)).toHaveLength(1);
});

it('runs once on two workers, when the solver is silent for far longer than the lock', async () => {
  const workers = await Promise.all([1, 2].map(() => startWorker(environment, ...SHORT_LOCK)));
  const { id } = await service.submit({ kind: 'train', corpus, options: OPTIONS });
  const busy = await until(() => workers.find((worker) => worker.events('epoch').length > 0));
  process.kill(solverOf(busy), 'SIGSTOP');
  await sleep(7000);
  process.kill(solverOf(busy), 'SIGCONT');
  await expectUndisturbed(id);
  expect(workers.flatMap((worker) => worker.events('started'))).toHaveLength(1);
});

it('stops a busy solver on cancel, even one that does not answer, and a retry resumes', async () => {
  const worker = await startWorker(environment);
  const id = await underWay(worker, { ...SLOW, maxEpochs: 100_000 });
  expect((await service.cancel(id)).state).toBe('cancelled');
  await until(() => worker.events('cancelled').length === 1);
  const reached = worker.events('epoch').at(-1).epoch;
  expect((await service.run(id)).jobs[0].state).toBe('cancelled');

  await service.retry(id);
  expect((await until(() => worker.events('resumed')[0])).epoch).toBeGreaterThan(reached);
  process.kill(solverOf(worker), 'SIGSTOP');
  await service.cancel(id);
  await until(() => worker.events('cancelled').length === 2 && !isRunning(solverOf(worker)));
  expect(await service.store.models.list()).toEqual([]);
});

it('cancels the waiting folds of a run with the one that is running', async () => {
  const worker = await startWorker(environment);
  const { id } = await service.submit({ kind: 'cv', corpus, options: { ...SLOW, maxEpochs: 100_000 } });
  await until(() => worker.events('epoch').length > 0);
  await service.cancel(id);
  const next = await service.wait(
    (await service.submit({ kind: 'train', corpus: SAMPLE_TRAIN, options: QUICK })).id,
  );
  expect(next.state).toBe('completed');
  expect((await service.run(id)).jobs.map(({ state, starts }) => `${state} ${starts}`)).toEqual([
    'cancelled 1',
    ...Array(5).fill('cancelled 0'),
  ]);
  expect(await service.queue.queues.any.getJobCountByTypes('prioritized', 'waiting-children')).toBe(0);
});

it('checkpoints and exits on SIGTERM even with Redis down', async () => {
  const worker = await startWorker(environment, '--checkpoint-seconds', '3600');
  const { id } = await service.submit({ kind: 'train', corpus, options: { ...SLOW, maxEpochs: 100_000 } });
  await until(() => worker.events('epoch').length > 0);
  await redis.stop();
  expect(await worker.stop()).toBe(0);
  expect(existsSync(workFile(id, 'finish.checkpoint'))).toBe(true);
});

it('fails with the cause when the disk fills under one fold, and a retry redoes only that fold', async () => {
  const { id } = await service.submit({
    kind: 'cv',
    corpus: SAMPLE_TRAIN,
    folds: 3,
    final: true,
    options: QUICK,
  });
  const trap = workFile(id, existsSync('/dev/full') ? 'fold-2.output' : 'fold-2.checkpoint');
  mkdirSync(join(trap, '..'), { recursive: true });
  if (existsSync('/dev/full')) symlinkSync('/dev/full', trap);
  else writeFileSync(trap, '');
  await startWorker(environment);
  const failed = await service.wait(id);
  expect(failed.error).toMatch(/^fold 2 failed: .*(the disk is full|checkpoint file is empty)/);
  expect(failed.jobs.map(({ state }) => state)).toEqual(['completed', 'failed', 'completed', 'failed']);
  expect(await service.store.models.list()).toEqual([]);

  rmSync(trap);
  await service.retry(id);
  const run = await service.wait(id);
  expect(run).toMatchObject({ state: 'completed', model: `${id}@1` });
  expect(run.jobs.map(({ starts }) => starts)).toEqual([1, 2, 1, 2]);
});

it('says so when the worker has another store than the submitter', async () => {
  await startWorker({ ...environment, KAKARI_STORE: join(scratch, 'elsewhere') });
  const run = await service.wait((await service.submit({ kind: 'train', corpus: SAMPLE_TRAIN })).id);
  expect(run.error).toMatch(/elsewhere has no corpus .* the same store/);
});
