/* An S3 server on loopback that does what the test says. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { openStore } from '../../src/index.js';

export const KEYS = { accessKeyId: 'id', secretAccessKey: 'secret' };
export const fault = (status, code) => [status, `<Error><Code>${code}</Code><Message>no</Message></Error>`];

/** `answer` gives each request a status, a body, headers, and the bytes after which the connection breaks. */
export async function mock(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const asked = { method, url, headers, body: await buffer(request) };
    const [status, text = '', more, breakAt] = await answer(asked, requests.push(asked));
    const body = Buffer.from(text);
    response.writeHead(status, { ETag: '"tag"', 'Content-Length': body.length, ...more });
    if (!(breakAt < body.length)) return response.end(body);
    response.flushHeaders();
    response.write(body.subarray(0, breakAt), () => response.socket.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const open = () => openStore('s3://kakari', { endpoint, ...KEYS });
  return { endpoint, requests, open, blobs: (await open()).blobs };
}

/** Answers from `objects`, which maps a key to its `body` and when it was `modified`. It ignores conditions. */
export function fromMemory(objects, { method, url, headers, body: sent }) {
  const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
  const key = decodeURIComponent(pathname.slice('/kakari/'.length));
  if (method === 'PUT') return (objects.set(key, { body: sent, modified: new Date() }), [200]);
  if (method === 'DELETE') return (objects.delete(key), [204]);
  if (searchParams.has('list-type')) {
    const entries = [...objects]
      .filter(([each]) => each.startsWith(searchParams.get('prefix')))
      .map(([each, { modified }]) => `<Key>${each}</Key><LastModified>${modified.toJSON()}</LastModified>`);
    return [
      200,
      `<ListBucketResult>${entries.map((entry) => `<Contents>${entry}</Contents>`).join('')}</ListBucketResult>`,
    ];
  }
  if (!objects.has(key)) return fault(404, 'NoSuchKey');
  const { body } = objects.get(key);
  const ETag = `"${createHash('md5').update(body).digest('hex')}"`;
  if (!headers.range) return [200, body, { ETag }];
  const [, first, last] = /(\d+)-(\d*)/.exec(headers.range);
  const part = body.subarray(Number(first), last ? Number(last) + 1 : undefined);
  if (part.length === 0) return fault(416, 'InvalidRange');
  const range = `bytes ${first}-${Number(first) + part.length - 1}/${body.length}`;
  return [206, part, { ETag, 'Content-Range': range }];
}
