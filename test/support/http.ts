import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { openService, readCorpus, startServer, train } from '../../src/index.js';
import { ROUTES } from '../../src/service/http/routes.js';
import { SAMPLE_TRAIN } from './cli.js';
import { QUICK } from './service.js';

/** A server with a worker, the corpus `train` and the model `juman`. Call it at the top level. */
export async function serveSamples(folder) {
  const service = await openService({ redis: '', store: join(folder, 'store') });
  const server = await startServer(service, { port: 0, limits: { uploadBytes: 200_000 } });
  afterAll(async () => {
    await server.close();
    await service.close();
  });
  await service.startWorker({ engine: 'simd', threads: 1 });
  await service.store.corpora.add(await readCorpus([SAMPLE_TRAIN]), 'train');
  await service.store.models.publish('juman', await train(SAMPLE_TRAIN, QUICK));
  return {
    service,
    server,
    call: (method, path, body, options) => call(method, path, body, { url: server.url, ...options }),
  };
}

/** Every successful JSON reply is held to the schema that the OpenAPI description gives for it. */
async function call(method, path, body, { url, headers }) {
  const json = body !== undefined && !Buffer.isBuffer(body);
  const response = await fetch(url + path, {
    method,
    body: json ? JSON.stringify(body) : body,
    headers: { ...(json && { 'Content-Type': 'application/json' }), ...headers },
  });
  const bytes = Buffer.from(await response.arrayBuffer());
  const reply = response.headers.get('content-type').includes('json') ? JSON.parse(bytes) : undefined;
  const route = ROUTES.find(
    (each) =>
      each.method === method.toLowerCase() &&
      new RegExp(`^${each.path.replace(/{\w+}/g, '[^/]+')}(\\?|$)`).test(path),
  );
  if (response.ok && route && reply) expect(route.reply.parse(reply)).toEqual(reply);
  return { status: response.status, reply, bytes, headers: response.headers };
}

export const refusal = (status, error) => ({ status, reply: { error: expect.stringMatching(error) } });
