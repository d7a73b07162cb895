/*
 * Writes test/fixtures/6f22429 with a built checkout of that version (commit 6f22429):
 *
 *   node test/compatibility/6f22429/record.js CHECKOUT
 *
 * The fixtures are what users have on their disks. Never write them again to make a test pass.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { DEFAULTED, MODELS, RUNS, SENTENCES, treesOf, UNFINISHED } from './cases.js';
import { dumpRedis, writeFixtures } from '../recording.js';

const root = resolve(process.argv[2]);
const fixtures = fileURLToPath(new URL('../../fixtures/6f22429', import.meta.url));
const kakari = await import(join(root, 'dist/src/index.js'));
const { resolveSettings } = await import(join(root, 'dist/src/training/options.js'));
const scratch = mkdtempSync(join(tmpdir(), 'kakari-'));
const files = join(scratch, 'files');
const ENGINE = { engine: 'simd', threads: 1 };
const PORT = 7391;
mkdirSync(files);
mkdirSync(fixtures, { recursive: true });
process.chdir(files);

const sample = readFileSync(join(root, 'samples/train.knp'), 'utf8').split(/(?<=^EOS\n)/m);
writeFileSync('train.knp', sample.slice(0, SENTENCES).join(''));
const dev = readFileSync(join(root, 'samples/dev.knp'), 'utf8');
const expected = { trees: {}, runs: {}, settings: DEFAULTED.map((options) => resolveSettings(options)) };

for (const [name, options] of Object.entries(MODELS)) {
  const model = await kakari.train('train.knp', { ...options, features: 'rich' }, ENGINE);
  await kakari.saveModel(model, `${name}.kakari`);
  expected.trees[name] = treesOf(await (await kakari.loadParser(model, ENGINE)).parseAnnotated(dev));
}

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
const corpus = { stored: (await store.corpora.add(await kakari.readCorpus(['train.knp']), 'news')).names[0] };
const small = await kakari.loadModel('expanded.kakari');
await store.models.publish('news', small, { tags: ['stable'], exports: { libsvm: Buffer.from('export') } });
await store.models.publish('news', small);
await store.models.remove('news@2');
expected.models = await store.models.list();
expected.corpora = await store.corpora.list();

/** Leaves the run with its first job done and its second at a checkpoint. */
async function interrupt(service, request) {
  const { id } = await service.submit({ ...request, corpus }, { priority: request.kind === 'cv' ? 100 : 1 });
  const log = ({ event, job }) => event === 'epoch' && job.endsWith('-2') && worker.stop();
  const worker = await service.startWorker({ ...ENGINE, log });
  const second = async () => (await service.run(id)).jobs[1];
  while ((await second()).starts === 0 || (await second()).state === 'running') await sleep(50);
  if ((await second()).state !== 'waiting')
    throw new Error('The job ended before it was stopped. Try again.');
  await worker.stop();
  return id;
}

const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${PORT}`, '--dir', scratch]);
try {
  await once(server.stdout, 'data').then(() => sleep(1000));
  const queued = await kakari.openService({ redis: `redis://127.0.0.1:${PORT}`, store });
  const whole = await kakari.openService({ redis: '', store: join(scratch, 'whole') });
  await whole.startWorker(ENGINE);
  for (const [name, request] of Object.entries(RUNS)) {
    const { result } = await whole.wait((await whole.submit({ ...request, corpus: 'train.knp' })).id);
    await kakari.saveModel(await whole.store.models.load(name), `${name}.kakari`);
    expected.runs[name] = { id: await interrupt(queued, request), cv: result.cv };
  }
  expected.schedule = await queued.schedule(
    { kind: 'train', corpus },
    { cron: '0 3 29 2 *', timezone: 'UTC' },
  );
  const local = await kakari.openService({ redis: '', store, keepRuns: true });
  expected.localRun = await interrupt(local, { ...RUNS.folds, publish: 'local' });
  await Promise.all([queued, whole, local].map((service) => service.close()));

  await dumpRedis(PORT);
} finally {
  server.kill('SIGKILL');
}

writeFileSync('expected.json', JSON.stringify(expected));
await writeFixtures(root, fixtures, join(scratch, 'empty'));
rmSync(scratch, { recursive: true });
