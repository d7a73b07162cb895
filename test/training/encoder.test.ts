import { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import {
  crossValidate,
  evaluate,
  loadModel,
  loadParser,
  openService,
  readCorpus,
  train,
} from '../../src/index.js';
import { encodeModel } from '../../src/model/model.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { QUICK, startRedis, startWorker } from '../support/service.js';

const scratch = scratchFolder();
const file = (name) => join(scratch, name);
const encoder = writeTinyEncoder(file('tiny'), 'xlm-roberta');
const RUN = { engine: 'simd', threads: 1 };
const shardsIn = (folder) =>
  readdirSync(join(folder, 'vectors'), { recursive: true }).map((name) => [
    name,
    statSync(join(folder, 'vectors', name)).ino,
  ]);

beforeAll(() => void vi.stubEnv('XDG_CACHE_HOME', file('cache')));
afterAll(() => void vi.unstubAllEnvs());

it('learns from the vectors, and gives the same model from stored ones and on any number of threads', async () => {
  const options = { ...QUICK, encoder, maxEpochs: 30 };
  const model = await train(SAMPLE_TRAIN, options, { ...RUN, dev: SAMPLE_DEV });
  const stored = shardsIn(file('cache/kakari'));
  const again = await train(SAMPLE_TRAIN, options, { ...RUN, threads: 2, dev: SAMPLE_DEV });
  expect(Buffer.compare(encodeModel(again), encodeModel(model))).toBe(0);
  expect(shardsIn(file('cache/kakari'))).toEqual(stored);
  expect(await evaluate(model, await readCorpus([SAMPLE_DEV]))).toEqual(model.scores);

  const { links } = model.classifiers;
  const machine = { ...links.machine, scale: 0, direct: links.machine.direct.map(() => 0) };
  const accuracy = async (classifier) =>
    (await evaluate({ ...model, classifiers: { links: classifier } }, await readCorpus([SAMPLE_TRAIN])))
      .dependency.accuracy;
  const scorer = { ...links.encoder.scorer, weights: links.encoder.scorer.weights.map(() => 0) };
  const knowingNothing = await accuracy({ ...links, machine, encoder: { ...links.encoder, scorer } });
  expect(await accuracy({ ...links, machine })).toBeGreaterThan(knowingNothing + 5);
});

it('joins a committee that parses raw text, teaches a student, and can be adapted', async () => {
  const teacher = await train(
    SAMPLE_TRAIN,
    { preset: 'best', encoder, retokenize: true, linkTypes: false },
    RUN,
  );
  expect(teacher.settings.members.map((member) => member.encoder)).toEqual([...Array(3), encoder]);
  const [{ bunsetsu }] = (await loadParser(teacher, RUN)).parse('猫が魚を食べた。');
  expect(bunsetsu.map(({ head }) => head)).toEqual([2, 2, -1]);
  writeFileSync(file('text.txt'), '犬が庭を元気に走る。');
  const student = await train(
    SAMPLE_TRAIN,
    { ...QUICK, retokenize: true },
    { ...RUN, teacher, unlabelled: [file('text.txt')] },
  );
  expect([student.teacher.settings.encoder, student.settings.encoder]).toEqual([encoder, undefined]);
  expect((await train(SAMPLE_DEV, {}, { ...RUN, from: teacher })).settings).toEqual(teacher.settings);
});

it('names the encoder in the file, and finds it again only if it is the same', async () => {
  const moving = writeTinyEncoder(file('moving'), 'bert');
  const trained = kakari(['train', SAMPLE_TRAIN, '-o', file('m'), '--encoder', 'moving', '--no-chunker'], {
    cwd: scratch,
  });
  expect(trained.stdout).toContain(`Encoder: ${moving}, layer 2.`);
  expect((await loadModel(file('m'))).classifiers.links.encoder.record.digest).toMatch(/^[0-9a-f]{64}$/);
  const parse = (KAKARI_ENCODER) =>
    kakari(['parse', '-m', file('m'), SAMPLE_DEV], { env: { ...process.env, KAKARI_ENCODER } });
  const { stdout } = parse('');
  expect(stdout).toContain('EOS');
  cpSync(moving, file('moved'), { recursive: true });
  rmSync(moving, { recursive: true });
  expect(parse('')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no encoder here\. Set KAKARI_ENCODER/),
  });
  expect(parse(encoder).stderr).toMatch(/not the encoder that the model was trained with/);
  expect(parse(file('moved')).stdout).toBe(stdout);
});

it("has workers compute a corpus's vectors once, for its folds and for later runs", async () => {
  const redis = await startRedis(file('redis'));
  const service = await openService({ redis: redis.url, store: file('store') });
  onTestFinished(() => service.close().finally(redis.stop));
  const environment = {
    KAKARI_REDIS_URL: redis.url,
    KAKARI_STORE: file('store'),
    XDG_CACHE_HOME: file('unused'),
  };
  await Promise.all([startWorker(environment), startWorker(environment)]);
  const definition = { options: { ...QUICK, encoder }, folds: 2 };
  const run = await service.wait(
    (await service.submit({ ...definition, kind: 'cv', corpus: [SAMPLE_TRAIN] })).id,
  );
  expect(run.jobs.map(({ id }) => id)).toEqual(['vectors-1', 'fold-1', 'fold-2', 'finish']);
  expect(await crossValidate(SAMPLE_TRAIN, definition, RUN)).toMatchObject(run.result.cv);
  const stored = shardsIn(file('store'));
  const options = { ...definition.options, preset: 'best' };
  const later = await service.wait(
    (await service.submit({ kind: 'train', options, corpus: [SAMPLE_TRAIN] })).id,
  );
  expect((await service.store.models.find(later.result.model)).summary.encoder.name).toBe(encoder);
  expect(shardsIn(file('store'))).toEqual(stored);
  expect(existsSync(file('unused/kakari/vectors'))).toBe(false);
});

it('refuses what cannot use an encoder', async () => {
  for (const options of [{ algorithm: 'tournament' }, { learner: 'svm' }, { for: 'cabocha' }])
    expect(() => resolveSettings({ encoder, ...options })).toThrow(
      /an encoder is read by an all-pairs network/,
    );
  const corpus = await readCorpus([SAMPLE_DEV]);
  const sentences = corpus.sentences.map((sentence) => ({ ...sentence, lacksSurfaces: true }));
  await expect(train({ ...corpus, sentences }, { encoder }, RUN)).rejects.toThrow(
    /the treebank has no surfaces/,
  );
});
