import { expect, it } from 'vitest';
import { dependentsOf, pathToRoot } from '../../src/parser.js';

const withHeads = (...heads) => ({ bunsetsu: heads.map((head) => ({ head })) });
const sentence = withHeads(5, 2, 3, 5, 5, -1);

it('lists dependents from left to right', () => {
  expect([5, 3, 0].map((index) => dependentsOf(sentence, index))).toEqual([[0, 3, 4], [2], []]);
});

it('follows heads to the root', () => {
  expect([1, 5].map((index) => pathToRoot(sentence, index))).toEqual([[1, 2, 3, 5], [5]]);
});

it.each([-1, 6, 0.5, sentence.bunsetsu[0]])('refuses the index %j', (index) => {
  for (const walk of [dependentsOf, pathToRoot])
    expect(() => walk(sentence, index)).toThrow(/has 6 bunsetsu/);
});

it.each([[[1, 0]], [[0]], [[7, -1]]])('refuses the faulty heads %j', (heads) => {
  expect(() => pathToRoot(withHeads(...heads), 0)).toThrow(/never reach a root/);
});
