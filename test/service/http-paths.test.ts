/* Nothing that arrives over HTTP is opened as a path. */
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openStore, readCorpus, train } from '../../src/index.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { QUICK, runKakari, startDaemon, startRedis, until } from '../support/service.js';

const scratch = scratchFolder();
const [home, storeFolder, log] = ['home', 'store', 'opened.log'].map((name) => join(scratch, name));
const secret = join(home, 'private.txt');
const WATCHED = {
  NODE_OPTIONS: `--import=${new URL('../support/watch-files.js', import.meta.url)}`,
  WATCH_LOG: log,
  WATCH_WORD: join(home, 'private'),
};
const asked = [];
const hub = createServer(({ url }, response) => (asked.push(url), response.writeHead(404).end()));
let redis, server, url;

async function call(method, path, body) {
  const json = body !== undefined && !Buffer.isBuffer(body);
  const headers = json ? { 'Content-Type': 'application/json' } : {};
  const response = await fetch(url + path, { method, headers, body: json ? JSON.stringify(body) : body });
  return { status: response.status, text: await response.text() };
}

async function ended(submitted) {
  expect(submitted.status, submitted.text).toBe(201);
  return until(async () => {
    const run = JSON.parse((await call('GET', `/api/runs/${JSON.parse(submitted.text).id}`)).text);
    return ['completed', 'failed'].includes(run.state) && run;
  });
}

beforeAll(async () => {
  mkdirSync(home);
  writeFileSync(secret, '合言葉は山と川だ。\n');
  writeTinyEncoder(join(home, 'tiny'), 'bert');
  const store = await openStore(storeFolder);
  await store.corpora.add(await readCorpus([SAMPLE_DEV]), 'corpus');
  await store.texts.add(SAMPLE_DEV, { name: 'text' });
  await store.models.publish('model', await train(SAMPLE_DEV, QUICK));
  redis = await startRedis(join(scratch, 'redis'));
  await once(hub.listen(0, '127.0.0.1'), 'listening');
  const address = ({ output }) => /Serving (\S+)\. /.exec(output.stderr)?.[1];
  server = await startDaemon(
    ['serve', '--port', '0', '--worker', '--engine', 'simd', '--threads', '1'],
    {
      ...WATCHED,
      KAKARI_REDIS_URL: redis.url,
      KAKARI_STORE: storeFolder,
      HF_ENDPOINT: `http://127.0.0.1:${hub.address().port}`,
      XDG_CACHE_HOME: join(scratch, 'cache'),
    },
    address,
    { cwd: home },
  );
  url = address(server);
});

afterAll(async () => {
  await server?.stop();
  await redis?.stop();
  hub.close();
});

/** Copies of `base`, each with `value` in one more of the places where the schema allows a string. */
function* withString(schema, base, value) {
  for (const branch of schema.anyOf ?? schema.oneOf ?? []) yield* withString(branch, base, value);
  if (schema.type === 'string') yield value;
  if (schema.items) for (const item of withString(schema.items, undefined, value)) yield [item];
  for (const [name, field] of Object.entries(schema.properties ?? {}))
    for (const each of withString(field, base?.[name], value)) yield { ...base, [name]: each };
}

/** Requests that are accepted as they stand, so that the one string that is changed gets as far as it can. */
const RUNS = [
  { kind: 'train', corpus: 'corpus', teacher: 'model', unlabelled: 'text', options: { ...QUICK, size: 5 } },
  { kind: 'label', corpus: 'text', model: 'model' },
];
const BODIES = {
  submitRun: RUNS,
  addSchedule: RUNS.map((run) => ({ ...run, cron: '0 3 1 1 *' })),
  parse: [{ text: '犬が走る。' }],
  evaluateModel: [{ corpus: 'corpus' }],
};
const PARAMETERS = { id: 'train-0123456789', name: 'other', model: 'model', target: 'compiled' };

function* requestsOf(template, method, { operationId, parameters, requestBody }, value) {
  const schema = requestBody?.content['application/json']?.schema;
  const bodies = schema ? BODIES[operationId] : [requestBody && readFileSync(SAMPLE_DEV)];
  expect(bodies, `a valid body for ${operationId}`).toBeDefined();
  const pathWith = (changed) => {
    const valueOf = (name) => encodeURIComponent(name === changed ? value : PARAMETERS[name]);
    const query = parameters
      .filter((each) => each.in === 'query' && (each.required || each.name === changed))
      .map(({ name }) => `${name}=${valueOf(name)}`);
    return `${template.replace(/{(\w+)}/g, (_, name) => valueOf(name))}?${query.join('&')}`;
  };
  for (const { name } of parameters) yield [method, pathWith(name), bodies[0]];
  if (requestBody && !schema) yield [method, pathWith(), Buffer.from(value)];
  for (const base of schema ? bodies : [])
    for (const body of withString(schema, base, value)) yield [method, pathWith(), body];
}

const storedFiles = () => readdirSync(storeFolder, { recursive: true }).sort();

it('stores nothing for a request that it refuses', async () => {
  const before = storedFiles();
  for (const [path, body] of [
    ['/api/runs', { ...RUNS[0], unlabelled: secret }],
    ['/api/runs', { kind: 'label', corpus: 'absent' }],
    ['/api/runs', { kind: 'label', corpus: 'text', parse: { userDictionary: 'absent' } }],
    ['/api/runs', { kind: 'label', corpus: 'text', at: 'never' }],
    ['/api/schedules', { kind: 'label', corpus: 'text', cron: 'never' }],
    ['/api/corpora?name=prose', Buffer.from('ただの文です。\n')],
  ])
    expect((await call('POST', path, body)).status, JSON.stringify(body)).toBeGreaterThanOrEqual(400);
  expect(storedFiles()).toEqual(before);
});

it("opens nothing, with a file's path or - in any string of any request", async () => {
  const { paths } = JSON.parse((await call('GET', '/openapi.json')).text);
  const requests = [secret, '-'].flatMap((value) =>
    Object.entries(paths).flatMap(([template, operations]) =>
      Object.entries(operations).flatMap(([method, operation]) => [
        ...requestsOf(template, method.toUpperCase(), operation, value),
      ]),
    ),
  );
  expect(requests).toContainEqual(['POST', '/api/runs?', { ...RUNS[0], unlabelled: secret }]);
  for (const request of requests) {
    const { status, text } = await call(...request);
    expect(status, `${request[1]} ${text}`).toBeLessThan(500);
    expect(text).not.toContain('合言葉');
    // What was accepted may yet be opened by the worker.
    if (status === 201 && request[1].startsWith('/api/runs')) await ended({ status, text });
  }
  expect(readFileSync(log, 'utf8')).toBe('');

  // The watch does see what the command line opens.
  await runKakari(['parse', secret], WATCHED);
  expect(readFileSync(log, 'utf8')).toContain(secret);
  writeFileSync(log, '');
  await runKakari(['parse', '-'], WATCHED, { stdio: ['ignore', 'pipe', 'pipe'] });
  expect(readFileSync(log, 'utf8')).not.toBe('');
});

it("looks for an encoder on the Hub, though the worker's folder has one of that name", async () => {
  const options = { ...QUICK, encoder: 'tiny' };
  const run = await ended(await call('POST', '/api/runs', { kind: 'train', corpus: 'corpus', options }));
  expect(run.state).toBe('failed');
  expect(asked).toContainEqual(expect.stringMatching(/\/tiny\//));
});

it('trains a student from a teacher and a stored text, and parses with it, through HTTP alone', async () => {
  await call('POST', '/api/corpora?name=gold', readFileSync(SAMPLE_TRAIN));
  await call('POST', '/api/texts?name=prose', Buffer.from('犬が庭で走る。\n猫は赤い魚を食べた。\n'));
  const run = { kind: 'train', corpus: 'gold', options: { retokenize: true, size: 40 } };
  await ended(await call('POST', '/api/runs', { ...run, publish: 'teacher' }));
  const taught = { ...run, teacher: 'teacher', unlabelled: 'prose', publish: 'student' };
  expect(await ended(await call('POST', '/api/runs', taught))).toMatchObject({ state: 'completed' });
  const { summary } = JSON.parse((await call('GET', '/api/models/student')).text);
  expect(JSON.stringify(summary)).toContain('teacher@1');
  const parsed = await call('POST', '/api/parse', { model: 'student', text: '犬が走る。' });
  expect(JSON.parse(parsed.text).sentences[0].bunsetsu).toMatchObject([{ head: 1 }, { head: -1 }]);
});
