/*
 * Writes test/fixtures/8628413 with a built checkout of that commit:
 *
 *   node test/compatibility/8628413/record.js CHECKOUT
 *
 * The fixtures are what users have on their disks. Never write them again to make a test pass.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { tsImport } from 'tsx/esm/api';
import { dumpRedis, writeFixtures } from '../recording.js';
import { LABELLING, MODELS, SENTENCES, treesOf, UNFINISHED, WITH_ENCODER } from './cases.js';

const root = resolve(process.argv[2]);
const fixtures = fileURLToPath(new URL('../../fixtures/8628413', import.meta.url));
const kakari = await import(join(root, 'dist/src/index.js'));
const { writeTinyEncoder } = await tsImport(join(root, 'test/support/encoder.ts'), import.meta.url);
const scratch = mkdtempSync(join(tmpdir(), 'kakari-'));
const ENGINE = { engine: 'simd', threads: 1 };
const PORT = 7392;
mkdirSync(join(scratch, 'files'));
mkdirSync(fixtures, { recursive: true });
process.chdir(join(scratch, 'files'));
// The encoder's last bits depend on the instruction set, and this one is everywhere.
Object.assign(process.env, { KAKARI_SIMD: 'wasm', XDG_CACHE_HOME: resolve('cache') });

const sample = readFileSync(join(root, 'samples/train.knp'), 'utf8').split(/(?<=^EOS\n)/m);
writeFileSync('train.knp', sample.slice(0, SENTENCES).join(''));
const dev = await kakari.readCorpus([join(root, 'samples/dev.knp')]);
const raw = dev.sentences.map(({ morphemes }) => `${morphemes.map(({ surface }) => surface).join('')}\n`);
writeFileSync('raw.txt', raw.join(''));
writeFileSync('juman.mecab', kakari.writerFor('mecab').batch(dev.sentences));
const expected = { trees: {} };

const encoder = writeTinyEncoder('encoder', 'xlm-roberta');
for (const [name, options] of Object.entries({ ...MODELS, encoder: { ...WITH_ENCODER, encoder } })) {
  const model = await kakari.train('train.knp', options, ENGINE);
  await kakari.saveModel(model, `${name}.kakari`);
  const input = readFileSync(model.settings.chunker ? 'juman.mecab' : join(root, 'samples/dev.knp'), 'utf8');
  expected.trees[name] = treesOf(await (await kakari.loadParser(model, ENGINE)).parseAnnotated(input));
}

// Outside the archive, so that git keeps one copy of it.
cpSync(join(root, 'models/starter.kakari'), join(fixtures, 'starter.kakari'));
let tokenized = '';
for await (const batch of kakari.readSentences('raw.txt'))
  tokenized += kakari.writerFor('mecab').batch(batch);
writeFileSync('ipadic.mecab', tokenized);
expected.trees.starter = treesOf(await (await kakari.loadParser()).parseAnnotated(tokenized));

const stop = new AbortController();
await kakari
  .train('train.knp', UNFINISHED, {
    ...ENGINE,
    checkpoint: kakari.checkpointFile('unfinished.checkpoint'),
    signal: stop.signal,
    onEpoch: ({ epoch }) => epoch === 3 && stop.abort(),
  })
  .catch(() => undefined);
await kakari.saveModel(await kakari.train('train.knp', UNFINISHED, ENGINE), 'unfinished.kakari');

const store = await kakari.openStore('store');
await store.models.publish('lean', await kakari.loadModel('lean.kakari'));
await store.texts.add('raw.txt', { name: 'raw' });
await store.texts.add('juman.mecab', { name: 'morphemes' });
expected.texts = await store.texts.list();
const request = { ...LABELLING, corpus: { stored: 'morphemes' } };

const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${PORT}`, '--dir', scratch]);
try {
  await once(server.stdout, 'data').then(() => sleep(1000));
  cpSync('store', join(scratch, 'whole'), { recursive: true });
  const whole = await kakari.openService({ redis: '', store: join(scratch, 'whole') });
  await whole.startWorker(ENGINE);
  expected.labels = await text(await whole.labels((await whole.wait((await whole.submit(request)).id)).id));

  const queued = await kakari.openService({ redis: `redis://127.0.0.1:${PORT}`, store });
  const { id } = await queued.submit(request);
  const worker = await queued.startWorker({
    ...ENGINE,
    log: ({ event }) => event === 'completed' && worker.stop(),
  });
  while ((await queued.run(id)).jobsCompleted === 0) await sleep(50);
  await worker.stop();
  const { jobsCompleted, jobCount } = await queued.run(id);
  if (jobsCompleted > jobCount - 2) throw new Error('The shards ended before they were stopped. Try again.');
  expected.labelling = { id, jobsCompleted, jobCount };
  await Promise.all([queued.close(), whole.close()]);
  await dumpRedis(PORT);
} finally {
  server.kill('SIGKILL');
}

writeFileSync('expected.json', JSON.stringify(expected));
await writeFixtures(root, fixtures, join(scratch, 'empty'));
rmSync(scratch, { recursive: true });
