import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportModel } from '../../src/export/export.js';
import { Analysis } from '../../src/features/analysis.js';
import { FEATURE_SETS } from '../../src/features/feature-sets.js';
import { Lexicon } from '../../src/features/words/lexicon.js';
import { BatchScorer } from '../../src/model/batch-scorer.js';
import { openLinksScorer } from '../../src/model/linkers.js';
import { simpleAlgorithm } from '../../src/parsers/algorithms.js';
import type { Model } from '../../src/model/model.js';
import { headsOf } from '../../src/sentence/sentence.js';
import { dev, needPrograms, scratch, shell, trained } from './support.js';

/** The scores that the parser itself gives to the examples of the dev sample. */
function ownScores({ settings, tagSet, classifiers }: Model) {
  const lexicon = new Lexicon(tagSet);
  const scorer = openLinksScorer(
    settings,
    (role, features) => new BatchScorer(classifiers[role], features, lexicon, 1),
  );
  const { examples } = simpleAlgorithm(settings.algorithm)!;
  const analyses = dev.sentences.map((sentence) => new Analysis(sentence, lexicon));
  const ask = ({ sentence }: Analysis) =>
    Array.from(examples(headsOf(sentence), FEATURE_SETS[settings.features].reachable), ({ question }) => ({
      ...question,
      heads: [...question.heads],
    }));
  return scorer.score(analyses, ask).flat();
}

function expectClose(theirs: number[], ours: number[]) {
  expect(ours.length).toBeGreaterThan(50);
  expect(theirs).toHaveLength(ours.length);
  expect(Math.max(...ours.map((score, at) => Math.abs(score - theirs[at])))).toBeLessThan(1e-3);
}

const linesOf = (path: string) => readFileSync(path, 'utf8').trimEnd().split('\n');

const CASES = [
  { algorithm: 'tournament', features: 'rich', degree: 3 },
  { algorithm: 'all-pairs', features: 'paper', degree: 2 },
  { algorithm: 'shift-reduce', features: 'standard', degree: 1 },
] as const;

describe.each(CASES)('$algorithm with $features features at degree $degree', async (options) => {
  const model = await trained({ ...options, chunker: false });
  const scores = ownScores(model);

  // Never skipped: LIBSVM is the one peer that every run of the tests must have.
  it('gets our labels, scores and probabilities from svm-predict', async () => {
    const folder = scratch();
    const path = join(folder, 'm');
    const { commands } = await exportModel(model, 'libsvm', path, { examples: dev.sentences });
    shell(commands[0], folder);
    const predictions = () => linesOf(join(folder, 'predictions.txt'));
    expect(predictions().map(Number)).toEqual(scores.map(Math.sign));

    shell('svm-predict -b 1 m.examples m predictions.txt', folder);
    const { slope, offset } = model.classifiers.links.calibration;
    const probabilities = predictions()
      .slice(1)
      .map((line) => Number(line.split(' ')[1]));
    const own = scores.map((score) => 1 / (1 + Math.exp(-slope * score - offset)));
    own.forEach((probability, at) => expect(probabilities[at]).toBeCloseTo(probability, 3));

    // It prints scores only for a regression model.
    const regression = readFileSync(path, 'utf8').replace('c_svc', 'epsilon_svr');
    writeFileSync(path, regression.replace(/^(label|nr_sv|prob[AB]) .*\n/gm, ''));
    shell(commands[0], folder);
    expectClose(predictions().map(Number), scores);
  });

  it('gets our scores from svm_classify', async (test) => {
    needPrograms(test, 'svm_classify');
    const folder = scratch();
    const { commands } = await exportModel(model, 'tinysvm', join(folder, 'm'), { examples: dev.sentences });
    const lines = [...shell(commands[0], folder).matchAll(/^[+-]?1 (\S+)$/gm)];
    expectClose(
      lines.map(([, score]) => Number(score)),
      scores,
    );
  });
});

describe('the files beside the model', async () => {
  const model = await trained({ algorithm: 'shift-reduce', features: 'cabocha', degree: 2, chunker: false });

  it('label each example, and name each of its features', async () => {
    const path = join(scratch(), 'm');
    const sentence = dev.sentences.find(({ bunsetsu }) => bunsetsu.length > 2 && bunsetsu[0].head > 1)!;
    await exportModel(model, 'libsvm', path, { examples: [sentence] });
    const names = new Map(linesOf(`${path}.features`).map((line) => line.split('\t') as [string, string]));
    const [label, ...entries] = linesOf(`${path}.examples`)[0].split(' ');
    expect(label).toBe('-1');
    const features = entries.map((entry) => names.get(entry.replace(/:1$/, '')));
    expect(features).toEqual(expect.arrayContaining(['DIST:1', 'SBOS:1', 'GNB:1']));
    expect(features).not.toContain(undefined);
  });

  it('are not left stale without a warning', async () => {
    const path = join(scratch(), 'm');
    expect((await exportModel(model, 'libsvm', path, { examples: dev.sentences })).warnings).toEqual([]);
    expect((await exportModel(model, 'libsvm', path)).warnings[0]).toContain(
      'm.examples is from an earlier export',
    );
  });

  it.each(['m', 'm.examples'])('never replace an input named %s', async (name) => {
    const folder = scratch();
    const input = join(folder, name);
    writeFileSync(input, 'mine');
    const options = { examples: dev.sentences, inputs: [input] };
    await expect(exportModel(model, 'libsvm', join(folder, 'm'), options)).rejects.toThrow('it is an input');
    expect(readdirSync(folder)).toEqual([name]);
    expect(readFileSync(input, 'utf8')).toBe('mine');
  });

  it('are not written for examples in another tag set', async () => {
    const folder = scratch();
    const examples = [{ ...dev.sentences[0], tagSet: 'unidic' as const }];
    await expect(exportModel(model, 'libsvm', join(folder, 'm'), { examples })).rejects.toThrow(
      /dev\.knp:\d+: the examples have UniDic tags/,
    );
    expect(readdirSync(folder)).toEqual([]);
  });
});
