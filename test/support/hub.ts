/* A stand-in for the Hugging Face Hub on loopback, and the servers that download tests are made of. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export const COMMIT = 'c0ffee'.padEnd(40, '0');
export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
export const gitBlob = (bytes) =>
  createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');

/** Lasts as long as the test. `requests` holds what it was asked. */
export async function serve(answer, server = createServer()) {
  const requests = [];
  server.on('request', (request, response) => {
    requests.push(request);
    answer(request, response, requests.length - 1);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, requests, url: `http://127.0.0.1:${server.address().port}` };
}

/** Obeys `Range` and `If-Range`. After `upTo` bytes of the file it breaks off, or with `stall` falls silent. */
export function sendFile(request, response, bytes, { headers = {}, upTo, stall } = {}) {
  const validator = request.headers['if-range'];
  const current = !validator || validator === (headers.etag ?? headers['last-modified']);
  const first = (current && Number(/^bytes=(\d+)-$/.exec(request.headers.range)?.[1])) || 0;
  if (first > 0 && first >= bytes.length) return response.writeHead(416).end();
  const range = first && { 'content-range': `bytes ${first}-${bytes.length - 1}/${bytes.length}` };
  response.writeHead(first ? 206 : 200, { ...headers, ...range, 'content-length': bytes.length - first });
  if (upTo === undefined) return response.end(bytes.subarray(first));
  response.write(bytes.subarray(first, upTo));
  // Some turns of the event loop later, so that the client has read what came, however busy the machine.
  const later = (turns) => (turns === 0 ? response.destroy() : setTimeout(later, 5, turns - 1));
  if (!stall) later(20);
}

/** Keeps the machine's own proxies, tokens and caches out of a test. */
export function isolate(cache) {
  for (const name of Object.keys(process.env))
    if (/_proxy$|^HF_|^HUGGING|^TRANSFORMERS_|^KAKARI_(ENCODER|DOWNLOAD)/i.test(name))
      vi.stubEnv(name, undefined);
  vi.stubEnv('XDG_CACHE_HOME', cache);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/**
 * Publishes the folders in `repositories` by name, and sets HF_ENDPOINT. As on the Hub, a small file is redirected
 * within the host, and the weights to a storage host. `hub.intercept` may answer first, and then returns true.
 */
export async function serveHub(repositories, { renamed = {}, revisions = { main: COMMIT } } = {}) {
  const hub = { downloads: [], intercept: () => false };
  function send(request, response, name, file, headers) {
    const bytes = readFileSync(join(repositories[name], file));
    if (request.method === 'GET') hub.downloads.push(file);
    if (!hub.intercept({ request, response, file, bytes })) sendFile(request, response, bytes, { headers });
  }
  hub.storage = await serve((request, response) =>
    send(request, response, request.url.slice(1), 'model.safetensors', { etag: `"${'e'.repeat(64)}"` }),
  );
  const { url, requests } = await serve((request, response) => {
    const [, cached, name, revision, file] =
      /^(\/cached)?\/(.+)\/resolve\/([^/]+)\/([^/]+)$/.exec(request.url) ?? [];
    const missing = (code) => response.writeHead(404, { 'x-error-code': code }).end();
    if (hub.interceptAll?.(request, response)) return;
    if (renamed[name])
      return response.writeHead(307, { location: request.url.replace(name, renamed[name]) }).end();
    if (!Object.hasOwn(repositories, name)) return missing('RepoNotFound');
    const commit = Object.values(revisions).includes(revision)
      ? revision
      : revisions[decodeURIComponent(revision)];
    if (!commit) return missing('RevisionNotFound');
    if (!existsSync(join(repositories[name], file))) return missing('EntryNotFound');
    const bytes = readFileSync(join(repositories[name], file));
    if (cached) return send(request, response, name, file, { etag: `"${gitBlob(bytes)}"` });
    const linked = file.endsWith('.json')
      ? { 'x-linked-etag': `"${gitBlob(bytes)}"`, location: `/cached/${name}/resolve/${commit}/${file}` }
      : {
          'x-linked-etag': `"${sha256(bytes)}"`,
          'x-linked-size': bytes.length,
          location: `${hub.storage.url}/${name}`,
        };
    response.writeHead(302, { 'x-repo-commit': commit, ...linked }).end();
  });
  vi.stubEnv('HF_ENDPOINT', url);
  return Object.assign(hub, { url, requests });
}
