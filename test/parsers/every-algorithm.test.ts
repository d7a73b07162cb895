import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mix } from '../../src/base/random.js';
import { ALGORITHMS } from '../../src/parsers/algorithms.js';
import { bestProjectiveTree } from '../../src/parsers/eisner.js';
import { combine } from '../../src/parsers/preference.js';
import { isProjective } from '../support/trees.js';
import {
  anyScores,
  anyTrees,
  drive,
  examplesOf,
  forAll,
  goldAnswers,
  notingLearner,
  parse,
  projectiveTrees,
} from './support.js';

const lengths = fc.integer({ min: 1, max: 25 });
const beams = fc.constantFrom(1, 4);

const combination = {
  *decode(length, options) {
    const [cascade] = yield* ALGORITHMS.cascaded.decode(length, options);
    return yield* combine(cascade, options.beam);
  },
};

describe.each(Object.entries({ ...ALGORITHMS, combination }))('the %s decoder', (_, algorithm) => {
  it('rebuilds any projective tree from gold answers', () => {
    forAll(projectiveTrees, beams, (gold, beam) => {
      expect(parse(algorithm, gold.length, goldAnswers(gold), beam).heads).toEqual(gold);
    });
  });

  it('gives projective trees whatever the scores', () => {
    forAll(lengths, beams, anyScores, (length, beam, scores) => {
      for (const { heads } of parse(algorithm, length, () => scores.next().value, beam).trees) {
        expect(heads).toHaveLength(length);
        expect(isProjective(heads)).toBe(true);
      }
    });
  });
});

describe.each(Object.entries(ALGORITHMS))('the training of %s', (_, algorithm) => {
  it('ends on crossing trees, with examples that agree with them', () => {
    forAll(anyTrees, fc.boolean(), (gold, reachable) => {
      const examples = examplesOf(algorithm, gold, reachable);
      expect(examples.length).toBeLessThanOrEqual(gold.length ** 2);
      for (const example of examples) expect(example.at(-1)).toBe(gold[example[0]] === example.at(-2));
      if (algorithm.online)
        expect(algorithm.online.teach(gold, notingLearner({}), reachable)).toBeGreaterThanOrEqual(0);
    });
  });
});

it.each(['shift-reduce', 'cascaded'])('%s asks a number of questions linear in the length', (name) => {
  forAll(fc.integer({ min: 1, max: 300 }), anyScores, (length, scores) => {
    const { asked } = drive(
      ALGORITHMS[name].decode(length, { calibration: { slope: 1, offset: 0 } }),
      () => scores.next().value,
    );
    expect(asked.length).toBeLessThan((name === 'cascaded' ? 3 : 2) * length);
  });
});

it("Eisner's algorithm finds the best of all projective trees", () => {
  const allTrees = (length, dependent = length - 2) =>
    dependent < 0
      ? [new Array(length).fill(-1)]
      : allTrees(length, dependent - 1).flatMap((heads) =>
          heads.flatMap((_, head) => (head > dependent ? [heads.with(dependent, head)] : [])),
        );
  const scores = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 49, maxLength: 49 });
  forAll(fc.integer({ min: 1, max: 7 }), scores, (length, table) => {
    const score = (dependent, head) => table[7 * dependent + head];
    const total = (heads) =>
      heads.slice(0, -1).reduce((sum, head, dependent) => sum + score(dependent, head), 0);
    expect(total(bestProjectiveTree(length, score))).toBe(
      Math.max(...allTrees(length).filter(isProjective).map(total)),
    );
  });
});

it('gives the same tournament trees at once as from batches, long ladders included', () => {
  const { decode, decodeAtOnce } = ALGORITHMS.tournament;
  forAll(lengths, beams, fc.nat(), (length, beam, seed) => {
    // Few distinct scores, so that there are ties.
    const ask = ({ dependent, candidate, rival, heads }) =>
      ((mix(seed + mix(dependent + mix(candidate + mix(rival + mix(heads[rival]))))) >>> 8) % 7) - 4;
    const options = { beam, calibration: { slope: 0.7, offset: 0 } };
    expect(decodeAtOnce(length, options, ask)).toEqual(drive(decode(length, options), ask).result);
  });
});
