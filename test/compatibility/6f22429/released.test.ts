/* What 6f22429 promised: its files and its results. `record.js` made the fixtures with it. */
import { cpSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { checkpointFile, loadModel, loadParser, openService, openStore, train } from '../../../src/index.js';
import { prepareQueuedRun } from '../../../src/runs/spec.js';
import { SAMPLE_DEV } from '../../support/cli.js';
import { DEFAULTED, MODELS, RUNS, SENTENCES, treesOf, UNFINISHED } from './cases.js';
import { openRelease } from '../release.js';

const { file, expected, copyOfStore, expectSame, restoreRedis } = openRelease('6f22429');
const ENGINE = { engine: 'simd', threads: 1 };

describe.each(Object.entries(MODELS))('the %s model', (name, options) => {
  it('opens, and gives the trees that it gave', async () => {
    const parser = await loadParser(file(`${name}.kakari`), ENGINE);
    const trees = treesOf(await parser.parseAnnotated(readFileSync(SAMPLE_DEV, 'utf8')));
    expect(trees).toEqual(expected.trees[name]);
  });

  it('comes again from the same corpus, options and seed', async () => {
    await expectSame(await train(file('train.knp'), { ...options, features: 'rich' }, ENGINE), name);
  });
});

it('has a model of each kind of machine among those', async () => {
  for (const kind of ['kernel', 'expanded', 'gated', 'network', 'weights'])
    expect((await loadModel(file(`${kind}.kakari`))).classifiers.links.machine.kind).toBe(kind);
});

describe('a checkpoint of a training that named no feature set', () => {
  async function finish(name, options) {
    const resumed = [];
    cpSync(file('unfinished.checkpoint'), file(name));
    const run = { ...ENGINE, checkpoint: checkpointFile(file(name)), onResume: (at) => resumed.push(at) };
    return { model: await train(file('train.knp'), options, run), resumed };
  }

  it('is resumed when its feature set is named', async () => {
    const { model, resumed } = await finish('named', { ...UNFINISHED, features: 'rich' });
    expect(resumed).toEqual([{ role: 'links', epoch: 5 }]);
    await expectSame(model, 'unfinished');
  });

  it('does not lend its features to a student', async () => {
    cpSync(file('unfinished.checkpoint'), file('taught'));
    const teaching = { teacher: await loadModel(file('expanded.kakari')), unlabelled: [SAMPLE_DEV] };
    const run = { ...ENGINE, ...teaching, checkpoint: checkpointFile(file('taught')) };
    expect((await train(file('train.knp'), UNFINISHED, run)).settings.features).toBe('general');
  });

  it('lets the same command finish, and is never mixed with other features', async () => {
    const { model } = await finish('unnamed', UNFINISHED);
    const { features } = model.settings;
    const whole = await train(file('train.knp'), { ...UNFINISHED, features }, ENGINE);
    expect(model.classifiers.links.machine).toEqual(whole.classifiers.links.machine);
  });
});

it('reads a store, and adds to it', async () => {
  const { models, corpora } = await openStore(copyOfStore('read'));
  expect(await models.list()).toMatchObject(expected.models);
  expect(await corpora.list()).toMatchObject(expected.corpora);
  expect((await corpora.load('news')).sentences).toHaveLength(SENTENCES);
  const model = await models.load('news@stable');
  await expectSame(model, 'expanded');
  expect(String(await models.exportArchive(await models.find('news'), 'libsvm'))).toBe('export');
  // Version 2 was removed.
  expect((await models.publish('news', model)).reference).toBe('news@3');
});

describe('a queued run that named no feature set', () => {
  async function expectFinished(service, id, name) {
    const run = await service.wait(id);
    expect(run.error).toBeUndefined();
    expect(run.jobs.map(({ starts }) => starts)).toEqual([1, 2, 1]);
    expect(run.jobs[1].resumed.epoch).toBeGreaterThan(1);
    expect(run.result.cv ?? {}).toMatchObject(expected.runs[name].cv ?? {});
    await expectSame(await service.store.models.load(run.model), name);
  }

  it('goes on from its finished jobs and checkpoints in Redis', async () => {
    const service = await openService({ redis: await restoreRedis(), store: copyOfStore('queued') });
    try {
      expect(await service.schedules()).toMatchObject([{ ...expected.schedule, next: expect.any(String) }]);
      await service.startWorker(ENGINE);
      for (const name in RUNS) await expectFinished(service, expected.runs[name].id, name);
      expect(await service.parses(expected.runs.folds.id)).toHaveLength(SENTENCES);
    } finally {
      await service.close();
    }
  });

  it('goes on from the store, where there is no Redis', async () => {
    const service = await openService({ redis: '', store: copyOfStore('local'), keepRuns: true });
    onTestFinished(() => service.close());
    await service.startWorker(ENGINE);
    await expectFinished(service, expected.localRun, 'folds');
  });

  // When a default or a preset changes, `prepareQueuedRun` must fill in the old one.
  it.each(DEFAULTED.map((options, at) => [options, at]))(
    'still means by %j what it did',
    async (options, at) => {
      const spec = { kind: 'train', corpus: 'news', options };
      const { plan } = await prepareQueuedRun(await openStore(file('store')), { spec });
      expect(plan.candidates[0].settings).toEqual(expected.settings[at]);
    },
  );
});

it('runs a queued run with the settings that it was submitted with, whatever the defaults have become', async () => {
  const service = await openService({ redis: '', store: copyOfStore('settled') });
  onTestFinished(() => service.close());
  const { id } = await service.submit({ kind: 'train', corpus: { stored: 'news' } });
  const record = await service.queue.get(id);
  record.settings[0].features = 'paper';
  await service.startWorker(ENGINE);
  expect((await service.store.models.load((await service.wait(id)).model)).settings.features).toBe('paper');
});
