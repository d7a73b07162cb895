import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compareAttempts } from '../../src/evaluation/compare.js';
import { formatComparison } from '../../src/evaluation/comparison-report.js';
import { mcNemar } from '../../src/evaluation/mcnemar.js';
import { saveModel, train } from '../../src/index.js';
import { kakari, SAMPLE_DEV, SAMPLE_TRAIN, scratchFolder } from '../support/cli.js';

describe("McNemar's exact test", () => {
  it.each([
    [0, 0, 1],
    [7, 7, 1],
    [0, 5, 2 / 32],
    [9, 3, (2 * (1 + 12 + 66 + 220)) / 4096],
    // Summed in exact fractions.
    [2400, 2600, 0.004883649738],
  ])('of %d against %d is %d', (first, second, p) => {
    expect(mcNemar(first, second)).toBeCloseTo(p, 9);
    expect(mcNemar(second, first)).toBeCloseTo(p, 9);
  });
});

/** A morpheme for each character. */
function sentence(text, heads) {
  let end = 0;
  return {
    tagSet: 'juman',
    morphemes: [...text.replaceAll('/', '')].map((surface) => ({ surface, pos: '名詞', subpos: '*' })),
    bunsetsu: text
      .split('/')
      .map(({ length }, at) => ({ start: end, end: (end += length), head: heads[at], type: 'D' })),
  };
}

describe('a comparison', () => {
  const TEXT = '彼は/本を/読まない/人だ';
  const gold = sentence(TEXT, [3, 2, 3, -1]);
  const attempts = (...parses) => parses.map((parsed) => ({ gold, parsed: [parsed] }));
  const wrong = (...heads) => sentence(TEXT, [...heads, 3, -1]);

  it('counts the links that only one model has right, for each pair of models', () => {
    const { models, tests, differences } = compareAttempts(
      ['a', 'b', 'c'],
      [
        attempts(gold, wrong(1, 2), gold),
        attempts(wrong(1, 3), wrong(2, 2), gold),
        attempts(gold, gold, gold),
      ],
    );
    expect(models.map(({ scores }) => scores.dependency.correct)).toEqual([8, 6, 9]);
    expect(tests).toEqual([
      { first: 0, second: 1, onlyFirst: 2, onlySecond: 0, p: expect.closeTo(0.5) },
      { first: 0, second: 2, onlyFirst: 0, onlySecond: 1, p: 1 },
      { first: 1, second: 2, onlyFirst: 0, onlySecond: 3, p: expect.closeTo(0.25) },
    ]);
    expect(differences).toHaveLength(2);
    expect(differences[1].links).toEqual([
      {
        index: 0,
        dependent: '彼は',
        gold: '人だ',
        answers: [
          { head: '本を', right: false },
          { head: '読まない', right: false },
          { head: '人だ', right: true },
        ],
      },
    ]);
  });

  it('pairs links by their characters when a model chunks otherwise', () => {
    const merged = sentence('彼は/本を読まない/人だ', [2, 2, -1]);
    const comparison = compareAttempts(['a', 'b'], [attempts(gold), attempts(merged)]);
    expect(comparison.tests[0]).toMatchObject({ onlyFirst: 2, onlySecond: 0 });
    expect(formatComparison(comparison, 1)).toMatch(/本を +読まない +right +no such link/);
  });

  it('refuses to pair links of different gold bunsetsu', () => {
    const other = sentence('彼は/本を読まない/人だ', [2, 2, -1]);
    expect(() => compareAttempts(['a', 'b'], [attempts(gold), [{ gold: other, parsed: [other] }]])).toThrow(
      /a and b would be scored on different bunsetsu/,
    );
  });
});

const folder = scratchFolder();

describe('kakari compare', { timeout: 60_000 }, () => {
  const [small, large] = ['small', 'large'].map((name) => join(folder, name));
  beforeAll(async () => {
    const options = { algorithm: 'shift-reduce', chunker: false, linkTypes: false };
    await saveModel(await train(SAMPLE_TRAIN, { ...options, size: 3 }, { engine: 'simd' }), small);
    await saveModel(await train(SAMPLE_TRAIN, options, { engine: 'simd' }), large);
  }, 60_000);

  it('gives the scores of eval, and tests their difference', () => {
    const { models, tests } = JSON.parse(
      kakari(['compare', '-m', small, '-m', large, SAMPLE_DEV, '--json']).stdout,
    );
    const { intervals, ...scores } = JSON.parse(kakari(['eval', '-m', small, SAMPLE_DEV, '--json']).stdout);
    expect(models[0].scores).toEqual(scores);
    const [{ onlyFirst, onlySecond, p }] = tests;
    expect(onlySecond - onlyFirst).toBe(
      models[1].scores.dependency.correct - models[0].scores.dependency.correct,
    );
    expect(p).toBeLessThan(0.05);
  });

  it('prints as many sentences as it is asked to', () => {
    const { stdout } = kakari(['compare', '-m', small, '-m', large, SAMPLE_DEV, '--show', '2']);
    expect(stdout).toMatch(/McNemar[^]*distance[^]*gold link type/);
    expect(stdout.match(/gold head/g)).toHaveLength(2);
  });

  it.each([
    [['-m', small], 'needs two models'],
    [['-m', small, '-m', large, '--from', 'morphemes'], `with ${small}: `],
  ])('refuses %#', (args, message) => {
    expect(kakari(['compare', ...args, SAMPLE_DEV])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  });
});
