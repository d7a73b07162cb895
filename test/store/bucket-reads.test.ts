/* Replies from the bucket that break off after their headers. */
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { streamBlob } from '../../src/store/blobs.js';
import { UnreachableError } from '../../src/store/errors.js';
import { fromMemory, mock } from './mock-bucket.js';

const TEXT = 'abcdefghijklmnopqrstuvwxyz';

/** A bucket with one blob. `disturb` may change the request or the blob, and says where the reply breaks. */
function breaking(disturb) {
  const objects = new Map([['in/a', { body: Buffer.from(TEXT), modified: new Date() }]]);
  return mock((request, count) => {
    const breakAt = disturb(count, request, objects);
    const [status, body, headers] = fromMemory(objects, request);
    return [status, body, headers, status < 300 ? breakAt : undefined];
  });
}

const rangesOf = (requests) => requests.map(({ headers }) => headers.range);

it('resumes where a reply broke off, for as long as each try gets further', async () => {
  const { blobs, requests } = await breaking(() => 6);
  expect(String(await blobs.get('in/a'))).toBe(TEXT);
  expect(rangesOf(requests)).toEqual([undefined, 'bytes=6-', 'bytes=12-', 'bytes=18-', 'bytes=24-']);
});

it('resumes a range', async () => {
  const { blobs, requests } = await breaking((count) => [0, 4][count - 1]);
  expect(String(await blobs.get('in/a', { start: 3, end: 13 }))).toBe(TEXT.slice(3, 13));
  expect(rangesOf(requests)).toEqual(['bytes=3-12', 'bytes=3-12', 'bytes=7-12']);
});

it.each(['THE NEW CONTENT, IN CAPITALS', 'NEW'])('starts again when the blob has become %s', async (text) => {
  const { blobs } = await breaking((count, _, objects) =>
    count === 1 ? 6 : void objects.set('in/a', { body: Buffer.from(text) }),
  );
  expect(String(await blobs.get('in/a'))).toBe(text);
});

it('gives nothing when the blob is removed meanwhile', async () => {
  const { blobs } = await breaking((count, _, objects) => (count === 1 ? 6 : void objects.clear()));
  expect(await blobs.get('in/a')).toBeUndefined();
});

it('gives the right bytes from a server that ignores ranges', async () => {
  const { blobs } = await breaking(
    (count, { headers }) => (delete headers.range, count === 1 ? 6 : undefined),
  );
  expect(String(await blobs.get('in/a'))).toBe(TEXT);
  expect(String(await blobs.get('in/a', { start: 3, end: 13 }))).toBe(TEXT.slice(3, 13));
});

it('gives up after three tries that get no further', async () => {
  const stuck = await breaking(() => 0);
  await expect(stuck.blobs.get('in/a')).rejects.toBeInstanceOf(UnreachableError);
  expect(stuck.requests).toHaveLength(3);
  const restarting = await breaking((_, { headers }) => (delete headers.range, 6));
  await expect(restarting.blobs.get('in/a')).rejects.toThrow(/^cannot use s3:\/\/kakari: ECONNRESET/);
});

it('asks again for a listing that breaks off', async () => {
  const { blobs } = await breaking((count) => (count === 1 ? 30 : undefined));
  expect(await blobs.list('in')).toMatchObject([{ key: 'in/a' }]);
});

it('says that a blob is truncated when a range lies past its end', async () => {
  const { blobs } = await breaking(() => undefined);
  await expect(buffer(streamBlob(blobs, 'in/a', { start: 30, end: 40 }))).rejects.toThrow(/truncated/);
});
