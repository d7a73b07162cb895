import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { scoreAttempts } from '../../src/evaluation/evaluate.js';
import { crossValidate, evaluate, loadModel, sweep, train } from '../../src/index.js';
import { readCorpus } from '../../src/treebank/read-corpus.js';
import { factsOf } from '../../src/treebank/corpus.js';
import { assignFolds, splitFold } from '../../src/runs/folds.js';
import { planRun } from '../../src/runs/plan.js';
import { SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder, startKakari } from '../support/cli.js';
import { QUICK, runKakari, SLOW, until } from '../support/service.js';

const scratch = scratchFolder();
let corpus, dev;

beforeAll(async () => {
  [corpus, dev] = await Promise.all([readCorpus([SAMPLE_TRAIN]), readCorpus([SAMPLE_DEV])]);
});

describe('folds', () => {
  it('keep documents whole, are none of them empty, and differ in size by one document at most', () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 6, maxLength: 40 });
    const property = fc.property(
      sizes,
      fc.integer({ min: 2, max: 6 }),
      fc.integer(),
      (lengths, folds, seed) => {
        const sentences = lengths.flatMap((length, index) =>
          Array(length).fill({ document: length > 1 ? `d${index}` : undefined }),
        );
        const assigned = assignFolds(sentences, folds, seed);
        const places = new Set(
          sentences.map(({ document }, index) => `${document ?? index} ${assigned[index]}`),
        );
        expect(places.size).toBe(lengths.length);
        const counts = Array.from(
          { length: folds },
          (_, fold) => assigned.filter((each) => each === fold).length,
        );
        expect(Math.min(...counts)).toBeGreaterThan(0);
        expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(Math.max(...lengths));
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it('are decided by the seed', () => {
    expect(assignFolds(corpus.sentences, 5, 1)).toEqual(assignFolds(corpus.sentences, 5, 1));
    expect(assignFolds(corpus.sentences, 5, 1)).not.toEqual(assignFolds(corpus.sentences, 5, 2));
  });
});

it('scores each fold with a model that has not seen it', async () => {
  const result = await crossValidate(corpus, { folds: 3, options: QUICK, parses: true });
  const assigned = assignFolds(corpus.sentences, 3, 1);
  for (const { fold, dependency } of result.folds) {
    const { training, heldOut } = splitFold(corpus, assigned, fold - 1);
    expect(training.sentences.filter((sentence) => heldOut.sentences.includes(sentence))).toEqual([]);
    expect(dependency).toEqual((await evaluate(await train(training, QUICK), heldOut)).dependency);
  }
  const [a, b, c] = result.folds.map(({ dependency }) => dependency.accuracy);
  expect(result.dependency.mean).toBeCloseTo((a + b + c) / 3);
  expect(result.dependency.deviation).toBeCloseTo(
    Math.sqrt(((a - b) ** 2 + (b - c) ** 2 + (a - c) ** 2) / 6),
  );
  expect(result.parses.map(({ id }) => id)).toEqual(corpus.sentences.map(({ id }) => id));
  expect(
    scoreAttempts(corpus.sentences.map((gold, index) => ({ gold, parsed: [result.parses[index]] }))),
  ).toEqual(result.pooled);
  expect(result.parses[0].bunsetsu[0].confidence).toBeGreaterThan(0);
  expect(result.model).toBeUndefined();
});

it('ranks a grid as training and scoring each point would, training once for all beams', async () => {
  const options = { ...QUICK, algorithm: 'all-pairs' };
  const jobs = [];
  const grid = { beam: [1, 4], size: [10, 100, 10] };
  const { ranking, model } = await sweep(
    corpus,
    { grid, options },
    { dev, onJob: ({ label }) => jobs.push(label) },
  );
  expect(jobs).toEqual(['size=10', 'size=100', 'final model']);
  expect(ranking.map(({ rank, values }) => [rank, values.size])).toEqual([
    [1, 100],
    [2, 100],
    [3, 10],
    [4, 10],
  ]);
  for (const { values, dependency } of ranking) {
    expect(dependency).toEqual(
      (await evaluate(await train(corpus, { ...options, ...values }), dev)).dependency,
    );
  }
  expect(model.settings).toMatchObject(ranking[0].values);
});

it.each([
  [{ kind: 'cv', folds: 100 }, /more folds \(100\) than documents/],
  [{ kind: 'cv', grid: { cost: [1] } }, /only a sweep takes a grid/],
  [{ kind: 'sweep', folds: 2 }, /has no grid/],
  [{ kind: 'sweep', grid: { cost: [1] } }, /Give --folds or --dev/],
  [{ kind: 'sweep', folds: 2, grid: { cost: [1] }, options: { cost: 2 } }, /both in the grid and an option/],
  [
    {
      kind: 'sweep',
      folds: 10,
      grid: { size: Array.from({ length: 60 }, (_, at) => at + 1), degree: [1, 2] },
    },
    /1200 trials, past the limit/,
  ],
])('refuses %j before it trains', (definition, message) => {
  expect(() => planRun(definition, { corpus: factsOf(corpus) })).toThrow(message);
});

it('runs from the command line with no Redis', async () => {
  const kakari = (...args) =>
    runKakari([...args, SAMPLE_TRAIN, '--no-chunker', '--no-link-types'], {}, { cwd: scratch });
  const [cv, submitted, swept, bad] = await Promise.all([
    kakari('cv', '--folds', '2', '--json', '-o', 'final.kakari', '--parses', 'parses.knp'),
    kakari('submit', 'cv', '--folds', '2', '--json', '--wait'),
    kakari('sweep', '--grid', 'cost=1e-6,1e-3', '--grid', 'degree=2', '--folds', '2', '--csv', 'sweep.csv'),
    kakari('sweep', '--grid', 'degree=2,7', '--folds', '2'),
  ]);
  const { model, ...scores } = JSON.parse(cv.stdout);
  expect(scores).toEqual(JSON.parse(submitted.stdout).result.cv);
  expect((await loadModel(join(scratch, model))).corpora).toEqual(corpus.sources);
  expect((await readCorpus([join(scratch, 'parses.knp')])).sentences).toHaveLength(corpus.sentences.length);
  expect(swept.stderr).toMatch(/Published sweep@1/);
  expect(readFileSync(join(scratch, 'sweep.csv'), 'utf8')).toMatch(
    /^rank,degree,cost,dependency,deviation,sentence\n1,2,0.001,\d/,
  );
  expect(bad).toMatchObject({ status: 1, stderr: 'kakari: grid.degree.1 cannot be 7. Give at most 4.\n' });
});

describe('a run that is stopped', () => {
  it('keeps its finished folds and its checkpoint for the same run alone', async () => {
    const checkpoints = join(scratch, 'kept');
    const definition = { folds: 3, parses: true, options: { ...SLOW, maxEpochs: 6 } };
    const stop = new AbortController();
    let job;
    const stopped = crossValidate(dev, definition, {
      checkpoints,
      signal: stop.signal,
      onJob: (next) => (job = next),
      onEpoch: ({ epoch }) => job.index === 1 && epoch === 2 && stop.abort(new Error('stop')),
    });
    await expect(stopped).rejects.toThrow('stop');

    const goOn = async (input, given) => {
      const events = [];
      const onJob = ({ label, finished }) => finished && events.push(label);
      const onResume = ({ epoch }) => events.push(epoch > 2);
      return [await crossValidate(input, given, { checkpoints, onJob, onResume }), events];
    };
    expect((await goOn(dev, { ...definition, options: { ...definition.options, seed: 2 } }))[1]).toEqual([]);
    expect((await goOn({ ...dev, sentences: dev.sentences.toReversed() }, definition))[1]).toEqual([]);
    expect(await goOn(dev, definition)).toEqual([await crossValidate(dev, definition), ['fold 1', true]]);
    expect(readdirSync(checkpoints)).toEqual([]);
  });

  it('goes on from the command line, with the same result', async () => {
    const folder = join(scratch, 'sweep');
    const grid = ['--grid', 'cost=1e-4,1e-3,1e-2,1e-1', '--folds', '3', '--no-final', '--json'];
    const args = ['sweep', SAMPLE_TRAIN, ...grid, '--no-chunker', '--no-link-types', '--checkpoints', folder];
    const first = startKakari(args);
    const files = () => (existsSync(folder) ? readdirSync(folder, { recursive: true }) : []);
    await until(() => files().some((name) => name.endsWith('.output')));
    first.child.kill('SIGINT');
    expect(await first.ended).toBe(130);
    expect(first.output.stderr).toMatch(/resumes from .*sweep-\w{10}\.checkpoint/);
    const second = await runKakari(args);
    expect(second.stderr).toMatch(/fold 1: finished earlier/);
    expect(files()).toEqual([]);
    expect(second.stdout).toBe((await runKakari(args)).stdout);
  });
});
