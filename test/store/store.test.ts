import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { loadParser, openService, openStore, saveModel, train, writerFor } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { encodeModel } from '../../src/model/model.js';
import { streamBlob } from '../../src/store/blobs.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { NO_S3, startS3 } from '../support/s3.js';
import { freePort, QUICK, runKakari } from '../support/service.js';

const scratch = scratchFolder();
let s3, bucket, first, second;
let count = 0;

beforeAll(async () => {
  s3 = await startS3(join(scratch, 's3'));
  bucket = s3?.options;
  [first, second] = [await train(SAMPLE_DEV, QUICK), await train(SAMPLE_DEV, { ...QUICK, degree: 2 })];
});

afterAll(() => s3?.stop());

const STORES = {
  'a folder': () => openStore(join(scratch, `store-${++count}`)),
  'a bucket': () => openStore(`s3://kakari/team/store-${++count}`, bucket),
};

describe.each(Object.entries(STORES))('a store in %s', (kind, open) => {
  beforeEach((test) => test.skip(kind === 'a bucket' && !s3, NO_S3));

  it('takes and gives a large blob as a stream, whole or not at all', async () => {
    const { blobs } = await open();
    const piece = (at) => Buffer.alloc(1_000_003, at);
    async function* pieces(count, fault) {
      for (let at = 0; at < count; at++) yield piece(at);
      if (fault) throw fault;
    }
    const fault = new Error('the source broke');
    for (const count of [1, 20]) await expect(blobs.put('big/a', pieces(count, fault))).rejects.toBe(fault);
    expect(await blobs.list('big')).toEqual([]);
    await blobs.put('big/a', pieces(20));
    const whole = Buffer.concat(Array.from({ length: 20 }, (_, at) => piece(at)));
    const read = (key, start, end) => buffer(streamBlob(blobs, key, { start, end }));
    expect((await read('big/a', 7, whole.length)).equals(whole.subarray(7))).toBe(true);
    await expect(read('big/a', whole.length - 5, whole.length + 1)).rejects.toThrow(/truncated/);
    await expect(read('big/b', 0, 1)).rejects.toThrow(/not in the store/);
    await blobs.put('big/empty', pieces(0));
    expect(await blobs.get('big/empty')).toHaveLength(0);
  });

  it('gives publishers who race for one name a version each', async () => {
    const { models } = await open();
    const published = await Promise.all(
      Array.from({ length: 12 }, (_, run) => models.publish('news', first, { run: `${run % 6}` })),
    );
    expect(published.map(({ version }) => version).sort()).toEqual([1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]);
  });

  it('gives models versions and tags', async () => {
    const { models } = await open();
    const degreeOf = async (reference) => (await models.load(reference)).settings.degree;
    expect(await models.publish('新聞', first, { tags: ['stable'] })).toMatchObject({
      reference: '新聞@1',
      tags: ['stable'],
    });
    expect((await models.publish('新聞', second)).reference).toBe('新聞@2');
    expect(
      await Promise.all(['新聞', '新聞@latest', '新聞@1', '新聞@v2', '新聞@stable'].map(degreeOf)),
    ).toEqual([2, 2, 3, 2, 3]);

    await models.tag('新聞@2', 'stable');
    expect((await models.list()).map(({ version, tags }) => [version, tags])).toEqual([
      [2, ['stable']],
      [1, []],
    ]);
    await expect(models.find('新聞@3')).rejects.toThrow(/has no model 新聞@3. It has 新聞@2, @stable, @1/);
    await expect(models.tag('新聞', '7')).rejects.toThrow(/read as a version/);
    await models.untag('新聞', 'stable');
    await expect(models.find('新聞@stable')).rejects.toThrow(/has no model/);
  });

  it('removes a version, keeps a file that another shares, and never reuses a number', async () => {
    const { models, blobs } = await open();
    for (const model of [first, first])
      await models.publish('news', model, { exports: { libsvm: Buffer.from('x') } });
    await models.remove('news@2');
    expect(Buffer.from(encodeModel(await models.load('news'))).equals(encodeModel(first))).toBe(true);
    await models.remove('news');
    expect((await blobs.list('named')).map(({ key }) => key).sort()).toEqual([
      'named/news/1.json',
      'named/news/2.json',
    ]);
    expect((await models.publish('news', second)).version).toBe(3);
  });

  it('publishes a run once, and shows nothing of a publication that broke off', async () => {
    const { models, blobs } = await open();
    const { create } = blobs;
    blobs.create = () => Promise.reject(new Error('the disk is full'));
    await expect(models.publish('news', first, { run: 'a' })).rejects.toThrow(/full/);
    expect(await models.list()).toEqual([]);
    blobs.create = create;
    for (const run of ['a', 'b', 'a']) await models.publish('news', first, { run });
    expect((await models.list()).map(({ reference, run }) => [reference, run])).toEqual([
      ['news@2', 'b'],
      ['news@1', 'a'],
    ]);
  });

  it('keeps a corpus by its digest, and notices damage', async () => {
    const { corpora, blobs } = await open();
    const corpus = await readCorpus([SAMPLE_DEV]);
    const moved = join(scratch, `${count}`, 'dev.knp');
    mkdirSync(join(moved, '..'));
    writeFileSync(moved, readFileSync(SAMPLE_DEV, 'utf8').replaceAll('\n', '\r\n'));
    const { digest } = await corpora.add(corpus, 'dev');
    expect((await corpora.add(await readCorpus([moved]))).digest).toBe(digest);
    expect(await corpora.list()).toMatchObject([{ digest, names: ['dev'], sentences: 25, tagSet: 'juman' }]);
    expect((await corpora.load('dev')).sentences).toEqual(
      corpus.sentences.map((each) => ({ ...each, file: 'dev.knp' })),
    );
    await blobs.put(`corpora/${digest}.corpus`, Buffer.from('other'));
    await expect(corpora.load(digest)).rejects.toThrow(/damaged/);
  });

  it('refuses names that could leave it, and records that it cannot read', async () => {
    const { models, corpora, blobs } = await open();
    for (const name of [
      '../x',
      'a/b',
      'a\\b',
      'a:b:c',
      '.',
      '..',
      '',
      '-x',
      'a b',
      'x'.repeat(61),
      'a\0',
      '𠮷'.repeat(60),
    ]) {
      await expect(models.publish(name, first), name).rejects.toThrow(/cannot name a model/);
      await expect(corpora.find(name), name).rejects.toThrow(/cannot name a corpus/);
    }
    await blobs.put('named/new/1.json', Buffer.from('{"format":2}'));
    await expect(models.find('new')).rejects.toThrow(/newer format \(2\)/);
    await blobs.put('named/new/1.json', Buffer.from('{"form'));
    await expect(models.find('new')).rejects.toThrow(/1\.json: the record is damaged/);
  });

  it('holds a labelling, from its text to its output', async () => {
    const service = await openService({ redis: '', store: await open() });
    try {
      await service.store.models.publish('news', first);
      await service.startWorker({ engine: 'simd', threads: 1 });
      const request = {
        kind: 'label',
        corpus: SAMPLE_DEV,
        model: 'news',
        parse: { output: 'knp' },
        shardBytes: 8000,
      };
      const { id } = await service.submit(request);
      expect(await service.wait(id)).toMatchObject({ state: 'completed', jobCount: 4 });
      const trees = (await loadParser(first)).parseSentences((await readCorpus([SAMPLE_DEV])).sentences);
      expect(String(await buffer(await service.labels(id)))).toBe(String(writerFor('knp').batch(trees)));
      await service.remove(id);
      expect(await service.store.blobs.list('runs')).toEqual([]);
    } finally {
      await service.close();
    }
  });

  it('holds a whole run', async () => {
    const store = await open();
    const service = await openService({ redis: '', store });
    try {
      await service.startWorker({ engine: 'simd', threads: 1, checkpointSeconds: 0.01 });
      const { id } = await service.submit({
        kind: 'cv',
        corpus: SAMPLE_DEV,
        folds: 2,
        options: QUICK,
        publish: 'news',
      });
      expect(await service.wait(id)).toMatchObject({ state: 'completed', model: 'news@1' });
      expect(Buffer.from(encodeModel(await store.models.load('news'))).equals(encodeModel(first))).toBe(true);
      expect((await store.blobs.list('runs')).map(({ key }) => key)).toEqual([`runs/${id}/result.json`]);
    } finally {
      await service.close();
    }
  });
});

describe('a bucket', () => {
  beforeEach((test) => test.skip(!s3, NO_S3));

  it('serves a command, with the keys in its environment', async () => {
    const { endpoint, accessKeyId, secretAccessKey } = bucket;
    const keys = {
      KAKARI_S3_ENDPOINT: endpoint,
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
    };
    await (await openStore('s3://kakari/cli', bucket)).models.publish('far', first);
    const args = ['parse', '-m', 'far', '--store', 's3://kakari/cli', SAMPLE_DEV];
    expect(await runKakari(args, keys, { cwd: scratch })).toEqual({
      status: 0,
      stdout: expect.stringMatching(/-D/),
      stderr: '',
    });
    expect(existsSync(join(scratch, 'models'))).toBe(false);
  });

  it('lists past the first page', async () => {
    const { blobs } = await STORES['a bucket']();
    for (let start = 0; start < 1050; start += 50) {
      await Promise.all(
        Array.from({ length: 50 }, (_, at) => blobs.put(`many/${start + at}`, Buffer.from('x'))),
      );
    }
    expect(new Set((await blobs.list('many')).map(({ key }) => key)).size).toBe(1050);
  });

  it('says what is wrong, without its keys', async () => {
    const fault = async (location, options) => (await openStore(location, { ...bucket, ...options })).check();
    await expect((await openStore('s3://absent', bucket)).models.list()).rejects.toThrow(
      /NoSuchBucket. Create the bucket first/,
    );
    await expect(fault('s3://kakari', { accessKeyId: 'other' })).rejects.toThrow(/InvalidAccessKeyId/);
    await expect(fault('s3://kakari', { secretAccessKey: '' })).rejects.toThrow(/keys .* is missing/);
    await expect(fault('s3://kakari/../x')).rejects.toThrow(/not a valid bucket/);
    await expect(fault('s3://kakari', { endpoint: `http://127.0.0.1:${await freePort()}` })).rejects.toThrow(
      /ECONNREFUSED/,
    );
  });
});

it('is managed with kakari models, and any command takes its names', async () => {
  const cwd = join(scratch, 'project');
  await saveModel(first, join(cwd, 'first.kakari'));
  const kakari = (...args) => runKakari(args, {}, { cwd });
  const refusal = (message) => ({ status: 1, stderr: expect.stringMatching(message) });
  expect((await kakari('models', 'push', 'first.kakari', 'news', '--tag', 'stable')).stdout).toBe(
    'Published news@1.\n',
  );
  await (await openStore(join(cwd, 'models'))).models.publish('news', second);

  const [list, show, pull, byFile, byTag, absent, ambiguous] = await Promise.all([
    kakari('models'),
    kakari('models', 'show', 'news', '--json'),
    kakari('models', 'pull', 'news@stable'),
    kakari('parse', '-m', 'first.kakari', SAMPLE_TRAIN),
    kakari('parse', '-m', 'news@stable', SAMPLE_TRAIN),
    kakari('eval', '-m', 'nwes', SAMPLE_TRAIN),
    kakari('models', 'remove', 'news'),
  ]);
  expect(list.stdout).toMatch(/news@2 .*\nnews@1 +stable/);
  expect(JSON.parse(show.stdout)).toMatchObject({ version: 2, summary: { settings: { degree: 2 } } });
  expect(pull.status).toBe(0);
  expect(readFileSync(join(cwd, 'news.kakari')).equals(encodeModel(first))).toBe(true);
  expect(byTag).toEqual({ ...byFile, status: 0 });
  expect(absent).toMatchObject(refusal(/nwes: no such file or folder, and no model of that name/));
  expect(ambiguous).toMatchObject(refusal(/has 2 versions/));
  expect((await kakari('models', 'remove', 'news', '--all')).stdout).toBe(
    'Removed news@2.\nRemoved news@1.\n',
  );
  expect(readdirSync(join(cwd, 'models/named/news')).filter((name) => name.endsWith('.kakari'))).toEqual([]);
});
