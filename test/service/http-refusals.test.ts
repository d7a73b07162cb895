import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startServer } from '../../src/index.js';
import { shardId } from '../../src/runs/label/shards.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';
import { refusal, serveSamples } from '../support/http.js';
import { runKakari } from '../support/service.js';

const scratch = scratchFolder();
const { service, server, call } = await serveSamples(scratch);
const ANNOTATED = readFileSync(SAMPLE_DEV, 'utf8');

/** For the headers that fetch will not send, and for a body that never ends. */
function rawStatus(path, options, chunk) {
  return new Promise((resolve, reject) => {
    const sent = request(
      server.url + path,
      options,
      ({ statusCode }) => (resolve(statusCode), sent.destroy()),
    );
    sent.on('error', reject);
    if (chunk) sent.write(chunk);
    else sent.end();
  });
}

it("names stored corpora and models only, never the server's files", async () => {
  for (const path of [SAMPLE_TRAIN, 'samples/train.knp', '../store', '-']) {
    for (const spec of [{ corpus: path }, { corpus: 'train', dev: path }, { corpus: 'train', from: path }]) {
      expect(await call('POST', '/api/runs', { kind: 'train', ...spec })).toMatchObject(
        refusal(400, /cannot name/),
      );
    }
    expect(await call('POST', '/api/parse', { model: path, text: 'x' })).toMatchObject(
      refusal(400, /cannot name/),
    );
    expect(await call('GET', `/api/models/${encodeURIComponent(path)}/file`)).toMatchObject(
      refusal(400, /cannot name/),
    );
    expect(await call('POST', `/api/corpora?name=${path}`, Buffer.from(ANNOTATED))).toMatchObject(
      refusal(400, /cannot name/),
    );
  }
  expect(await call('POST', '/api/runs', { kind: 'train', corpus: 'package.json' })).toMatchObject(
    refusal(404, /has no corpus/),
  );
  expect(await call('POST', '/api/runs', { kind: 'train', corpus: [SAMPLE_TRAIN] })).toMatchObject(
    refusal(400, /Give a string/),
  );
  expect((await call('GET', '/page/..%2f..%2fpackage.json')).status).toBe(404);
});

it('says what is wrong with a request', async () => {
  const asJson = { headers: { 'Content-Type': 'application/json' } };
  const run = { kind: 'train', corpus: 'train' };
  const cases = [
    [['/api/runs', Buffer.from('{"kind":'), asJson], 400, /not JSON/],
    [['/api/runs', []], 400, /not a JSON object/],
    [['/api/runs', Buffer.from(JSON.stringify(run))], 415, /Content-Type/],
    [['/api/runs', { ...run, options: { cost: -1 } }], 400, /options.cost cannot be -1/],
    [['/api/runs', { ...run, gpu: true }], 400, /needs a GPU/],
    [['/api/schedules', { ...run, cron: '0 3 * * *' }], 400, /needs Redis/],
    [['/api/runs/cv-0123456789/retry'], 404, /no run/],
    [
      ['/api/corpora?name=notes', Buffer.from('ただの文です。\n')],
      400,
      /^notes: the file is in no known treebank format/,
    ],
    [
      ['/api/corpora?name=cut', gzipSync(ANNOTATED).subarray(0, 500)],
      400,
      /^cut: the gzip data is truncated/,
    ],
    [
      ['/api/parse', { model: 'juman', text: '犬が走る。' }],
      400,
      /IPADIC tags, but the model was trained on JUMAN/,
    ],
    [['/api/parse', { text: 'あ'.repeat(100_001) }], 413, /limit of 100,000 characters/],
    [['/api/parse', { text: 'あ'.repeat(400_000) }], 413, /limit of 1,000,000 bytes/],
    [['/api/corpora?name=large', Buffer.alloc(200_001)], 413, /limit of 200,000 bytes/],
  ];
  for (const [args, status, error] of cases)
    expect(await call('POST', ...args), String(error)).toMatchObject(refusal(status, error));
});

it('refuses a large upload without waiting for its end', async () => {
  const declared = { method: 'POST', headers: { 'Content-Length': 1e10 } };
  expect(await rawStatus('/api/corpora?name=a', declared, 'x')).toBe(413);
  expect(await rawStatus('/api/corpora?name=a', { method: 'POST' }, Buffer.alloc(300_000))).toBe(413);
});

it("refuses another site's page, and a name that was pointed at this machine", async () => {
  const status = (method, path, headers) => rawStatus(path, { method, headers });
  const cancel = '/api/runs/cv-0123456789/cancel';
  for (const headers of [
    { Origin: 'http://other.example' },
    { Origin: 'null' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { 'Sec-Fetch-Site': 'same-site' },
  ]) {
    expect(await status('POST', cancel, headers)).toBe(403);
  }
  expect(await status('POST', cancel, { Origin: server.url })).toBe(404);
  expect(await status('GET', '/api/runs', { Host: 'other.example' })).toBe(403);
  expect(await status('GET', '/', { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Mode': 'navigate' })).toBe(
    200,
  );
  expect((await call('GET', '/')).headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
});

it('listens on loopback, and elsewhere only with a token', async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  await expect(startServer(service, { port: 0, token: 'short' })).rejects.toThrow(/16 ASCII characters/);
  await expect(startServer(service, { port: Number(new URL(server.url).port) })).rejects.toThrow(
    /port is in use/,
  );
  const refused = await runKakari(['serve', '--port', '0', '--host', '0.0.0.0'], {}, { cwd: scratch });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/needs a token/) });
});

it("takes no encoder from a worker's folders", async () => {
  for (const encoder of [scratch, '../tiny', './tiny']) {
    expect(
      await call('POST', '/api/runs', { kind: 'train', corpus: 'train', options: { encoder } }),
    ).toMatchObject(refusal(400, /does not open the workers' folders/));
  }
});

it.each([
  ['PUT', '/api/runs', 'GET, POST, HEAD'],
  ['GET', '/api/parse', 'POST'],
  ['POST', '/api/texts/a', 'GET, DELETE, HEAD'],
  ['DELETE', '/', 'GET, HEAD'],
])('answers %s %s with 405, and says what the path takes', async (method, path, allowed) => {
  const answer = await call(method, path);
  expect(answer).toMatchObject(refusal(405, /takes no/));
  expect(answer.headers.get('allow')).toBe(allowed);
});

it('refuses to download what is gone from the store, or cut short', async () => {
  const { key } = (await call('POST', '/api/texts?name=lost', Buffer.from('犬が走る。\n猫が寝る。\n'))).reply;
  const { id } = await service.submit({ kind: 'label', corpus: { stored: 'lost' }, shardBytes: 1 });
  await service.wait(id);
  for (const [path, file] of [
    ['/api/texts/lost', `texts/content/${key}.txt`],
    [`/api/runs/${id}/labels`, `runs/${id}/labels/${shardId(1)}`],
  ]) {
    truncateSync(join(scratch, 'store', file), 3);
    expect(await call('GET', path)).toMatchObject(refusal(400, /truncated/));
    rmSync(join(scratch, 'store', file));
    expect(await call('GET', path)).toMatchObject(refusal(404, /not in the store/));
  }
});

it('breaks the connection and logs one line if a text goes while it is sent', async () => {
  writeFileSync(join(scratch, 'long.txt'), '犬が走る。\n'.repeat(2_000_000));
  const { key } = await service.store.texts.add(join(scratch, 'long.txt'), { name: 'long' });
  const [logged, printed] = [[], vi.spyOn(console, 'error')];
  const own = await startServer(service, { port: 0, log: (entry) => logged.push(entry) });
  onTestFinished(() => own.close());
  const response = await fetch(`${own.url}/api/texts/long`);
  rmSync(join(scratch, 'store', `texts/content/${key}.txt`));
  await expect(response.arrayBuffer()).rejects.toThrow();
  expect(logged).toMatchObject([{ error: expect.stringMatching(/not in the store/) }]);
  expect(printed).not.toHaveBeenCalled();
});
