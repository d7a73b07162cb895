import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { crossValidate, openService, saveModel, sweep, train } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { encodeModel } from '../../src/model/model.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { freePort, QUICK, runKakari, startRedis, startWorker, until } from '../support/service.js';

const scratch = scratchFolder();
const HERE = { engine: 'simd', threads: 1 };
const TRAIN = { kind: 'train', corpus: SAMPLE_TRAIN, options: QUICK };
let redis, service, environment, folder;
let count = 0;

beforeEach(async () => {
  folder = join(scratch, `${++count}`);
  redis = await startRedis(join(folder, 'redis'));
  environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: join(folder, 'store') };
  service = await openService({ redis: redis.url, store: environment.KAKARI_STORE });
});

afterEach(async () => {
  await service.close();
  await redis.stop();
});

const kakari = (...args) => runKakari(args, environment, { cwd: folder });
const bytesOf = async (reference) => Buffer.from(encodeModel(await service.store.models.load(reference)));
const isModel = async (reference, model) => (await bytesOf(reference)).equals(encodeModel(model));

describe('a queued run gives what the same run gives in one process', () => {
  it('cross-validates over two workers', async () => {
    const workers = await Promise.all([startWorker(environment), startWorker(environment)]);
    const definition = { folds: 5, final: true, parses: true };
    const { id } = await service.submit({ kind: 'cv', corpus: SAMPLE_TRAIN, name: 'folded', ...definition });
    const run = await service.wait(id);
    expect(run.jobs[0].forecast.megabytes).toBeGreaterThan(100);
    const { model, parses, ...expected } = await crossValidate(SAMPLE_TRAIN, definition, HERE);

    expect(run.result.cv).toEqual(expected);
    expect(run).toMatchObject({
      state: 'completed',
      done: 1,
      model: 'folded@1',
      accuracy: expected.pooled.dependency.accuracy,
    });
    expect(await isModel('folded', model)).toBe(true);
    expect((await service.parses(id)).map(({ bunsetsu }) => bunsetsu)).toEqual(
      parses.map(({ bunsetsu }) => bunsetsu),
    );
    expect(run.jobs.map(({ starts }) => starts)).toEqual([1, 1, 1, 1, 1, 1]);
    for (const worker of workers) await until(() => worker.events('completed').length > 0);
    expect(readdirSync(join(service.store.location, 'runs', id)).sort()).toEqual(['parses', 'result.json']);
  });

  it('sweeps, trains a committee member by member, starts from a model, and exports', async () => {
    await service.startWorker(HERE);
    const finished = async (request) => service.wait((await service.submit({ ...TRAIN, ...request })).id);

    const definition = { grid: { cost: [1e-5, 1e-3], degree: [2, 3] }, options: QUICK };
    const swept = await finished({
      kind: 'sweep',
      dev: SAMPLE_DEV,
      publish: 'winner',
      tags: ['best'],
      ...definition,
    });
    const { model: winner, ...ranking } = await sweep(SAMPLE_TRAIN, definition, { ...HERE, dev: SAMPLE_DEV });
    expect(swept.result.sweep).toEqual(ranking);
    expect(await isModel('winner@best', winner)).toBe(true);

    const options = {
      ...QUICK,
      algorithm: 'committee',
      members: [{ algorithm: 'tournament' }, { algorithm: 'shift-reduce' }],
    };
    const gathered = await finished({ options });
    const committee = await train(SAMPLE_TRAIN, options, HERE);
    expect(gathered.jobs.map(({ id, epochs }) => [id, epochs.length > 0])).toEqual([
      ['member-1', true],
      ['member-2', true],
      ['finish', false],
    ]);
    expect(await isModel(gathered.model, committee)).toBe(true);

    for (const [reference, from] of [
      ['winner', winner],
      [gathered.model, committee],
    ]) {
      const adapted = await finished({ corpus: SAMPLE_DEV, options: {}, from: reference });
      expect(await isModel(adapted.model, await train(SAMPLE_DEV, {}, { ...HERE, from })), reference).toBe(
        true,
      );
    }

    const exported = await finished({ options: { for: 'jdepp' }, export: ['jdepp'] });
    expect((await service.store.models.find(exported.model)).exports).toEqual(['jdepp']);
  });
});

describe('submission', () => {
  it('makes one run of the same run submitted twice, however it is spelt', async () => {
    const spellings = [
      { ...TRAIN, kind: 'cv' },
      {
        folds: 5,
        options: { seed: 1, ...QUICK },
        kind: 'cv',
        corpus: await readCorpus([SAMPLE_TRAIN]),
        tags: [],
        gpu: false,
      },
    ];
    const both = await Promise.all(spellings.map((request) => service.submit(request)));
    expect(both.map(({ created }) => created).sort()).toEqual([false, true]);
    expect(await service.runs()).toHaveLength(1);
    expect(await service.queue.queues.any.getJobCountByTypes('prioritized', 'waiting-children')).toBe(6);
    expect((await service.submit({ ...spellings[0], folds: 4 })).created).toBe(true);
  });

  it('takes up a cancelled run at its new time, and a completed one whose model is gone', async () => {
    const { id } = await service.submit(TRAIN, { at: '+1d' });
    await service.cancel(id);
    expect(await service.submit(TRAIN, { priority: 7 })).toMatchObject({
      id,
      state: 'waiting',
      priority: 7,
      at: undefined,
    });
    await service.startWorker(HERE);
    await service.store.models.remove((await service.wait(id)).model);
    expect(await service.submit(TRAIN)).toMatchObject({ id, created: true });
    expect((await service.wait(id)).model).toBe(`${id}@2`);
  });

  it('takes any text as a name, and keeps every model inside the store', async () => {
    await service.startWorker(HERE);
    for (const name of ['2026', 'a:b:c', '../x', '新聞']) {
      const run = await service.wait((await service.submit({ ...TRAIN, name })).id);
      expect(run).toMatchObject({ name, model: `${/[:/]/.test(name) ? run.id : name}@1` });
    }
    expect(readdirSync(folder).sort()).toEqual(['redis', 'store']);
  });

  it('refuses a bad spec or corpus, and queues nothing', async () => {
    const refusals = [
      [{ options: { degree: 9 } }, /options\.degree cannot be 9/],
      [{ colour: 'red' }, /no option colour/],
      [{ publish: '../x' }, /cannot name a model/],
      [{ corpus: join(folder, 'absent.knp') }, /no such file/],
      [{ corpus: { stored: '../../etc/passwd' } }, /cannot name a corpus/],
      [{ kind: 'cv', folds: 100 }, /more folds \(100\) than documents/],
      [{ from: 'absent' }, /has no model absent/],
      [{ export: ['cabocha'] }, /cabocha/i],
      [{ gpu: true, engine: { engine: 'simd' } }, /asks for a GPU/],
    ];
    for (const [request, message] of refusals)
      await expect(service.submit({ ...TRAIN, ...request })).rejects.toThrow(message);
    await expect(service.submit(TRAIN, { at: '2020-01-01' })).rejects.toThrow(/in the past/);
    await expect(service.schedule(TRAIN, { cron: '61 * * * *' })).rejects.toThrow(/not valid/);
    await expect(service.schedule(TRAIN, { cron: '0 3 * * *', timezone: 'Mars/Olympus' })).rejects.toThrow(
      /no time zone/,
    );
    expect([await service.runs(), await service.schedules()]).toEqual([[], []]);
  });

  it('says why Redis cannot be used, and never shows the password', async () => {
    const silent = createServer().listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const locked = await startRedis(join(folder, 'locked'), ['--requirepass', 'another']);
    onTestFinished(() => (silent.close(), locked.stop()));
    const cases = [
      [
        `redis://:hunter2@127.0.0.1:${await freePort()}`,
        /cannot reach Redis at redis:\/\/127.0.0.1:\d+ \(ECONNREFUSED\)/,
      ],
      [`redis://:hunter2@127.0.0.1:${silent.address().port}`, /does not answer/],
      [`redis://:hunter2@127.0.0.1:${locked.port}`, /wants a different password/],
      ['redis://:hunter2/x@127.0.0.1', /URL is not valid/],
    ];
    const results = await Promise.all(
      cases.map(([url]) => kakari('submit', 'train', SAMPLE_TRAIN, '--redis', url)),
    );
    results.forEach(({ status, stdout, stderr }, index) => {
      expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
      expect(stderr).toMatch(cases[index][1]);
      expect(stderr).not.toMatch(/hunter2|\n\s+at /);
    });
  });
});

describe('timing', () => {
  it('goes by priority, holds a run until its time, and leaves GPU runs to GPU workers', async () => {
    const submit = (name, timing, more) => service.submit({ ...TRAIN, name, ...more }, timing);
    const gpu = await submit('gpu', { priority: 1 }, { gpu: true });
    const distant = await submit('distant', { priority: 1, at: '+1d' });
    const runs = [
      await submit('low', { priority: 900 }),
      await submit('usual'),
      await submit('high', { priority: 2 }),
    ];
    await service.startWorker(HERE);
    const ended = await Promise.all(runs.map(({ id }) => service.wait(id)));
    expect(ended.sort((a, b) => a.started.localeCompare(b.started)).map(({ name }) => name)).toEqual([
      'high',
      'usual',
      'low',
    ]);

    const soon = await service.wait((await submit('soon', { at: '+1s' }, { kind: 'cv', folds: 2 })).id);
    expect(Date.parse(soon.started)).toBeGreaterThanOrEqual(Date.parse(soon.at));
    expect((await service.run(distant.id)).state).toBe('scheduled');
    expect(await service.run(gpu.id)).toMatchObject({ state: 'waiting', jobs: [{ starts: 0 }] });

    const source = await service.queue.openSource({ lockMs: 30_000, onError: () => undefined });
    expect((await source.take(true)).run.id).toBe(gpu.id);
    await source.close();
  });

  it('submits a schedule again and again, with the corpus that has its name by then', async () => {
    const { corpora, models } = service.store;
    await corpora.add(await readCorpus([SAMPLE_TRAIN]), 'news');
    await service.startWorker(HERE);
    const request = { ...TRAIN, corpus: { stored: 'news' }, name: 'nightly' };
    await expect(service.schedule(request, { cron: '* * * * * *' })).rejects.toThrow(/needs five fields/);
    const schedule = await service.schedule(request, { cron: '0 3 29 2 *' });
    const { id } = schedule;
    // Version 0.1.0 stored schedules of six fields, the first for seconds. They go on.
    await service.queue.addSchedule({ ...schedule, cron: '* * * * * *' });
    const latest = async () => (await models.list('nightly'))[0]?.summary.corpora[0].name;
    await until(async () => (await latest()) === 'train.knp');
    await corpora.add(await readCorpus([SAMPLE_DEV]), 'news');
    await until(async () => (await latest()) === 'dev.knp');
    await service.unschedule(id);
    expect(await service.schedules()).toEqual([]);
  });
});

it('cleans up ended runs and unused corpora, and keeps models and whatever is still needed', async () => {
  const worker = await service.startWorker(HERE);
  const done = await service.wait((await service.submit({ ...TRAIN, kind: 'cv', folds: 2, final: true })).id);
  await worker.stop();
  const waiting = await service.submit({ ...TRAIN, corpus: SAMPLE_DEV });
  const { blobs, corpora, models, location } = service.store;
  await blobs.put('runs/cv-0123456789/jobs/fold-1.checkpoint', Buffer.from('left by a queue that is gone'));
  utimesSync(join(location, 'runs/cv-0123456789/jobs/fold-1.checkpoint'), 0, 0);
  for (const { digest } of await corpora.list()) {
    const record = JSON.parse(await blobs.get(`corpora/${digest}.json`));
    await blobs.put(
      `corpora/${digest}.json`,
      Buffer.from(JSON.stringify({ ...record, stored: '2020-01-01T00:00:00Z' })),
    );
  }

  expect(await service.clean(1)).toEqual({ runs: 0, corpora: 0 });
  expect(readdirSync(join(location, 'runs'))).toEqual([done.id]);
  expect(await service.clean(0)).toEqual({ runs: 1, corpora: 1 });
  expect((await service.runs()).map(({ id }) => id)).toEqual([waiting.id]);
  expect((await corpora.list()).map(({ digest }) => digest)).toEqual([waiting.spec.corpus]);
  expect(await service.queue.queues.any.getJobCountByTypes('completed', 'failed')).toBe(0);
  expect(await blobs.list('runs')).toEqual([]);
  expect(await models.list()).toHaveLength(1);
});

it('is driven from the command line', async () => {
  await saveModel(await train(SAMPLE_DEV, QUICK, HERE), join(folder, 'base.kakari'));
  const submitted = await kakari(
    'submit',
    'cv',
    SAMPLE_TRAIN,
    '--folds',
    '2',
    '--name',
    'news',
    '--final',
    '--keep-parses',
    '--from',
    'base.kakari',
  );
  const id = submitted.stdout.trim();
  expect(submitted.stderr).toMatch(/No worker is up/);
  expect((await kakari('cancel', id)).stdout).toBe(`Cancelled ${id}.\n`);
  expect(await kakari('watch', id)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/was cancelled/),
  });
  expect((await kakari('retry', id)).stdout).toBe(`Queued 3 jobs of ${id} again.\n`);

  await service.startWorker(HERE);
  const watched = await kakari(
    'watch',
    id,
    '--csv',
    'folds.csv',
    '--parses',
    'parses.knp',
    '-o',
    'news.kakari',
  );
  expect(watched.stdout).toMatch(/pooled +\d\d\.\d\d[^]*Published news@1/);
  expect(readFileSync(join(folder, 'folds.csv'), 'utf8')).toMatch(/^fold,dependency/);
  expect((await readCorpus([join(folder, 'parses.knp')])).sentences).toHaveLength(113);
  expect(readFileSync(join(folder, 'news.kakari')).equals(await bytesOf('news'))).toBe(true);

  const [listed, again, missing] = await Promise.all([
    kakari('jobs', '--json'),
    kakari('retry', id),
    kakari('jobs', 'cv-0'),
  ]);
  expect(JSON.parse(listed.stdout)).toMatchObject({
    runs: [{ id, state: 'completed', model: 'news@1' }],
    workers: [{ gpu: false }],
  });
  expect(again).toMatchObject({ status: 1, stderr: expect.stringMatching(/is completed/) });
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringMatching(/there is no run cv-0/) });
  expect((await kakari('jobs', 'remove', id)).status).toBe(0);
  expect(existsSync(join(service.store.location, 'runs', id))).toBe(false);
});

it('disowns a job whose run was removed and submitted again while a worker held it', async () => {
  const { id } = await service.submit(TRAIN);
  const source = await service.queue.openSource({ lockMs: 30_000, onError() {}, async onSchedule() {} });
  onTestFinished(() => source.close());
  const claim = await source.take(false);
  expect(await claim.report()).toBe(true);
  await service.cancel(id);
  await service.remove(id);
  await service.submit(TRAIN);
  expect(await claim.report({ state: 'failed', done: 0, starts: 1, epochs: [] })).toBe(false);
  expect((await service.run(id)).state).toBe('waiting');
});
