import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Validator } from '@seriousme/openapi-schema-validator';
import { unpackTar } from 'modern-tar';
import { expect, it, onTestFinished } from 'vitest';
import { openService, startServer } from '../../src/index.js';
import { decodeModel } from '../../src/model/model.js';
import { ROUTES } from '../../src/service/http/routes.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { refusal, serveSamples } from '../support/http.js';
import { noisyCorpus, QUICK, SLOW, startRedis, startServe, until } from '../support/service.js';

const scratch = scratchFolder();
const { service, call } = await serveSamples(scratch);
const TOKEN = 'a-token-for-this-test';
const ANNOTATED = readFileSync(SAMPLE_DEV, 'utf8');
it('describes itself in valid OpenAPI', async () => {
  const { reply } = await call('GET', '/openapi.json');
  expect(await new Validator().validate(reply)).toEqual({ valid: true });
  expect(reply.paths['/api/runs'].post.requestBody.content['application/json'].schema.required).toEqual([
    'kind',
    'corpus',
  ]);
});

it('takes a corpus, runs a cross-validation, and hands out what it made', async () => {
  const uploaded = await call(
    'POST',
    '/api/corpora?name=dev',
    gzipSync(`${ANNOTATED}# S-ID:bad-1\n* 0D\nあ あ あ 名詞 6 普通名詞 1 * 0 * 0 NIL\nEOS\n`),
  );
  expect(uploaded).toMatchObject({ status: 201, reply: { names: ['dev'], sentences: 25, skipped: 1 } });
  const spec = {
    kind: 'cv',
    corpus: 'dev',
    folds: 2,
    options: QUICK,
    publish: 'news',
    parses: true,
    curves: true,
  };
  const {
    status,
    reply: { id },
  } = await call('POST', '/api/runs', spec);
  expect([status, (await call('POST', '/api/runs', spec)).status]).toEqual([201, 200]);

  const events = (await call('GET', `/api/runs/${id}/events`)).bytes.toString();
  const { reply: run } = await call('GET', `/api/runs/${id}`);
  expect(
    JSON.parse(
      events
        .match(/^data: .*/gm)
        .at(-1)
        .slice(6),
    ),
  ).toEqual(run);
  expect(run).toMatchObject({ state: 'completed', model: 'news@1' });
  expect(run.jobs[0].epochs[0].devAccuracy).toBeGreaterThan(0);
  expect((await call('GET', `/api/runs/${id}/table.csv`)).bytes.toString()).toMatch(/^fold,dependency/);
  expect(
    (await call('GET', `/api/runs/${id}/parses?format=knp`)).bytes.toString().match(/^EOS/gm),
  ).toHaveLength(25);
  expect(await call('POST', `/api/runs/${id}/cancel`)).toMatchObject(refusal(409, /already completed/));

  expect(decodeModel((await call('GET', '/api/models/news@1/file')).bytes).corpora[0].name).toBe('dev');
  expect(await call('GET', '/api/models/news/exports/libsvm')).toMatchObject(
    refusal(404, /no stored export/),
  );
  expect(await call('POST', '/api/models/news/exports/cabocha')).toMatchObject(refusal(400, /cabocha/i));
  const corpus = (await call('GET', '/api/corpora')).reply[0].digest;
  const scored = await call('POST', '/api/models/news/eval', { corpus, sentences: 20, errors: 0 });
  expect(scored.reply).toMatchObject({ sentences: 20, errors: [], scores: { dependency: {} } });
  expect((await call('POST', '/api/models/news/exports/libsvm')).reply.exports).toEqual(['libsvm']);
  expect((await call('GET', '/api/models/news/exports')).reply).toEqual(
    expect.arrayContaining([
      { target: 'libsvm', stored: true },
      { target: 'jdepp', stored: false, refusal: expect.any(String) },
    ]),
  );
  const archive = await unpackTar(gunzipSync((await call('GET', '/api/models/news/exports/libsvm')).bytes));
  expect(Buffer.from(archive.find(({ header }) => header.name === 'model.libsvm').data).toString()).toMatch(
    /^svm_type/,
  );

  for (const list of ['runs', 'corpora', 'models', 'workers'])
    expect((await call('GET', `/api/${list}`)).reply[0], list).toBeDefined();
  expect((await call('GET', '/api/service')).reply).toMatchObject({
    redis: false,
    limits: { uploadBytes: 200_000 },
  });
  const metrics = (await call('GET', '/metrics')).bytes.toString();
  expect(metrics).toContain('kakari_runs{state="completed"} 1\n');
  expect(metrics).toContain('kakari_http_requests_total{operation="submitRun",status="201"} 1\n');
});

it('answers while a job runs, takes jobs one at a time, and cancels and retries', async () => {
  await service.store.corpora.add(await noisyCorpus(600), 'noise');
  const submit = async (spec) => (await call('POST', '/api/runs', { kind: 'train', ...spec })).reply.id;
  const stateOf = async (id) => (await call('GET', `/api/runs/${id}`)).reply.state;
  const endless = await submit({ corpus: 'noise', options: { ...SLOW, maxEpochs: 100_000 } });
  await until(async () => (await stateOf(endless)) === 'running');
  const next = await submit({ corpus: 'train', options: QUICK });
  expect(
    (await call('POST', '/api/parse', { model: 'juman', text: ANNOTATED })).reply.sentences,
  ).toHaveLength(25);
  expect([await stateOf(endless), await stateOf(next)]).toEqual(['running', 'waiting']);
  expect(await call('DELETE', `/api/runs/${endless}`)).toMatchObject(refusal(409, /Cancel it first/));

  await call('POST', `/api/runs/${endless}/cancel`);
  await until(async () => (await stateOf(next)) === 'completed');
  await call('POST', `/api/runs/${endless}/retry`);
  await until(async () => (await service.run(endless)).jobs[0].resumed);
  await call('POST', `/api/runs/${endless}/cancel`);
});

it('answers other requests, parses among them, while one parse is held up, and gives that one up', async () => {
  const { blobs, models } = service.store;
  const stuck = await models.publish('stuck', await models.load('juman'));
  // Opening a pipe that nobody writes to holds the parse for as long as the test likes.
  const key = `named/stuck/${stuck.digest}.kakari`;
  await blobs.remove(key);
  execFileSync('mkfifo', [join(blobs.location, key)]);
  const parse = (model, url) => call('POST', '/api/parse', { model, text: ANNOTATED }, { url });
  const [roomy, tight] = await Promise.all(
    [{}, { parsesAtOnce: 1, parsesWaiting: 0, parseSeconds: 1 }].map((limits) =>
      startServer(service, { port: 0, limits }),
    ),
  );
  onTestFinished(() => Promise.all([roomy.close(), tight.close()]));

  let held = true;
  parse('stuck', roomy.url)
    .catch(() => undefined)
    .finally(() => (held = false));
  expect((await call('GET', '/health', undefined, roomy)).reply).toEqual({ queue: 'up', store: 'up' });
  expect((await parse('juman', roomy.url)).status).toBe(200);
  expect(held).toBe(true);

  const both = await Promise.all([parse('stuck', tight.url), parse('stuck', tight.url)]);
  expect(both.sort((a, b) => a.status - b.status)).toMatchObject([
    refusal(413, /limit of 1 seconds/),
    refusal(429, /waiting/),
  ]);
});

it('guards everything with its token, mounts Bull Board, and outlives Redis', async () => {
  const redis = await startRedis(join(scratch, 'redis'));
  const queued = await openService({ redis: redis.url, store: service.store });
  const guarded = await startServer(queued, { port: 0, token: TOKEN });
  onTestFinished(() =>
    guarded
      .close()
      .then(() => queued.close())
      .then(redis.stop),
  );
  const { url } = guarded;
  const known = { url, headers: { Authorization: `Bearer ${TOKEN}` } };

  const board = ['/queue', '/queue/api/queues'].map((path) => ({ method: 'get', path }));
  for (const { method, path } of [...ROUTES.filter(({ open }) => !open), ...board]) {
    expect(
      (await call(method.toUpperCase(), path, undefined, { url, headers: { Authorization: 'Bearer wrong' } }))
        .status,
      path,
    ).toBe(401);
  }
  const cookie = (await call('POST', '/api/session', undefined, known)).headers.get('set-cookie');
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
  expect(cookie).not.toContain(TOKEN);
  await call(
    'POST',
    '/api/runs',
    { kind: 'train', corpus: 'train' },
    { url, headers: { Cookie: cookie.split(';')[0] } },
  );
  expect((await call('GET', '/queue', undefined, known)).bytes.toString()).not.toMatch(/(href|src)="http/);
  const { queues } = (await call('GET', '/queue/api/queues', undefined, known)).reply;
  expect(queues.find(({ name }) => name === 'jobs')).toMatchObject({
    readOnlyMode: true,
    counts: { prioritized: 1 },
  });
  const { reply: schedule } = await call(
    'POST',
    '/api/schedules',
    { kind: 'train', corpus: 'train', cron: '0 3 * * *', timezone: 'Asia/Tokyo' },
    known,
  );
  expect(schedule.next).toMatch(/T18:00:00/);

  await redis.stop();
  expect(await call('GET', '/health', undefined, { url })).toMatchObject(
    refusal(503, /queue does not answer/),
  );
  expect(await call('GET', '/api/runs', undefined, known)).toMatchObject(refusal(503, /cannot reach Redis/));
  expect((await call('GET', '/metrics', undefined, known)).bytes.toString()).toContain('kakari_queue_up 0\n');
  await redis.start();
  expect((await until(async () => (await call('GET', '/api/runs', undefined, known)).reply[0])).state).toBe(
    'waiting',
  );
});

it('goes on with its runs after a restart, with no Redis', async () => {
  const environment = { KAKARI_STORE: service.store.location };
  const first = await startServe(environment);
  onTestFinished(() => first.stop('SIGKILL'));
  const spec = {
    kind: 'train',
    corpus: (await service.store.corpora.add(await noisyCorpus(600))).digest,
    options: { ...SLOW, maxEpochs: 200 },
  };
  const { id } = (await call('POST', '/api/runs', spec, first)).reply;
  await until(() => first.events('epoch').length > 2);
  expect(await first.stop()).toBe(0);
  const second = await startServe(environment);
  onTestFinished(() => second.stop('SIGKILL'));
  await until(() => second.events('completed').length > 0);
  const { reply } = await call('GET', `/api/runs/${id}`, undefined, second);
  expect(reply.state).toBe('completed');
  expect(reply.jobs[0].resumed.epoch).toBeGreaterThan(2);
});

it("parses documents and another tagger's output, with the words that a request brings", async () => {
  const parse = (body) => call('POST', '/api/parse', body);
  const first = async (body) => (await parse(body)).reply.sentences[0];
  const userDictionary = '鬼滅,人名,キメツ';
  const document = await first({
    text: 'id,body\n7,鬼滅だ。猫だ。',
    field: 'body',
    split: 'lines',
    userDictionary,
  });
  expect(document).toMatchObject({ id: '7', text: '鬼滅だ。猫だ。' });
  expect(document.bunsetsu[0].morphemes[0].reading).toBe('キメツ');
  expect((await first({ text: '鬼滅だ' })).bunsetsu[0].morphemes[0].surface).toBe('鬼');
  expect(await first({ text: ANNOTATED, retokenize: true })).toMatchObject({ tagSet: 'ipadic' });
  expect((await parse({ text: '猫が来ました'.repeat(50) })).reply.notes).toHaveLength(1);
  expect(await parse({ text: '猫', userDictionary: 'a,b,c,d,e' })).toMatchObject(
    refusal(400, /userDictionary:1: the row "a,b,c,d,e" fits no layout/),
  );
});

it('stores a corpus with the words of a stored text', async () => {
  const upload = (words) =>
    call('POST', `/api/corpora?name=named&userDictionary=${words}`, Buffer.from(ANNOTATED));
  await call('POST', '/api/texts?name=words', Buffer.from('鬼滅,人名\n'));
  expect((await upload('words')).status).toBe(201);
  expect((await service.store.corpora.load('named')).userDictionary).toEqual({ text: '鬼滅,人名\n' });
  expect((await upload('package.json')).status).toBe(404);
});
