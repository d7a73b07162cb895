import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compareModels, loadModel } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const read = (name) => readFileSync(join(folder, name), 'utf8');
const models = () => readdirSync(join(folder, 'runs')).filter((name) => name.endsWith('.kakari'));
const experiments = (...args) =>
  kakari([
    'experiments',
    SAMPLE_TRAIN,
    '--dev',
    SAMPLE_DEV,
    '-o',
    folder,
    '--size',
    '30',
    '--engine',
    'simd',
    '--json',
    ...args,
  ]);

describe('kakari experiments', { timeout: 120_000 }, () => {
  it('trains once for all the beams of a model, and writes each table in every form', () => {
    const [beam] = JSON.parse(experiments('--only', 'beam').stdout);
    expect(models()).toHaveLength(2);
    expect(JSON.parse(read('beam.json'))).toEqual(beam);
    expect(beam.rows.map(({ setting }) => setting)).toEqual([1, 2, 3, 5, 10, 1, 2, 3, 5, 10]);
    expect(read('beam.csv').split('\n')[1]).toContain(`all-pairs,1,${beam.rows[0].dependency},`);
    expect(read('beam.md')).toContain(`| all-pairs | 1 | ${beam.rows[0].dependency.toFixed(2)} |`);
    expect(read('beam.svg').match(/<title>(all-pairs|preference), /g)).toHaveLength(10);
  });

  it('takes up what the folder holds, and gives the figures that compare gives', async () => {
    const earlier = read('beam.json');
    const first = experiments();
    expect(first.stderr).toMatch(/algorithms: paper, all-pairs: \S+ \(from the folder\)/);
    expect(read('beam.json')).toBe(earlier);
    const results = JSON.parse(first.stdout);
    expect(results.map(({ name }) => name)).toEqual([
      'algorithms',
      'dynamic',
      'curve',
      'degree',
      'beam',
      'committee',
    ]);
    for (const { name } of results) expect(read(`${name}.svg`)).not.toMatch(/NaN|undefined|Infinity/);
    expect(experiments().stdout).toBe(first.stdout);

    const rows = ['tournament', 'bilateral'].map((name) =>
      results[0].rows.find(({ setting }) => setting === name),
    );
    const named = await Promise.all(
      rows.map(async ({ model }) => ({ name: model, model: await loadModel(join(folder, model)) })),
    );
    const comparison = await compareModels(named, await readCorpus([SAMPLE_DEV]));
    expect(rows[1].dependency).toBe(comparison.models[1].scores.dependency.accuracy);
    expect(rows[1].p).toBe(comparison.tests[0].p);
  });

  it('does not take the runs of another seed or another dev corpus for its own', () => {
    expect(experiments('--only', 'degree', '--seed', '2').stderr).not.toContain('from the folder');
    const before = models();
    expect(experiments('--only', 'degree', '--dev', SAMPLE_TRAIN).stderr).not.toContain('from the folder');
    expect(models()).toEqual(before);
  });

  it('names an unknown experiment, and a damaged result', () => {
    expect(experiments('--only', 'bean')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no experiment "bean"'),
    });
    const { model } = JSON.parse(read('beam.json')).rows[0];
    writeFileSync(join(folder, model.replace(/kakari$/, 'result')), '');
    expect(experiments('--only', 'beam')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Delete it'),
    });
  });
});

describe('kakari experiments --kyoto', () => {
  const corpus = scratchFolder();
  const sentences = readFileSync(SAMPLE_TRAIN, 'utf8').split(/(?<=^EOS\n)/m);
  const days = [1, 3, 4, 5, 6, 7, 8, 9, 10, 15].map((day) => `9501${String(day).padStart(2, '0')}`);
  // The editorials of January have the same dates in their ids as its articles, and belong to no small split.
  [...days, '9501ED'].forEach((name, at) =>
    writeFileSync(join(corpus, `${name}.knp`), sentences.slice(10 * at, 10 * at + 10).join('')),
  );
  const kyoto = (...args) =>
    kakari(['experiments', corpus, '--kyoto', '-o', scratchFolder(), '--json', ...args]);

  it("trains on the papers' days, scores each test day, and sets the published figure beside ours", async () => {
    const [{ rows, links }] = JSON.parse(kyoto('--only', 'small', '--engine', 'simd').stdout);
    expect(new Set(rows.map((row) => row.sentences))).toEqual(new Set([70]));
    expect(new Set(rows.map(({ model }) => model)).size).toBe(rows.length / 3);
    expect(rows.find(({ setting }) => setting === 'all-pairs')).toMatchObject({
      series: 'January 9',
      published: '89.09',
    });
    const tests = await readCorpus(days.slice(7).map((name) => join(corpus, `${name}.knp`)));
    expect(links).toBe(tests.sentences.reduce((sum, { bunsetsu }) => sum + bunsetsu.length - 1, 0));
  });

  it('names the files that a split lacks, before it trains anything', () => {
    expect(kyoto()).toMatchObject({ status: 1, stderr: expect.stringMatching(/files 950111, 9502ED/) });
  });
});
