/* One SVM on several real worker processes. Whoever comes and goes, the model is that of a leader alone. */
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { openService, train } from '../../src/index.js';
import { encodeModel } from '../../src/model/model.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { trainModel } from '../../src/training/train.js';
import { needTensorFlow } from '../engines/tensor-support/machines.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { noisyCorpus, QUICK, runKakari, SLOW } from '../support/service.js';
import { startDaemon, startRedis, startWorker, until } from '../support/service.js';
import { held, helpersOf, leaderOf, slowly, untilHelped } from '../support/sharing.js';

const scratch = scratchFolder();
const corpus = await noisyCorpus(400);
const OPTIONS = { ...SLOW, cost: 0.001, maxEpochs: 20 };
const ENDLESS = { ...SLOW, maxEpochs: 100_000 };
const alone = await trainModel(corpus, resolveSettings(OPTIONS), {
  engine: simdEngine(1),
  sharing: { leastWork: 0 },
});
let redis, service, environment;
let count = 0;

beforeEach(async () => {
  redis = await startRedis(join(scratch, `redis-${++count}`));
  environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: join(scratch, `store-${count}`) };
  service = await openService({ redis: redis.url, store: environment.KAKARI_STORE });
  return () => service.close().then(redis.stop);
});

const objectiveOf = (model) => model.classifiers.links.report.objective;
const submit = async (more, timing) =>
  (await service.submit({ kind: 'train', corpus, options: OPTIONS, ...more }, timing)).id;

async function expectModel(id, expected, from = service) {
  const { state, error, model } = await from.wait(id);
  expect({ state, error }).toEqual({ state: 'completed' });
  const { models } = from.store;
  expect(Buffer.from(await models.bytes(await models.find(model))).equals(encodeModel(expected))).toBe(true);
}

async function expectCleanedUp() {
  const client = new Redis(redis.url);
  onTestFinished(() => client.disconnect());
  await until(
    async () => (await client.keys('kakari:[os][fl][fi]*')).length === 0,
    'no offers and no slices',
  );
  expect((await service.store.blobs.list('runs')).filter(({ key }) => key.includes('.shared'))).toEqual([]);
}

it("gives the same bytes on one, two and three workers, and with off the undivided solver's", async () => {
  const workers = [await startWorker(environment)];
  await expectModel(await submit({ spread: 3, name: 'one' }), alone);
  expect(workers[0].events('shared')).toMatchObject([{ helpersSlices: 0, problemBytes: 0 }]);

  workers.push(...(await Promise.all([startWorker(environment), startWorker(environment)])));
  for (const spread of [2, 3]) {
    const id = await submit({ spread });
    await untilHelped(service, await leaderOf(workers, id), id, spread - 1);
    await expectModel(id, alone);
    expect(await helpersOf(service, id)).toHaveLength(spread - 1);
  }
  await expectCleanedUp();

  const undivided = await train(corpus, OPTIONS, { engine: 'simd', threads: 1 });
  await expectModel(await submit({ spread: 'off' }), undivided);
  expect(encodeModel(undivided)).not.toEqual(encodeModel(alone));
  expect(Math.abs(objectiveOf(alone) / objectiveOf(undivided) - 1)).toBeLessThan(0.001);
});

it('gives the same bytes when a helper is killed, Redis is restarted and the leader is killed', async () => {
  const start = () => startWorker(environment, '--lock-seconds', '4');
  const workers = await Promise.all([start(), start(), start()]);
  const id = await submit({ spread: 3 });
  const leader = await leaderOf(workers, id);
  const [killed, heir] = workers.filter((worker) => worker !== leader);
  await untilHelped(service, leader, id, 2);
  await held(leader, () => killed.stop('SIGKILL').then(() => true));

  const epochs = () => leader.events('epoch').length;
  await redis.stop();
  const reached = epochs();
  await slowly(leader, () => epochs() > reached + 1);
  await redis.start();
  const slices = async () => {
    const helpers = await helpersOf(service, id).catch(() => []);
    return helpers.find(({ worker }) => worker === heir.events('ready')[0].worker)?.slices;
  };
  // On a slow machine the outage outlasts the leader's lock, and the job starts again with no helpers.
  const isLost = () => leader.events('lost').length + heir.events('started').length > 0;
  const before = await held(leader, async () => isLost() || slices());
  await slowly(leader, async () => isLost() || (await slices()) > before + 4);

  await leader.stop('SIGKILL');
  await expectModel(id, alone);
  expect(heir.events('resumed')[0].epoch).toBeGreaterThan(1);
  await expectCleanedUp();
});

it('shows who helps, lets an urgent job by, and goes on after a cancel', async () => {
  const workers = await Promise.all([startWorker(environment), startWorker(environment)]);
  const id = await submit({ spread: 2, options: { ...ENDLESS, algorithm: 'all-pairs' } });
  const leader = await leaderOf(workers, id);
  const helper = workers.find((worker) => worker !== leader);
  const { worker: name } = helper.events('ready')[0];
  await untilHelped(service, leader, id, 1);
  const shown = runKakari(['jobs', id], environment);
  expect((await held(leader, () => shown)).stdout).toMatch(new RegExp(`${name} +training +helping +[1-9]`));
  expect(await service.workers()).toContainEqual(
    expect.objectContaining({ id: name, run: id, helping: true }),
  );

  const small = { corpus: SAMPLE_TRAIN, options: QUICK };
  const [urgent, idle] = [
    await submit(small, { priority: 1 }),
    await submit({ ...small, name: 'idle' }, { priority: 200 }),
  ];
  await held(leader, () => helper.events('helping').length === 2);
  expect((await service.run(urgent)).state).toBe('completed');
  expect((await service.run(idle)).state).toBe('waiting');

  await service.cancel(idle);
  await service.cancel(id);
  await until(() => leader.events('cancelled').length === 1 && helper.events('helped').length === 2);
  await expectCleanedUp();
  await service.retry(id);
  await until(() => workers.some((worker) => worker.events('resumed').length > 0));
  await until(() => workers.flatMap((worker) => worker.events('helping')).length === 3);
});

it('takes the folds of a run before it helps with one, on the queue of one process', async () => {
  const local = await openService({ redis: '', store: join(scratch, 'local') });
  onTestFinished(() => local.close());
  const log = [];
  await local.startWorker({ engine: 'simd', threads: 1, concurrency: 2, log: (entry) => log.push(entry) });
  const events = (name) => log.filter(({ event }) => event === name);
  const { id } = await local.submit({
    kind: 'cv',
    corpus,
    options: OPTIONS,
    folds: 2,
    final: true,
    spread: 2,
  });
  await until(() => events('sharing').some(({ job }) => job === 'finish'));
  await untilHelped(local, { events }, id, 1);
  await expectModel(id, alone, local);
  expect(
    new Set(
      events('sharing')
        .slice(0, 2)
        .map(({ worker }) => worker),
    ).size,
  ).toBe(2);
});

it('goes on alone when a helper has another store', async () => {
  const leader = await startWorker(environment);
  const id = await submit({ spread: 2 });
  await leaderOf([leader], id);
  const stranger = await held(leader, () =>
    startWorker({ ...environment, KAKARI_STORE: join(scratch, 'elsewhere') }),
  );
  await until(() => stranger.events('helping').length > 0);
  const warning = await slowly(leader, () => stranger.events('warning').find(({ run }) => run === id));
  expect(warning.message).toMatch(/^cannot help: .*the same store/);
  await expectModel(id, alone);
});

it('is shared by a SIMD worker and a TensorFlow worker, which both score slices', async (test) => {
  needTensorFlow(test);
  const leader = await startWorker(environment);
  const id = await submit({ spread: 2 });
  await leaderOf([leader], id);
  const command = ['worker', '--backend', 'tensorflow', '--threads', '1'];
  const helper = await held(leader, () =>
    startDaemon(command, environment, ({ events }) => events('helping').length > 0),
  );
  onTestFinished(() => helper.stop('SIGKILL'));
  await slowly(leader, async () => (await helpersOf(service, id))[0]?.slices >= 5);

  const { model, jobs } = await service.wait(id);
  expect(jobs[0]).toMatchObject({
    engine: expect.stringMatching(/^simd/),
    helpers: [{ engine: expect.stringMatching(/^tensor \(tensorflow/), active: false }],
  });
  const [{ ownSlices, helpersSlices }] = leader.events('shared');
  expect(Math.min(ownSlices, helpersSlices)).toBeGreaterThanOrEqual(5);
  expect(Math.abs(objectiveOf(await service.store.models.load(model)) / objectiveOf(alone) - 1)).toBeLessThan(
    0.001,
  );
});

it('keeps its runs and schedules from older workers, and refuses a spread that is no number of workers', async () => {
  const { any, schedules } = service.queue.queues;
  await Promise.all([submit({ spread: 2 }), submit({ spread: 'off' }), submit()]);
  expect((await any.getPrioritized()).map(({ data }) => data.format).sort()).toEqual([1, 4, 4]);
  const { id } = await service.schedule({ kind: 'train', corpus, spread: 2 }, { cron: '0 3 * * *' });
  expect(await schedules.getJobSchedulersCount()).toBe(0);
  await service.unschedule(id);
  expect(await service.schedules()).toEqual([]);
  for (const spread of [0, 1.5, 'on'])
    await expect(submit({ spread })).rejects.toThrow(/^spread cannot be .* Give /);
});
