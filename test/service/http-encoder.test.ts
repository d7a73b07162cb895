import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openService, readCorpus, startServer, train } from '../../src/index.js';
import { SAMPLE_DEV, scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { COMMIT, isolate, sendFile, serveHub } from '../support/hub.js';

const scratch = scratchFolder();
const PATIENT = { timeout: 100_000, interval: 100 };

it('downloads an encoder that it lacks while it answers 503, and says why if that fails', async () => {
  isolate(join(scratch, 'trainer'));
  const hub = await serveHub({ 'lab/tiny': writeTinyEncoder(join(scratch, 'tiny'), 'bert') });
  const options = { encoder: 'lab/tiny', size: 10, maxEpochs: 1, linkTypes: false };
  const service = await openService({ redis: '', store: join(scratch, 'store') });
  await service.store.models.publish(
    'teacher',
    await train(SAMPLE_DEV, options, { engine: 'simd', threads: 1 }),
  );
  await service.store.corpora.add(await readCorpus([SAMPLE_DEV]), 'dev');

  vi.stubEnv('XDG_CACHE_HOME', join(scratch, 'server'));
  const events = [];
  const server = await startServer(service, { port: 0, log: ({ event }) => events.push(event) });
  onTestFinished(() => server.close().then(() => service.close()));
  async function post(path, body) {
    const init = {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
    };
    const response = await fetch(`${server.url}/api/${path}`, init);
    return {
      status: response.status,
      after: response.headers.get('retry-after'),
      ...(await response.json()),
    };
  }
  const text = readFileSync(SAMPLE_DEV, 'utf8').split(/(?<=EOS\n)/)[0];
  const parse = () => post('parse', { model: 'teacher', text });
  const evaluate = () => post('models/teacher/eval', { corpus: 'dev', sentences: 3 });
  const logged = (event) => vi.waitUntil(() => events.at(-1) === event, PATIENT);
  const WAIT = {
    status: 503,
    after: expect.stringMatching(/^\d+$/),
    error: expect.stringMatching(/lab\/tiny/),
  };

  hub.interceptAll = (_, response) => response.writeHead(401, { 'x-error-code': 'GatedRepo' }).end();
  expect(await parse()).toEqual(WAIT);
  await logged('encoder failed');
  expect(await parse()).toEqual({
    status: 502,
    after: null,
    error: expect.stringMatching(/gated.*HF_TOKEN/),
  });

  const held = [];
  vi.stubEnv('KAKARI_DOWNLOAD_TIMEOUT', '300');
  hub.interceptAll = undefined;
  hub.intercept = ({ request, response, file, bytes }) =>
    file === 'model.safetensors' && held.push(() => sendFile(request, response, bytes));
  expect([await parse(), await evaluate(), await parse()]).toEqual([WAIT, WAIT, WAIT]);
  await vi.waitUntil(() => held.length > 0, PATIENT);
  held[0]();
  await logged('encoder downloaded');
  expect(await parse()).toMatchObject({ status: 200, sentences: [{}] });
  const cached = join(scratch, 'server/kakari/encoders/lab--tiny', COMMIT);
  expect([held.length, readdirSync(cached).length]).toEqual([1, 3]);

  // Damage that only the model's digest of the encoder shows. The process that evaluates has not loaded it yet.
  hub.intercept = () => false;
  const weights = join(cached, 'model.safetensors');
  writeFileSync(weights, readFileSync(weights).fill(1, 9000, 9100));
  expect(await evaluate()).toEqual(WAIT);
  await logged('encoder downloaded');
  expect(await evaluate()).toMatchObject({ status: 200, sentences: 3 });

  const { paths } = await (await fetch(`${server.url}/openapi.json`)).json();
  for (const path of ['/api/parse', '/api/models/{model}/eval'])
    expect(paths[path].post.responses).toMatchObject({ 502: {}, 503: { headers: { 'Retry-After': {} } } });
});
