import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { writePeerInput } from '../../bench/support/peers.js';
import { vary } from '../../bench/support/vary.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder, startKakari } from '../support/cli.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);

it('trains, and eval gives the scores that training reported', () => {
  const trained = JSON.parse(
    kakari(['train', SAMPLE_TRAIN, '-o', at('m'), '--dev', SAMPLE_DEV, '--json']).stdout,
  );
  expect(trained.classifiers.links).toMatchObject({ converged: true, gap: expect.any(Number) });
  expect(trained.classifiers.links.objective).toBeLessThan(0);
  const { intervals, ...scores } = JSON.parse(kakari(['eval', '-m', at('m'), SAMPLE_DEV, '--json']).stdout);
  expect(scores).toEqual(trained.scores);
  expect(scores.dependency).toEqual({
    correct: expect.any(Number),
    total: 116,
    accuracy: (100 * scores.dependency.correct) / 116,
  });
  expect(kakari(['eval', '-m', at('m'), SAMPLE_DEV, '--from', 'morphemes']).stdout).toMatch(
    /per morpheme[^]*distance[^]*particle/,
  );
  const compiled = kakari(['export', at('m'), '--to', 'compiled', '-o', at('c'), '--dev', SAMPLE_DEV]);
  expect(compiled.stdout).toContain(`exact ${scores.dependency.accuracy.toFixed(2)}, compiled`);
});

it('keeps a checkpoint on Ctrl-C, and the same command resumes to the same model', async () => {
  await writePeerInput([...vary((await readCorpus([SAMPLE_TRAIN])).sentences, 4000)], at('large'));
  const args = (name) => [
    'train',
    at('large'),
    '-o',
    at(name),
    '--no-chunker',
    '--tolerance',
    '1e-9',
    '--max-epochs',
    '60',
  ];
  const { child, output, ended } = startKakari(args('stopped'));
  await vi.waitFor(() => expect(output.stderr).toContain('epoch 2:'), { timeout: 60_000, interval: 5 });
  child.kill('SIGINT');
  expect(await ended).toBe(130);
  expect([existsSync(at('stopped')), existsSync(at('stopped.checkpoint'))]).toEqual([false, true]);

  const { stderr, status } = kakari(args('stopped'));
  expect([status, existsSync(at('stopped.checkpoint'))]).toEqual([0, false]);
  expect(stderr).toContain('Resuming');
  expect(stderr).not.toContain('epoch 1:');
  kakari(args('whole'));
  expect(readFileSync(at('stopped')).equals(readFileSync(at('whole')))).toBe(true);
});

it.each([
  [[at('missing'), '-o', at('x')], 'missing: no such file'],
  [[SAMPLE_TRAIN, '-o', folder], 'is a folder'],
  [[at('copy'), '-o', at('copy')], 'the output would replace it'],
  [[at('empty'), '-o', at('x')], 'empty: it is empty'],
  [[SAMPLE_TRAIN, '-o', at('x'), '--degree', '9'], 'degree cannot be 9'],
  [[SAMPLE_TRAIN, '-o', at('x'), '--cost', 'much'], 'Give a number'],
  [[SAMPLE_TRAIN, '-o', at('x'), '--threads', '0'], 'from 1 to 256'],
])('refuses train %j with a cause and no stack trace', (args, cause) => {
  copyFileSync(SAMPLE_TRAIN, at('copy'));
  writeFileSync(at('empty'), '');
  const { status, stderr } = kakari(['train', ...args]);
  expect(status).toBe(1);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([existsSync(at('x')), readFileSync(at('copy')).equals(readFileSync(SAMPLE_TRAIN))]).toEqual([
    false,
    true,
  ]);
});

it.each(['train', 'cv', 'sweep', 'submit train'])(
  'groups the options of %s, and ends with an example',
  (name) => {
    const { stdout } = kakari([...name.split(' '), '--help']);
    expect(stdout).toMatch(/^Which model:\n +--preset[^]*^Tuning:\n +--degree[^]*^Other options:[^]*--help/m);
    expect(stdout).toMatch(new RegExp(`Example:\n  kakari ${name} .*\n$`));
  },
);
