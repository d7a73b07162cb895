/* Publishing on buckets that have no conditional write. */
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { train } from '../../src/index.js';
import { SAMPLE_DEV } from '../support/cli.js';
import { QUICK } from '../support/service.js';
import { fault, fromMemory, mock } from './mock-bucket.js';

let model;

beforeAll(async () => {
  model = await train(SAMPLE_DEV, QUICK, { engine: 'simd', threads: 1 });
});

/** Its writes are slow, so that one publisher looks while another's record is on its way. */
function bucket(objects, refusal) {
  const random = new Random(1);
  return mock(async (request) => {
    if (refusal && request.headers['if-none-match']) return refusal;
    if (request.method === 'PUT')
      await sleep((request.url.includes('/kakari/named/') ? 60 : 10) * random.next());
    return fromMemory(objects, request);
  });
}

it.each([
  ['answers If-None-Match with 501', fault(501, 'NotImplemented')],
  ['answers it with 400', fault(400, 'InvalidArgument')],
  ['ignores it', undefined],
])('gives each of three publishers a version of its own, on a bucket that %s', async (_, refusal) => {
  const objects = new Map();
  const { open } = await bucket(objects, refusal);
  const runs = ['a', 'b', 'c'];
  const published = await Promise.all(
    [...runs, 'a'].map(async (run) => (await open()).models.publish('news', model, { run })),
  );
  expect(published.map(({ run }) => run)).toEqual([...runs, 'a']);
  const listed = await (await open()).models.list();
  expect(listed.map(({ version }) => version)).toEqual([3, 2, 1]);
  expect(listed.map(({ run }) => run).sort()).toEqual(runs);
  expect([...objects.keys()].filter((key) => !key.startsWith('named/'))).toEqual([]);
});

it("waits for another writer's reservation until it has expired", async () => {
  const reservation = { body: Buffer.from('a'), modified: new Date() };
  const objects = new Map([['reservations/a/dead', reservation]]);
  const { blobs, requests } = await bucket(objects, fault(501, 'NotImplemented'));
  const created = blobs.create('a', Buffer.from('mine'));
  await expect
    .poll(() => requests.filter(({ url }) => url.includes('list-type')).length, { timeout: 60_000 })
    .toBeGreaterThan(2);
  expect(objects.has('a')).toBe(false);
  reservation.modified = new Date(Date.now() - 130_000);
  expect(await created).toBe(true);
  expect([...objects.keys()]).toEqual(['a']);
});

it('makes no reservation on a bucket that honours If-None-Match', async () => {
  const objects = new Map();
  const { blobs, requests } = await mock((request) =>
    request.headers['if-none-match'] && fromMemory(objects, { ...request, method: 'HEAD' })[0] === 200
      ? fault(412, 'PreconditionFailed')
      : fromMemory(objects, request),
  );
  const created = await Promise.all(['one', 'two'].map((text) => blobs.create('a', Buffer.from(text))));
  expect(created.sort()).toEqual([false, true]);
  expect(requests.filter(({ url }) => url.includes('reservations'))).toEqual([]);
});
