import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Question } from '../../src/features/feature-set.js';
import { shiftReduce } from '../../src/parsers/shift-reduce.js';
import { isProjective, reachableHeads, unattached } from '../../src/parsers/trees.js';

function parse(length: number, answer: (question: Question) => number) {
  const decoder = shiftReduce.decode(length, { beam: 1, calibration: { slope: 1, offset: 0 } });
  let asked = 0;
  let step = decoder.next();
  for (; !step.done; asked++) step = decoder.next(step.value.map(answer));
  return { ...step.value[0], asked };
}

const examples = (gold: number[]) =>
  Array.from(shiftReduce.examples(gold, true), ({ question, positive }) => [
    question.dependent,
    question.candidate,
    positive,
  ]);

const projectiveTrees = fc.array(fc.nat(), { maxLength: 15 }).map((picks) => {
  const heads = unattached(picks.length + 1);
  for (let dependent = picks.length - 1; dependent >= 0; dependent--) {
    const chain = reachableHeads(heads, dependent);
    heads[dependent] = chain[picks[dependent] % chain.length];
  }
  return heads;
});

describe('shift-reduce', () => {
  it('asks three questions of 彼は/本を/読まない/人だ。 and none about the last bunsetsu', () => {
    expect(examples([3, 2, 3, -1])).toEqual([
      [0, 1, false],
      [1, 2, true],
      [0, 2, false],
    ]);
  });

  it('shows each example only the links made before it', () => {
    const seen = Array.from(shiftReduce.examples([3, 2, 3, -1], true), ({ question }) => [...question.heads]);
    expect(seen).toEqual([unattached(4), unattached(4), [-1, 2, -1, -1]]);
  });

  it('ends on a crossing tree', () => {
    expect(examples([2, 3, 3, -1])).toEqual([
      [0, 1, false],
      [1, 2, false],
    ]);
  });

  it('multiplies the probabilities of the answers about a dependent', () => {
    const { confidences } = parse(4, ({ dependent }) => Math.log(3) * (dependent === 1 ? 1 : -1));
    expect(confidences).toEqual([9 / 16, 3 / 4, 1, 1].map((value) => expect.closeTo(value)));
  });

  it('rebuilds any projective tree from gold answers', () => {
    const rebuilds = (gold: number[]) => {
      const { heads } = parse(gold.length, ({ dependent, candidate }) =>
        gold[dependent] === candidate ? 1 : -1,
      );
      expect(heads).toEqual(gold);
    };
    fc.assert(fc.property(projectiveTrees, rebuilds), { seed: 1 });
  });

  it('gives a projective tree in linear time whatever the answers', () => {
    const holds = (length: number, scores: Iterator<number>) => {
      const { heads, asked } = parse(length, () => scores.next().value);
      expect(isProjective(heads)).toBe(true);
      expect(asked).toBeLessThan(2 * length);
    };
    const scores = fc.infiniteStream(fc.integer({ min: -1, max: 1 }));
    fc.assert(fc.property(fc.integer({ min: 1, max: 40 }), scores, holds), { seed: 1 });
  });
});
