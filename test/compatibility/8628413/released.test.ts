/* What 8628413 promised: its files and its results. `record.js` made the fixtures with it. */
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { packageFile } from '../../../src/base/files.js';
import { checkpointFile, loadParser, openService, openStore, train } from '../../../src/index.js';
import { SAMPLE_DEV } from '../../support/cli.js';
import { openRelease } from '../release.js';
import { MODELS, treesOf, UNFINISHED, WITH_ENCODER, withoutKeyWords } from './cases.js';

const { file, expected, copyOfStore, expectSame, restoreRedis } = openRelease('8628413');
const ENGINE = { engine: 'simd', threads: 1 };
const STARTER = packageFile('test/fixtures/8628413/starter.kakari');
/** The preset now has others. */
const BEST_MEMBERS = [
  { algorithm: 'tournament' },
  { algorithm: 'tournament', learner: 'network' },
  { algorithm: 'tournament', features: 'wide', learner: 'network' },
];

async function expectTrees(name) {
  const parser = await loadParser(file(`${name}.kakari`), ENGINE);
  const input = readFileSync(parser.model.settings.chunker ? file('juman.mecab') : SAMPLE_DEV, 'utf8');
  expect(treesOf(await parser.parseAnnotated(input))).toEqual(expected.trees[name]);
}

describe.each(Object.entries(MODELS))('the %s model', (name, options) => {
  it('opens, and gives the trees and confidences that it gave', () => expectTrees(name));

  it('comes again from the same corpus, options and seed', async () => {
    const same = name === 'best' ? { ...options, members: BEST_MEMBERS } : options;
    await expectSame(await train(file('train.knp'), same, ENGINE), name);
  });
});

it('goes on with the members that a stopped run of the best preset began with', async () => {
  const [stop, checkpoint] = [new AbortController(), checkpointFile(file('best.checkpoint'))];
  const run = { ...ENGINE, checkpoint, signal: stop.signal, onEpoch: () => stop.abort('enough') };
  await expect(train(file('train.knp'), { ...MODELS.best, members: BEST_MEMBERS }, run)).rejects.toBe(
    'enough',
  );
  await expectSame(await train(file('train.knp'), MODELS.best, { ...ENGINE, checkpoint }), 'best');
});

it('opens the model with an encoder, and trains it again from the vectors that it stored', async () => {
  vi.stubEnv('KAKARI_SIMD', 'wasm');
  vi.stubEnv('KAKARI_ENCODER', file('encoder'));
  vi.stubEnv('XDG_CACHE_HOME', file('cache'));
  onTestFinished(() => vi.unstubAllEnvs());
  await expectTrees('encoder');
  const folder = file('cache/kakari/vectors');
  const stored = () =>
    readdirSync(folder, { recursive: true }).map((name) => [name, statSync(join(folder, name)).ino]);
  const before = stored();
  await expectSame(
    await train(file('train.knp'), { ...WITH_ENCODER, encoder: file('encoder') }, ENGINE),
    'encoder',
  );
  expect(stored()).toEqual(before);
});

it('opens the starter, which gives the trees that it gave for the same morphemes', async () => {
  const parser = await loadParser(STARTER, ENGINE);
  const trees = treesOf(await parser.parseAnnotated(readFileSync(file('ipadic.mecab'), 'utf8')));
  expect(trees).toEqual(expected.trees.starter);
  expect(parser.parse('猫が魚を食べた。')[0].bunsetsu.map(({ head }) => head)).toEqual([2, 2, -1]);
});

it('resumes a checkpoint', async () => {
  const resumed = [];
  cpSync(file('unfinished.checkpoint'), file('resumed'));
  const run = { ...ENGINE, checkpoint: checkpointFile(file('resumed')), onResume: (at) => resumed.push(at) };
  await expectSame(await train(file('train.knp'), UNFINISHED, run), 'unfinished');
  expect(resumed).toEqual([{ role: 'links', epoch: 5 }]);
});

it('reads a stored text', async () => {
  const { texts } = await openStore(copyOfStore('read'));
  expect(await texts.list()).toMatchObject(expected.texts);
  expect(await text(texts.read(await texts.find('raw')))).toBe(readFileSync(file('raw.txt'), 'utf8'));
});

it('finishes a queued labelling, and keeps the shards that were done', async () => {
  const { id, jobsCompleted, jobCount } = expected.labelling;
  const service = await openService({ redis: await restoreRedis(), store: copyOfStore('queued') });
  try {
    const before = await service.run(id);
    expect(before).toMatchObject({ jobsCompleted, jobCount });
    await service.startWorker(ENGINE);
    const after = await service.wait(id);
    expect(after.error).toBeUndefined();
    expect(after.jobs[0]).toEqual(before.jobs[0]);
    expect(withoutKeyWords(await text(await service.labels(id)))).toBe(withoutKeyWords(expected.labels));
  } finally {
    await service.close();
  }
});
