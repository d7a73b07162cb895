/* The large model by its name. The encoder here is a stand-in: large.test.ts runs the real one. */
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { openService, startServer } from '../../src/index.js';
import { encoderOf, loadStarterModel } from '../../src/model/model.js';
import { loadShipped, shippedFile } from '../../src/model/shipped.js';
import { loadParser } from '../../src/parser.js';
import { prepareLabelling } from '../../src/runs/label/prepare.js';
import { prepareRun } from '../../src/runs/spec.js';
import { openStore } from '../../src/store/store.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { kakari, SAMPLE_DEV, scratchFolder, startKakari } from '../support/cli.js';
import { writeTinyEncoder } from '../support/encoder.js';
import { isolate, serveHub } from '../support/hub.js';

const scratch = scratchFolder();
const large = await loadShipped('large');
const { name, revision } = encoderOf(large).record;
const ANNOUNCED = /Downloading the encoder FacebookAI\/xlm-roberta-base \(\d+ kB\)/;

async function standIn(cache) {
  isolate(join(scratch, cache));
  await serveHub(
    { [name]: writeTinyEncoder(join(scratch, `hub-${cache}`), 'bert') },
    { revisions: { main: revision } },
  );
}

it('ships models that have learnt from neither KWDLC nor GSD', async () => {
  const starter = await loadStarterModel();
  const names = (corpora) => corpora.map(({ name }) => name).join();
  for (const { corpora } of [large, starter, starter.teacher])
    expect(names(corpora)).toMatch(/^wac,kyoto,everyday/);
  expect(starter.teacher.settings).toEqual(large.settings);
  expect(starter.teacher.texts.reduce((sum, { sentences }) => sum + sentences, 0)).toBeGreaterThan(200_000);
});

it('says how large the encoder is before it is fetched, and refuses any other', async () => {
  await standIn('command');
  const { child, output, ended } = startKakari(['parse', '-m', 'large'], { cwd: scratch });
  child.stdin.end('犬が走る。\n');
  expect([await ended, output.stdout]).toEqual([1, '']);
  expect(output.stderr).toMatch(
    new RegExp(`^${ANNOUNCED.source}[^]*not the encoder that the model was trained with`),
  );

  await standIn('library');
  const said = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => said.mockRestore());
  await expect(loadParser('large')).rejects.toThrow('not the encoder');
  expect(said.mock.calls[0][0]).toMatch(ANNOUNCED);
});

it('is offered over HTTP, without being stored', async () => {
  await standIn('server');
  const service = await openService({ redis: '', store: join(scratch, 'served') });
  const server = await startServer(service, { port: 0, log: () => {} });
  onTestFinished(() => server.close().then(() => service.close()));
  const response = await fetch(`${server.url}/api/parse`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ model: 'large', text: '犬が走る。' }),
  });
  expect([response.status, (await response.json()).error]).toEqual([503, expect.stringContaining(name)]);
  expect(await service.store.models.list()).toEqual([]);
});

it("gives way to the user's own file or stored model of that name", async () => {
  const cwd = join(scratch, 'own');
  mkdirSync(join(cwd, 'large'), { recursive: true });
  const encoderIn = (folder) =>
    JSON.parse(kakari(['models', 'show', 'large', '--json'], { cwd: folder }).stdout).summary.encoder;
  expect(encoderIn(cwd).name).toBe(name);
  expect(readdirSync(cwd)).toEqual(['large']);
  copyFileSync(shippedFile('starter'), join(cwd, 'large/large'));
  expect(encoderIn(join(cwd, 'large'))).toBeUndefined();
  await (await openStore(join(cwd, 'models'))).models.publish('large', await loadStarterModel());
  expect(encoderIn(cwd)).toBeUndefined();
  expect(kakari(['parse', '-m', 'large'], { cwd, input: '犬が走る。' }).stdout).toContain('EOS');
});

it('is stored once for the workers, in small shards, and not for a run that is refused', async () => {
  const store = await openStore(join(scratch, 'queue'));
  writeFileSync(join(scratch, 'text.txt'), '駅前の店で新しい傘を買った。\n'.repeat(10_000));
  const { digest: text } = await store.texts.add(join(scratch, 'text.txt'));
  const { digest: corpus } = await store.corpora.add(await readCorpus([SAMPLE_DEV]), 'dev');
  const taught = { kind: 'train', corpus, teacher: 'large', unlabelled: text };
  await expect(prepareRun(store, taught)).rejects.toThrow(/IPADIC/);
  expect(await store.models.list()).toEqual([]);

  const { spec, shards } = await prepareLabelling(store, { kind: 'label', corpus: text, model: 'large' });
  expect([spec.model, shards.length]).toEqual(['large@1', 3]);
  expect((await prepareRun(store, { ...taught, options: { retokenize: true } })).spec.teacher).toBe(
    'large@1',
  );
  expect(await store.models.shipped('large')).toBe('large');
});
