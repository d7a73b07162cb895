import { describe, expect, it } from 'vitest';
import { shiftReduce } from '../../src/parsers/shift-reduce.js';
import { unattached } from '../../src/parsers/trees.js';
import { examplesOf, parse } from './support.js';

describe('shift-reduce', () => {
  it('asks three questions of 彼は/本を/読まない/人だ。 and none about the last bunsetsu', () => {
    expect(examplesOf(shiftReduce, [3, 2, 3, -1])).toEqual([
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
    expect(examplesOf(shiftReduce, [2, 3, 3, -1])).toEqual([
      [0, 1, false],
      [1, 2, false],
    ]);
  });

  it('multiplies the probabilities of the answers about a dependent', () => {
    const { confidences } = parse(
      shiftReduce,
      4,
      ({ dependent }) => Math.log(3) * (dependent === 1 ? 1 : -1),
    );
    expect(confidences).toEqual([9 / 16, 3 / 4, 1, 1].map((value) => expect.closeTo(value)));
  });
});
