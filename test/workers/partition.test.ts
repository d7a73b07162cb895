/* A worker in a network namespace of its own loses Redis and the bucket for twice its lock, and is let back. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { openService, openStore, train } from '../../src/index.js';
import { encodeModel } from '../../src/model/model.js';
import { scratchFolder } from '../support/cli.js';
import { makeNamespace, namespaceObstacle, startRelay } from '../support/network.js';
import { NO_S3, startS3 } from '../support/s3.js';
import { noisyCorpus, SLOW, startDaemon, startRedis, until } from '../support/service.js';

const scratch = scratchFolder();
const OPTIONS = { ...SLOW, maxEpochs: 20 };
/** Twice this outlasts a worker's three tries at the bucket. */
const LOCK_SECONDS = 4;
const WORKER = `worker --engine simd --threads 1 --checkpoint-seconds 0.01 --lock-seconds ${LOCK_SECONDS}`;
/** The link goes down at this request to the bucket, the `count`th of its kind. */
const MOMENTS = {
  training: { request: /^PUT \S+\.checkpoint/, count: 2 },
  publishing: { request: /^PUT \S+\.kakari/, count: 1 },
};
let obstacle, s3, corpus, undisturbed;
let cases = 0;

beforeAll(async () => {
  if ((obstacle = namespaceObstacle())) return;
  if (!(s3 = await startS3(join(scratch, 's3')))) return void (obstacle = NO_S3);
  corpus = await noisyCorpus(300);
  undisturbed = encodeModel(await train(corpus, OPTIONS, { engine: 'simd', threads: 1 }));
  return s3.stop;
});

async function startWorker(environment, options) {
  const isReady = ({ events }) => events('ready').length > 0;
  const worker = await startDaemon(WORKER.split(' '), environment, isReady, options);
  onTestFinished(() => worker.stop('SIGKILL'));
  return worker;
}

// A request to the bucket hangs on a connection that is open, and fails at once if it needs a new one.
const CASES = [
  { moment: 'training', requests: 'fail', company: 'alone' },
  { moment: 'publishing', requests: 'hang', company: 'with a second worker' },
  { moment: 'training', requests: 'hang', company: 'alone', slow: true },
  { moment: 'training', requests: 'fail', company: 'with a second worker', slow: true },
];

it.for(CASES.filter(({ slow }) => !slow || process.env.KAKARI_SLOW_TESTS))(
  'publishes the undisturbed model once: cut off while $moment, $company, and its requests $requests',
  { timeout: 300_000 },
  async ({ moment, requests, company }, { skip }) => {
    if (obstacle) skip(obstacle);
    const location = `s3://kakari/case-${++cases}`;
    const redis = await startRedis(join(scratch, `redis-${cases}`));
    const service = await openService({ redis: redis.url, store: await openStore(location, s3.options) });
    onTestFinished(() => service.close().then(redis.stop));
    const { host, through, setLink } = makeNamespace();
    const { request, count } = MOMENTS[moment];
    let [seen, cutAt] = [0, undefined];
    const toRedis = await startRelay(redis.port, { host });
    const toBucket = await startRelay(Number(new URL(s3.options.endpoint).port), {
      host,
      onData(bytes) {
        if (!request.test(bytes.toString('latin1', 0, 200)) || ++seen < count || cutAt) return;
        if (requests === 'fail') toBucket.reset();
        setLink('down');
        cutAt = Date.now();
      },
    });
    const direct = {
      KAKARI_STORE: location,
      KAKARI_REDIS_URL: redis.url,
      KAKARI_S3_ENDPOINT: s3.options.endpoint,
      AWS_REGION: s3.options.region,
      AWS_ACCESS_KEY_ID: s3.options.accessKeyId,
      AWS_SECRET_ACCESS_KEY: s3.options.secretAccessKey,
    };
    const linked = {
      KAKARI_REDIS_URL: `redis://${host}:${toRedis.port}`,
      KAKARI_S3_ENDPOINT: `http://${host}:${toBucket.port}`,
    };
    const first = await startWorker({ ...direct, ...linked }, { through });
    const { id } = await service.submit({ kind: 'train', corpus, options: OPTIONS });
    await until(() => cutAt);

    const second = company === 'alone' ? undefined : await startWorker(direct);
    if (second) await until(() => second.events('completed').length > 0);
    await sleep(Math.max(0, cutAt + 2000 * LOCK_SECONDS - Date.now()));
    setLink('up');
    // Whatever the first worker had left to say has arrived by now.
    await until(() => ['lost', 'failed', 'warning'].some((event) => first.events(event).length > 0));
    await until(async () => (await service.workers()).some(({ pid }) => pid === first.child.pid));

    const run = await service.wait(id);
    expect(run).toMatchObject({ state: 'completed', model: `${id}@1`, jobs: [{ state: 'completed' }] });
    await until(() => (second ?? first).events('completed').length > 0 && first.events('lost').length > 0);
    expect(await first.stop()).toBe(0);
    expect(first.events('failed')).toEqual([]);
    expect((await service.run(id)).jobs).toEqual(run.jobs);
    expect(run.jobs[0].starts).toBeGreaterThan(1);
    // Alone, the first worker may finish before it learns that its lock is lost, and so have nothing to resume.
    if (second) expect(second.events('resumed')).not.toEqual([]);
    const { models } = service.store;
    const published = await models.list();
    expect(published).toHaveLength(1);
    expect(Buffer.from(await models.bytes(published[0])).equals(undisturbed)).toBe(true);
  },
);
