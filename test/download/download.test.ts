import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { download, withDownload } from '../../src/download/download.js';
import { scratchFolder, startKakari } from '../support/cli.js';
import { isolate, sendFile, serve, sha256 } from '../support/hub.js';

const scratch = scratchFolder();
const [BYTES, OTHER] = [Buffer.alloc(5000, 'a file, '), Buffer.alloc(5000, 'another ')];
const KNOWN = { size: BYTES.length, digest: { kind: 'sha256', hex: sha256(BYTES) } };
const PATIENT = { timeout: 100_000, interval: 20 };
let folder, path, notes;

beforeEach(({ task }) => {
  [folder, notes] = [join(scratch, task.id), []];
  path = join(folder, 'file');
  isolate(`${folder}-cache`);
});

const sourceAt = (url, facts) => ({ url, name: 'file', remedy: 'Fetch it yourself', ...facts });
const onDownload = ({ note }) => note && notes.push(note);
const get = (url, facts, options) => download(sourceAt(url, facts), path, { onDownload, ...options });
const whole = (request, response) => sendFile(request, response, BYTES);
const rangesOf = ({ requests }) => requests.map(({ headers }) => headers.range);
const retries = (count) => vi.stubEnv('KAKARI_DOWNLOAD_RETRIES', String(count));
const expectOnly = (bytes) => expect([readdirSync(folder), readFileSync(path)]).toEqual([['file'], bytes]);

describe('retries', () => {
  it.each([
    [429, { 'retry-after': '1' }],
    [429, { ratelimit: '"resolvers";r=0;t=1' }],
    [503, { date: 'Mon, 01 Jan 2024 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2024 00:00:01 GMT' }],
  ])('waits as long as a %i with %j asks', async (status, headers) => {
    const times = [];
    const { url } = await serve((request, response) =>
      times.push(performance.now()) === 1
        ? response.writeHead(status, headers).end()
        : whole(request, response),
    );
    await get(url);
    expect(times[1] - times[0]).toBeGreaterThan(950);
    expect(notes).toEqual([`The download failed (HTTP ${status}). Trying again in 1 s`]);
    expectOnly(BYTES);
  });

  it.each([
    [404, {}, 1, /HTTP 404\)\. Fetch it yourself/],
    [503, {}, 2, /HTTP 503\)\. Fetch it yourself/],
    [429, { 'retry-after': '3600' }, 1, /try again in 60 minutes/],
    [302, { location: '/' }, 11, /more than 10 redirects/],
    [302, { location: 'file:///file' }, 1, /not HTTP/],
  ])('gives up on a %i with %j after %i requests', async (status, headers, count, message) => {
    retries(1);
    const { url, requests } = await serve((_, response) => response.writeHead(status, headers).end());
    await expect(get(url)).rejects.toThrow(message);
    expect([requests.length, readdirSync(folder)]).toEqual([count, []]);
  });

  it('goes on for as long as each try gets further', async () => {
    retries(1);
    const server = await serve((request, response, index) =>
      sendFile(request, response, BYTES, { upTo: [1000, 2000, 3000][index] }),
    );
    await get(server.url, KNOWN);
    expect(rangesOf(server)).toEqual([undefined, 'bytes=1000-', 'bytes=2000-', 'bytes=3000-']);
    expectOnly(BYTES);
  });

  it.each([
    ['before its headers', () => undefined],
    ['in the body', (request, response) => sendFile(request, response, BYTES, { upTo: 10, stall: true })],
  ])('leaves a server that falls silent %s', async (_, answer) => {
    retries(0);
    vi.stubEnv('KAKARI_DOWNLOAD_TIMEOUT', '0.3');
    await expect(get((await serve(answer)).url)).rejects.toThrow(/nothing came for 0.3 s/);
  });
});

describe('resuming in the next command', () => {
  const DATE = { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' };
  const sending = (bytes, headers) => (request, response) => sendFile(request, response, bytes, { headers });
  const heedless = (request, response) => {
    delete request.headers['if-range'];
    sendFile(request, response, OTHER, { headers: { etag: '"2"' } });
  };

  /** Leaves the first 1,000 bytes, and gives a server that answers in the way of `later` from then on. */
  async function broken(headers, facts, later) {
    const server = await serve((request, response, index) =>
      index === 0
        ? sendFile(request, response, BYTES, { headers, upTo: 1000 })
        : later(request, response, index),
    );
    retries(0);
    await expect(get(server.url, facts)).rejects.toThrow(/broke off/);
    expect(existsSync(path)).toBe(false);
    retries(1);
    return server;
  }

  it.each([
    ['an ETag', { etag: '"1"' }, {}, sending(BYTES, { etag: '"1"' }), BYTES, ['bytes=1000-']],
    ['a date', DATE, {}, sending(BYTES, DATE), BYTES, ['bytes=1000-']],
    ['a digest', {}, KNOWN, whole, BYTES, ['bytes=1000-']],
    ['nothing to tell a change by', { etag: 'W/"1"' }, {}, sending(OTHER), OTHER, [undefined]],
    ['a file that changed', { etag: '"1"' }, {}, sending(OTHER, { etag: '"2"' }), OTHER, ['bytes=1000-']],
    ['a server that ignores If-Range', { etag: '"1"' }, {}, heedless, OTHER, ['bytes=1000-', undefined]],
    ['a server that ignores Range', {}, KNOWN, (_, response) => response.end(BYTES), BYTES, ['bytes=1000-']],
    [
      'a file that shrank',
      DATE,
      {},
      sending(OTHER.subarray(0, 9), DATE),
      OTHER.subarray(0, 9),
      ['bytes=1000-', undefined],
    ],
  ])('gives one whole file, with %s', async (_, headers, facts, later, bytes, ranges) => {
    const server = await broken(headers, facts, later);
    await get(server.url, facts);
    expect(rangesOf(server).slice(1)).toEqual(ranges);
    expectOnly(bytes);
  });

  it('starts again if the kept part was damaged', async () => {
    const server = await broken({}, KNOWN, whole);
    writeFileSync(join(folder, '.file.part'), OTHER.subarray(0, 1000));
    await get(server.url, KNOWN);
    expectOnly(BYTES);
  });

  it("keeps the part when a filter's page comes", async () => {
    const server = await broken({}, KNOWN, (request, response, index) =>
      index === 1 ? response.end('\ufeff\n<html>Sign in') : whole(request, response),
    );
    await expect(get(server.url, KNOWN)).rejects.toThrow(/a web page came.*filter/);
    await get(server.url, KNOWN);
    expect(rangesOf(server).at(-1)).toBe('bytes=1000-');
  });
});

it.each([
  [KNOWN, OTHER, /wrong checksum/],
  [KNOWN, BYTES.subarray(1), /ended after 4999 of 5000 bytes/],
  [KNOWN, Buffer.concat([BYTES, BYTES]), /larger than 5 kB/],
  [{ limit: 2000 }, BYTES, /larger than 2 kB/],
])('refuses a body of unstated length that is not the file: %#', async (facts, bytes, message) => {
  retries(0);
  const { url } = await serve((_, response) => response.write(bytes, () => response.end()));
  await expect(get(url, facts)).rejects.toThrow(message);
  expect(existsSync(path)).toBe(false);
});

it('takes a body that the server compresses unasked', async () => {
  const headers = { 'content-encoding': 'gzip' };
  await get(
    (await serve((...both) => sendFile(...both.slice(0, 2), gzipSync(BYTES), { headers }))).url,
    KNOWN,
  );
  expectOnly(BYTES);
});

it("sends a URL's password to its own host only, and never shows it", async () => {
  const other = await serve((_, response) => response.writeHead(403).end());
  const first = await serve((_, response) => response.writeHead(302, { location: other.url }).end());
  await expect(get(`${first.url.replace('//', '//me:p%40ss@')}/a?key=1`)).rejects.toThrow(
    `${first.url}/a: the download failed (HTTP 403)`,
  );
  const sent = [first, other].map(({ requests }) => requests[0].headers.authorization);
  expect(sent).toEqual([`Basic ${btoa('me:p@ss')}`, undefined]);
});

it('downloads once for two that want the same file', async () => {
  const server = await serve(async (request, response) => {
    await vi.waitUntil(() => notes.length > 0, PATIENT);
    whole(request, response);
  });
  await Promise.all([get(server.url, KNOWN), get(server.url, KNOWN)]);
  expect([server.requests.length, notes]).toEqual([1, [expect.stringMatching(/Waiting for another/)]]);
  expectOnly(BYTES);
});

it('lends a file and deletes it, also where the cache cannot be written', async () => {
  const { url } = await serve(whole);
  const use = async (lent) => ({ lent, bytes: readFileSync(lent) });
  mkdirSync(folder);
  writeFileSync(path, '');
  for (const cache of [folder, path]) {
    vi.stubEnv('XDG_CACHE_HOME', cache);
    const { lent, bytes } = await withDownload(sourceAt(url), {}, use);
    expect([bytes, existsSync(lent)]).toEqual([BYTES, false]);
  }
});

describe('proxies', () => {
  /** It answers plain requests itself, and refuses tunnels with `status`. */
  async function serveProxy(status = 403) {
    const proxy = await serve((request, response) => sendFile(request, response, OTHER));
    proxy.server.on('connect', (request, socket) => {
      proxy.requests.push(request);
      socket.on('error', () => undefined).end(`HTTP/1.1 ${status} No\r\n\r\n`);
    });
    return proxy;
  }

  it.each([
    [{ HTTP_PROXY: 'http://PROXY' }, true],
    [{ http_proxy: 'PROXY' }, true],
    [{ http_proxy: '', HTTP_PROXY: 'http://PROXY/' }, true],
    [{ all_proxy: 'http://PROXY' }, true],
    [{ HTTP_PROXY: 'PROXY', NO_PROXY: 'localhost,127.0.0.1:1,10.0.0.0/8' }, true],
    [{ HTTPS_PROXY: 'PROXY' }, false],
    [{ HTTP_PROXY: 'PROXY', NO_PROXY: 'localhost, 127.0.0.1' }, false],
    [{ HTTP_PROXY: 'PROXY', no_proxy: '127.0.0.1:PORT' }, false],
    [{ HTTP_PROXY: 'PROXY', no_proxy: '127.0.0.0/8' }, false],
    [{ HTTP_PROXY: 'PROXY', NO_PROXY: '*' }, false],
  ])('with %j, the use of one is %s', async (environment, used) => {
    const [proxy, { url }] = [await serveProxy(), await serve(whole)];
    for (const [name, value] of Object.entries(environment))
      vi.stubEnv(name, value.replace('PROXY', new URL(proxy.url).host).replace('PORT', new URL(url).port));
    await get(`${url}/file`);
    expect(proxy.requests.map((request) => request.url)).toEqual(used ? [`${url}/file`] : []);
    expectOnly(used ? OTHER : BYTES);
  });

  it.each(['HTTPS_PROXY', 'https_proxy'])('asks %s for a tunnel, with its password', async (name) => {
    const [proxy, { url }] = [await serveProxy(407), await serve(whole)];
    vi.stubEnv(name, proxy.url.replace('//', '//me:secret@'));
    await expect(get(url.replace('http', 'https'))).rejects.toThrow(/the proxy answered 407.*HTTPS_PROXY/);
    expect(proxy.requests).toMatchObject([
      { url: new URL(url).host, headers: { 'proxy-authorization': `Basic ${btoa('me:secret')}` } },
    ]);
  });

  it('names the variable that holds no address', async () => {
    vi.stubEnv('HTTP_PROXY', 'ftp://me:secret@127.0.0.1');
    await expect(get((await serve(whole)).url)).rejects.toThrow(/^HTTP_PROXY is not a proxy's address/);
  });
});

it('keeps what has come through Ctrl-C and a kill, and the next command resumes', async () => {
  const files = { noise: randomBytes(4000), 'id/dev.id': 'a', 'knp/a.knp': 'EOS\n' };
  const entries = Object.entries(files).map(([name, body]) => ({
    header: { name: `top/${name}`, size: body.length },
    body,
  }));
  const archive = gzipSync(await packTar(entries));
  const server = await serve((request, response, index) =>
    sendFile(request, response, archive, {
      headers: { etag: '"1"' },
      upTo: [1000, 2000][index],
      stall: true,
    }),
  );
  const cache = `${folder}-cache/kakari/downloads`;
  const holds = (size) =>
    existsSync(cache) &&
    readdirSync(cache).some((name) => name.endsWith('.part') && statSync(join(cache, name)).size === size);
  const start = () =>
    startKakari(['corpus', 'fetch', 'wac', '--splits', 'dev', '--from', server.url, '-o', folder]);
  for (const [signal, size, code] of [
    ['SIGINT', 1000, 130],
    ['SIGKILL', 2000, null],
  ]) {
    const { child, output, ended } = start();
    onTestFinished(() => void child.kill('SIGKILL'));
    await vi.waitUntil(() => holds(size) || child.exitCode !== null, PATIENT);
    child.kill(signal);
    expect([await ended, existsSync(folder)]).toEqual([code, false]);
    if (code) expect(output.stderr).toMatch(/Stopped\. The same command resumes the download\.\n$/);
  }
  expect(await start().ended).toBe(0);
  expect(rangesOf(server)).toEqual([undefined, 'bytes=1000-', 'bytes=2000-']);
  expect([readFileSync(join(folder, 'wac-dev.knp'), 'utf8'), readdirSync(cache)]).toEqual(['EOS\n', []]);
});
