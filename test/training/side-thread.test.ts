import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { checkpointFile, train } from '../../src/index.js';
import { encodeModel } from '../../src/model/model.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { SideThread } from '../../src/training/side-thread.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const sample = await readCorpus([SAMPLE_TRAIN]);
const times = Math.ceil(5000 / sample.sentences.length);
const corpus = { ...sample, sentences: Array(times).fill(sample.sentences).flat() };
const options = { preset: 'best', maxEpochs: 1 };

async function run(threads, more = {}) {
  const epochs = [];
  const model = await train(corpus, options, {
    engine: 'simd',
    threads,
    onEpoch: (event) => epochs.push(event),
    ...more,
  });
  return { epochs, bytes: Buffer.from(encodeModel(model)) };
}
const alone = await run(1);

/** Holds the run at its first classifier until the side thread has learnt `role`. */
function waitForSide(role) {
  const { settle } = SideThread.prototype;
  return vi.spyOn(SideThread.prototype, 'settle').mockImplementationOnce(async function (...args) {
    while (!this.told.has(role)) await setTimeout(20);
    return settle.apply(this, args);
  });
}

it('gives the bytes and the reports of one thread', async () => {
  const settle = waitForSide('boundaries');
  const { epochs, bytes } = await run(2);
  expect(settle).toHaveBeenCalled();
  settle.mockRestore();
  expect(epochs).toEqual(alone.epochs);
  expect(bytes.equals(alone.bytes)).toBe(true);
});

it('keeps what it finished when the run is stopped', async () => {
  const checkpoint = checkpointFile(join(folder, 'checkpoint'));
  const stop = new AbortController();
  const settle = waitForSide('boundaries');
  const onEpoch = () => stop.abort('stopped');
  await expect(run(2, { checkpoint, signal: stop.signal, onEpoch })).rejects.toBe('stopped');
  settle.mockRestore();
  const { epochs, bytes } = await run(1, { checkpoint });
  expect(epochs.map(({ role }) => role)).not.toContain('boundaries');
  expect(bytes.equals(alone.bytes)).toBe(true);
});

it('gives a classifier back when it fails at it', async () => {
  const finished = {};
  const settings = { ...resolveSettings({ linkTypes: false }), shard: { index: 0, of: 1e6 } };
  const side = new SideThread(sample, { settings, roles: ['boundaries'], threads: 1 }, finished);
  await vi.waitUntil(() => side.work.taken[0] === 1, 60_000);
  await side.settle('boundaries', async () => {});
  side.close();
  expect(finished).toEqual({});
});
