import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import {
  checkpointFile,
  compareModels,
  loadModel,
  loadParser,
  openService,
  readCorpus,
  saveModel,
  train,
} from '../../src/index.js';
import { textOf } from '../../src/sentence/sentence.js';
import { certaintyOf } from '../../src/training/teacher.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { runKakari, startRedis } from '../support/service.js';

const folder = scratchFolder();
const file = (name) => join(folder, name);
const RUN = { engine: 'simd', threads: 1 };
const BARE = { chunker: false, linkTypes: false, size: 4 };
let teacher;

beforeAll(async () => {
  teacher = await train(SAMPLE_TRAIN, {}, RUN);
  await saveModel(teacher, file('teacher.kakari'));
});

it.each([
  {},
  { learner: 'network' },
  { algorithm: 'shift-reduce' },
  { algorithm: 'preference' },
  { algorithm: 'committee' },
  { preset: 'student' },
])('a student of %j follows its teacher on the text that it labelled', async (options) => {
  const dev = await readCorpus([SAMPLE_DEV]);
  const disagreements = async (run) => {
    const model = await train(SAMPLE_TRAIN, { ...BARE, ...options }, { ...RUN, ...run });
    const named = [teacher, model].map((each, at) => ({ name: `${at}`, model: each }));
    return (await compareModels(named, dev)).differences.flatMap(({ links }) => links).length;
  };
  expect(await disagreements({ teacher, unlabelled: [SAMPLE_DEV] })).toBeLessThan(await disagreements({}));
});

it('never reads the heads in the unlabelled text', async () => {
  writeFileSync(file('wrong.knp'), readFileSync(SAMPLE_DEV, 'utf8').replace(/^\* \d+/gm, '* 0'));
  const student = (path) => train(SAMPLE_TRAIN, BARE, { ...RUN, teacher, unlabelled: [path] });
  expect((await student(file('wrong.knp'))).classifiers).toEqual((await student(SAMPLE_DEV)).classifiers);
});

it("weighs a game by the teacher's doubt between its two candidates", () => {
  const sentence = { bunsetsu: [{ head: 2, runnerUp: 3, confidence: 0.6 }] };
  const certainty = (candidate, rival) => certaintyOf(sentence, { dependent: 0, candidate, rival });
  expect([certainty(2, 3), certainty(2), certainty(3)]).toEqual(
    [0.6, 0.6, 0.6].map((p) => expect.closeTo(p)),
  );
  expect(Math.min(certainty(1, 2), certainty(1))).toBeGreaterThan(0.95);
});

it('keeps its labels in the checkpoint, and gives the same model after a stop', async () => {
  const run = { ...RUN, teacher, unlabelled: [SAMPLE_DEV] };
  const checkpoint = checkpointFile(file('stopped'));
  const stop = new AbortController();
  const stopped = train(SAMPLE_TRAIN, BARE, {
    ...run,
    checkpoint,
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  await expect(stopped).rejects.toThrow();
  const stages = new Set();
  const resumed = await train(SAMPLE_TRAIN, BARE, {
    ...run,
    checkpoint,
    onProgress: ({ role }) => stages.add(role),
  });
  expect([...stages]).toEqual(['links']);
  expect(resumed).toEqual(await train(SAMPLE_TRAIN, BARE, run));
});

const command = (...args) =>
  kakari(['train', SAMPLE_TRAIN, '-o', file('student.kakari'), '--engine', 'simd', ...args]);

it('teaches a model for raw text from JUMAN morphemes, and records what taught it', async () => {
  expect(
    command('--retokenize', '--teacher', file('teacher.kakari'), '--unlabelled', SAMPLE_DEV).status,
  ).toBe(0);
  const student = await loadModel(file('student.kakari'));
  expect(student.teacher).toMatchObject({
    name: 'teacher.kakari',
    digest: createHash('sha256')
      .update(readFileSync(file('teacher.kakari')))
      .digest('hex'),
    corpora: teacher.corpora,
    texts: [{ name: 'dev.knp', sentences: (await readCorpus([SAMPLE_DEV])).sentences.length }],
  });
  expect((await loadParser(student)).parse('犬が走る。')[0].bunsetsu).toHaveLength(2);
});

it('names what is missing or does not fit', async () => {
  writeFileSync(
    file('raw.txt'),
    (await readCorpus([SAMPLE_DEV])).sentences.map((each) => textOf(each)).join('\n'),
  );
  writeFileSync(file('empty.txt'), '\n');
  const taught = ['--teacher', file('teacher.kakari')];
  for (const [args, message] of [
    [taught, /Give --unlabelled/],
    [['--unlabelled', SAMPLE_DEV], /Give --teacher/],
    [[...taught, '--unlabelled', file('empty.txt')], /empty\.txt.*no sentences/],
    [[...taught, '--unlabelled', file('raw.txt')], /with the teacher: .*raw\.txt.*IPADIC.*JUMAN/],
  ])
    expect(command(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

it('gives the same student on the queue, where workers share the labelling', async () => {
  const redis = await startRedis(file('redis'));
  const service = await openService({ redis: redis.url, store: file('store') });
  onTestFinished(() => service.close().finally(() => redis.stop()));
  const sample = readFileSync(SAMPLE_DEV, 'utf8');
  writeFileSync(file('large.knp'), sample.repeat(Math.ceil(1.2e6 / Buffer.byteLength(sample))));
  await service.startWorker(RUN);
  const args = [
    'train',
    SAMPLE_TRAIN,
    '--preset',
    'fast',
    '--no-chunker',
    '--teacher',
    file('teacher.kakari'),
    '--unlabelled',
    file('large.knp'),
  ];
  const environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: file('store') };
  expect((await runKakari(['submit', ...args, '--publish', 'student', '--wait'], environment)).status).toBe(
    0,
  );
  const { jobs } = await service.run((await service.runs())[0].id);
  expect(jobs.map(({ label }) => label)).toEqual(['teacher, shard 1', 'teacher, shard 2', 'training']);
  const here = await train(
    SAMPLE_TRAIN,
    { preset: 'fast', chunker: false },
    { ...RUN, teacher, unlabelled: [file('large.knp')] },
  );
  const queued = await service.store.models.load('student');
  expect(queued.classifiers).toEqual(here.classifiers);
  expect(queued.teacher).toEqual({ ...here.teacher, name: 'teacher@1' });
  await expect(
    service.submit({ kind: 'cv', corpus: SAMPLE_TRAIN, teacher: 'teacher', unlabelled: SAMPLE_DEV }),
  ).rejects.toThrow(/give that file as --labels/);
});
