import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { readCorpus, train } from '../../src/index.js';
import { resolveSettings } from '../../src/training/options/resolve.js';
import { linksTrainingSet } from '../../src/training/classifiers.js';
import { PILOT_EXAMPLES, prepareProblem } from '../../src/training/steps/svm-problem.js';
import { surveyOf, workloadOf } from '../../src/training/steps/workload.js';
import { analyse } from '../../src/training/tasks.js';
import { tournament } from '../../src/parsers/tournament.js';
import { kakari, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const corpus = await readCorpus([SAMPLE_TRAIN]);

const EACH = Math.ceil((1.2 * PILOT_EXAMPLES) / corpus.sentences.length);
const EXAMPLES = EACH * corpus.sentences.length;
/** One example in fifty is hard: its kind does not tell its class. The numbers keep identical ones from merging. */
const madeUp = {
  role: 'links',
  degree: 2,
  cost: 1,
  minCount: 1,
  *examples(sentence) {
    const random = new Random(1 + sentence.line);
    for (let at = 0; at < EACH; at++) {
      const kind = random.next() < 0.02 ? 2 : random.below(2);
      const positive = (kind === 2 ? random.below(2) : kind) === 1;
      yield { question: [kind, random.below(100), random.below(100)], positive };
    }
  },
  features(vectorizer) {
    const templates = vectorizer.run('made', ['kind', 'first', 'second']);
    const symbols = Array.from({ length: 100 }, (_, value) => vectorizer.lexicon.symbol(`${value}`));
    return () => (question) => question.forEach((value, at) => vectorizer.add(templates[at], symbols[value]));
  },
};
const prepare = (more) =>
  prepareProblem(madeUp, {
    analyses: analyse(corpus),
    settings: resolveSettings({ maxExamples: 40_000 }),
    pause: async () => {},
    ...more,
  });

it('samples a large corpus as it goes: the hard examples stay, and the rest stand for all', async () => {
  const { problem, examples, sampled, isLarge } = await prepare();
  expect({ examples, isLarge }).toEqual({ examples: EXAMPLES, isLarge: true });
  expect(sampled / 40_000).toBeCloseTo(1, 1);
  expect(problem.bounds.reduce((sum, bound) => sum + bound) / EXAMPLES).toBeCloseTo(1, 1);
  // Only a hard example is kept for certain, and so counts once.
  const once = problem.bounds.filter(Number.isInteger).reduce((sum, bound) => sum + bound);
  expect(once / (0.02 * EXAMPLES)).toBeCloseTo(1, 1);

  const resume = { alpha: new Float64Array(problem.signs.length) };
  expect((await prepare({ resume })).problem.bounds).toEqual(problem.bounds);
});

it("goes on from 8628413's checkpoint with the sample that 8628413 drew", async () => {
  const FORMER = 24004; // The examples of that build's problem.
  const { problem, isLarge } = await prepare({ resume: { alpha: new Float64Array(FORMER) } });
  expect([problem.signs.length, isLarge]).toEqual([FORMER, undefined]);
});

it("judges a corpus's examples from a few sentences, and a teacher's from their lengths", async () => {
  const trainingSet = linksTrainingSet(resolveSettings(), tournament);
  const { examples } = (await train(corpus, { chunker: false, linkTypes: false })).classifiers.links.report;
  const bare = corpus.sentences.map((sentence) => ({ ...sentence, bunsetsu: [] }));
  const many = Array.from({ length: 20 }, () => corpus.sentences).flat();
  const expected = (...args) => workloadOf(trainingSet, surveyOf(...args, corpus.tagSet)).examples / examples;
  expect(expected(many, []) / 20).toBeCloseTo(1, 0.5);
  expect(expected(corpus.sentences, [...bare, ...bare]) / 3).toBeCloseTo(1, 0.5);
});

it('says what a run will take, and refuses at once one that cannot fit', () => {
  const model = join(scratch, 'model.kakari');
  const run = (KAKARI_MEMORY_MB) =>
    kakari(['train', SAMPLE_TRAIN, '-o', model, '--preset', 'fast'], {
      env: { ...process.env, KAKARI_MEMORY_MB },
    });
  const refused = run('50');
  expect(refused.stderr).toMatch(/would take about \d+ MB of memory, and there are 50 MB\. Use a smaller/);
  expect([refused.status, existsSync(model)]).toEqual([1, false]);
  expect(refused.stderr).not.toContain('epoch');
  expect(run('much').stderr).toMatch(/KAKARI_MEMORY_MB cannot be much/);
  expect(run('').stderr).toMatch(/Expect about \d+ s of learning, and \d+ MB of memory\.\n[^]*epoch 1/);
});
