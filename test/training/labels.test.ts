import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { crossValidate, loadModel, openService, readCorpus, saveModel, train } from '../../src/index.js';
import { textOf } from '../../src/sentence/sentence.js';
import { withoutHeldOut } from '../../src/training/label-files.js';
import { teachingOf } from '../../src/training/library.js';
import { Labels } from '../../src/training/teacher.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { runKakari, startRedis } from '../support/service.js';

const folder = scratchFolder();
const file = (name) => join(folder, name);
const RUN = { engine: 'simd', threads: 1 };
const STUDENT = { preset: 'small-student', chunker: false };
const label = (...args) => kakari(['parse', '-m', file('teacher'), '--probabilities', ...args]);
const student = (path, options = STUDENT) => train(SAMPLE_TRAIN, options, { ...RUN, labels: [path] });
let teacher, labels;

beforeAll(async () => {
  teacher = await train(SAMPLE_TRAIN, {}, RUN);
  await saveModel(teacher, file('teacher'));
  labels = label(SAMPLE_DEV).stdout;
  writeFileSync(file('labels'), labels);
});

it.each([STUDENT, { features: 'lean', learner: 'network' }, { linkTypes: false, chunker: false }])(
  'teaches %j from a file just as the teacher would',
  async (options) => {
    const taught = await train(SAMPLE_TRAIN, options, { ...RUN, teacher, unlabelled: [SAMPLE_DEV] });
    const kept = await student(file('labels'), options);
    expect(kept.classifiers).toEqual(taught.classifiers);
    expect(kept.labels).toEqual([{ name: 'labels', digest: expect.any(String), sentences: 25 }]);
  },
);

it('reads JSON, and a file as people save it, to the same labels', async () => {
  const packed = async (content) => {
    writeFileSync(file('copy'), content);
    return (await teachingOf({ labels: [file('copy')] })).labels;
  };
  const expected = await packed(labels);
  expect(await packed(label(SAMPLE_DEV, '--json').stdout)).toEqual(expected);
  expect(await packed(gzipSync(`\ufeff${labels.replaceAll('\n', '\r\n')}\r\nEOS\r\n`))).toEqual(expected);
  expect(await packed(labels.replace(/ runnerUp=\d+/g, ''))).not.toEqual(expected);
});

it('names the line of a label that cannot be used, and the remedy', async () => {
  for (const [content, cause] of [
    [labels.replace(/ 0\.\d+ runnerUp/, ' 1.38 runnerUp'), /bad:\d+: the score of bunsetsu \d is not a prob/],
    [labels.replace(/runnerUp=\d+/, 'runnerUp=99'), /bad:\d+: the runner-up of bunsetsu/],
    ['猫が魚を食べた。\n', /bad:1: the sentence is not divided.*parse --probabilities/],
    ['\n', /bad: it is empty/],
  ]) {
    writeFileSync(file('bad'), content);
    await expect(student(file('bad'))).rejects.toThrow(cause);
  }
  const both = { ...RUN, teacher, unlabelled: [SAMPLE_DEV], labels: [file('labels')] };
  await expect(train(SAMPLE_TRAIN, STUDENT, both)).rejects.toThrow(/not from both/);
  expect(label(SAMPLE_DEV, '--output', 'knp')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Choose cabocha or json/),
  });
});

it('scores folds on the treebank alone, and keeps their sentences out of the labels', async () => {
  const teaching = await teachingOf({ labels: [file('labels')] });
  const [first, ...rest] = new Labels(teaching.text.sentences, teaching.labels).every(1);
  const left = withoutHeldOut(teaching, (await readCorpus([SAMPLE_DEV])).sentences.slice(0, 1));
  expect([...new Labels(left.text.sentences, left.labels).every(1)]).toEqual(rest);
  expect(left.text.sentences.map((each) => textOf(each))).not.toContain(textOf(first));

  // These labels are the gold trees themselves, which a fold that saw its own would know by heart.
  const definition = { folds: 2, options: { ...STUDENT, maxEpochs: 12 } };
  const [plain, taught] = await Promise.all(
    [[], [SAMPLE_TRAIN]].map((paths) => crossValidate(SAMPLE_TRAIN, definition, { ...RUN, labels: paths })),
  );
  expect(taught.pooled.dependency.total).toBe(plain.pooled.dependency.total);
  expect(taught.pooled.dependency.accuracy).toBeLessThan(plain.pooled.dependency.accuracy + 3);
});

it('serves a training and a sweep on the queue from one labelling', async () => {
  const redis = await startRedis(file('redis'));
  const service = await openService({ redis: redis.url, store: file('store') });
  onTestFinished(() => service.close().finally(() => redis.stop()));
  await service.startWorker(RUN);
  const submit = async (...args) => {
    const environment = { KAKARI_REDIS_URL: redis.url, KAKARI_STORE: file('store') };
    expect(await runKakari(['submit', ...args, '--wait'], environment)).toMatchObject({ status: 0 });
  };
  await submit('label', SAMPLE_DEV, '-m', file('teacher'), '--probabilities', '-o', file('queued'));
  expect(readFileSync(file('queued'), 'utf8')).toBe(labels);
  const options = ['--preset', 'small-student', '--no-chunker', '--labels', file('queued')];
  await submit('train', SAMPLE_TRAIN, ...options, '-o', file('student'));
  expect((await loadModel(file('student'))).classifiers).toEqual((await student(file('labels'))).classifiers);

  const request = { kind: 'sweep', corpus: SAMPLE_TRAIN, options: STUDENT, grid: { beam: [1, 2] }, folds: 2 };
  const run = await service.wait((await service.submit({ ...request, labels: file('queued') })).id);
  expect((await service.store.models.load(run.model)).labels).toMatchObject([{ name: 'queued' }]);
});
