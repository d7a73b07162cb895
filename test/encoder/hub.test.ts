import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { findEncoder } from '../../src/encoder/encoder.js';
import { scratchFolder } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';

const scratch = scratchFolder();
const published = writeTinyEncoder(join(scratch, 'published'), 'bert');
const COMMIT = 'c0ffee'.padEnd(40, '0');
let requests, breaking, cache;

/** As the Hub does, it names the commit in a redirect to the file. */
const hub = createServer(({ url }, response) => {
  requests.push(url);
  const [, name, file] = /^\/(.+)\/resolve\/\w+\/(.+)$/.exec(url) ?? [];
  if (name === 'lab/tiny')
    return response.writeHead(302, { 'x-repo-commit': COMMIT, location: `/${file}` }).end();
  if (name) return response.writeHead(404).end();
  const bytes = readFileSync(join(published, url));
  response.writeHead(200, { 'content-length': bytes.length });
  if (breaking && url.endsWith('safetensors'))
    response.write(bytes.subarray(0, 100), () => response.destroy());
  else response.end(bytes);
});

beforeAll(() => once(hub.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => void hub.close());
beforeEach(({ task }) => {
  [requests, breaking, cache] = [[], false, join(scratch, task.id)];
  vi.stubEnv('HF_ENDPOINT', `http://127.0.0.1:${hub.address().port}`);
  vi.stubEnv('XDG_CACHE_HOME', cache);
  return () => vi.unstubAllEnvs();
});

it('downloads once, with progress, and names the revision and the digest', async () => {
  const heard = [];
  const { record } = await findEncoder('lab/tiny', { onDownload: (progress) => heard.push(progress) });
  const { digest } = (await findEncoder(published)).record;
  expect(record).toEqual({ name: 'lab/tiny', revision: COMMIT, digest, layer: 2, width: 24 });
  const { length } = readFileSync(join(published, 'model.safetensors'));
  expect(heard.at(-1)).toEqual({ file: 'lab/tiny/model.safetensors', bytes: length, total: length });
  requests = [];
  for (const name of ['lab/tiny', `lab/tiny@${COMMIT}`])
    expect((await findEncoder(name)).record).toEqual(record);
  expect(requests).toEqual([]);
});

it('keeps nothing of a file that broke off, and fetches only that again', async () => {
  breaking = true;
  await expect(findEncoder('lab/tiny')).rejects.toThrow(/broke off.*Try again/);
  expect(readdirSync(join(cache, 'kakari/encoders/lab--tiny', COMMIT))).toEqual([
    'config.json',
    'tokenizer.json',
  ]);
  [requests, breaking] = [[], false];
  await findEncoder('lab/tiny');
  expect(requests).toEqual([`/lab/tiny/resolve/${COMMIT}/model.safetensors`, '/model.safetensors']);
});

it('says when there is no such encoder, and asks the Hub for no path', async () => {
  await expect(findEncoder('lab/other')).rejects.toThrow(/the Hub answered 404\. Check the name/);
  requests = [];
  for (const source of ['../lab/tiny', 'lab/tiny@../x', scratch])
    await expect(findEncoder(source)).rejects.toThrow(/there is no encoder here/);
  expect(requests).toEqual([]);
});
