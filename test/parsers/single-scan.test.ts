import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { byVote, goldPairs, scan, withinBunsetsu } from '../../src/parsers/single-scan.js';
import { isProjective } from '../support/trees.js';
import { anyScores, anyTrees, drive, forAll, projectiveTrees } from './support.js';

function chunked(heads, sizes) {
  let end = 0;
  return heads.map((head, at) => ({ start: end, end: (end += sizes[at]), head, type: 'D' }));
}

const sizes = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 21, maxLength: 21 });
const lengthOf = (bunsetsu) => bunsetsu.at(-1).end;
const goldAnswers =
  (gold) =>
  ({ dependent, candidate }) =>
    gold.some(({ end, head }) => end - 1 === dependent && gold[head]?.end - 1 === candidate) ? 1 : -1;

describe('single-scan', () => {
  it('labels 彼 は/本 を/読ま ない/人 だ', () => {
    const words = '彼 は 本 を 読ま ない 人 だ'.split(' ');
    const met = goldPairs(chunked([3, 2, 3, -1], [2, 2, 2, 2])).map(
      ({ pair, answer }) => `${words[pair.dependent]}-${words[pair.candidate]}:${answer}`,
    );
    expect(met.join(' ')).toBe(
      '彼-は:B は-本:O 本-を:B は-を:O を-読ま:O 読ま-ない:B を-ない:D は-ない:O ない-人:O 人-だ:B',
    );
  });

  it.each([
    ['B', 1, 1, 9],
    ['D', -1, 9, 1],
    ['O', 9, -1, -1],
    // One vote each.
    ['B', 3, -1, 1],
    ['D', 1, -1, 3],
    ['O', 1, -3, 1],
  ])('votes %s when B scores %d against D and %d against O, and D %d against O', (answer, bd, bo, dO) => {
    const classify = byVote({ overD: [bd], overO: [bo] });
    expect(drive(classify({ dependent: 0, candidate: 1 }), () => dO).result).toBe(answer);
  });

  it('rebuilds any bunsetsu and projective tree from gold answers', () => {
    forAll(projectiveTrees, sizes, (heads, lengths) => {
      const gold = chunked(heads, lengths);
      const inside = Array.from({ length: lengthOf(gold) }, (_, at) =>
        gold.some(({ end }) => end === at + 1) ? -1 : 1,
      );
      for (const classify of [byVote({ overD: inside, overO: inside }), withinBunsetsu(gold)])
        expect(drive(scan(lengthOf(gold), classify), goldAnswers(gold)).result).toEqual(gold);
    });
  });

  it('covers the morphemes with a projective tree in linear time, whatever the scores', () => {
    forAll(fc.integer({ min: 1, max: 60 }), anyScores, (length, scores) => {
      const some = () => Array.from({ length }, () => scores.next().value);
      const { result, asked } = drive(
        scan(length, byVote({ overD: some(), overO: some() })),
        () => scores.next().value,
      );
      expect([...result.map(({ start }) => start), length]).toEqual([0, ...result.map(({ end }) => end)]);
      expect(isProjective(result.map(({ head }) => head))).toBe(true);
      expect(asked.length).toBeLessThan(2 * length);
    });
  });

  it('keeps the bunsetsu that it is given, whatever the scores', () => {
    forAll(anyTrees, sizes, anyScores, (heads, lengths, scores) => {
      const given = chunked(heads, lengths);
      const { result } = drive(scan(lengthOf(given), withinBunsetsu(given)), () => scores.next().value);
      expect(result.map(({ end }) => end)).toEqual(given.map(({ end }) => end));
      expect(isProjective(result.map(({ head }) => head))).toBe(true);
    });
  });

  it('labels crossing trees to their end, with a B for each morpheme inside a bunsetsu', () => {
    forAll(anyTrees, sizes, (heads, lengths) => {
      const gold = chunked(heads, lengths);
      expect(goldPairs(gold).filter(({ answer }) => answer === 'B')).toHaveLength(
        lengthOf(gold) - gold.length,
      );
    });
  });
});
