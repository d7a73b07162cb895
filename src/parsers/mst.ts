/* The first-order spanning-tree parser of McDonald, Crammer and Pereira (2005). */
import type { Question } from '../features/feature-set.js';
import type { Algorithm, Decoder, Learner, Tree } from './algorithm.js';
import { allPairs } from './all-pairs.js';
import { bestProjectiveTree } from './eisner.js';
import { unattached } from './trees.js';

/** Every possible link, in the order of `placeOf`. None knows of any other. */
function allLinks(length: number): Question[] {
  const heads = unattached(length);
  const links: Question[] = [];
  for (let candidate = 1; candidate < length; candidate++) {
    for (let dependent = 0; dependent < candidate; dependent++) links.push({ dependent, candidate, heads });
  }
  return links;
}

const placeOf = (dependent: number, head: number): number => (head * (head - 1)) / 2 + dependent;

function* decode(length: number): Decoder<Tree[]> {
  const scores = yield allLinks(length);
  return [{ heads: bestProjectiveTree(length, (dependent, head) => scores[placeOf(dependent, head)]) }];
}

/** MIRA: the gold tree must beat every other by the number of heads that the other has wrong. */
function teach(gold: readonly number[], learner: Learner): number {
  const vectors = allLinks(gold.length).map((link) => learner.vector(link));
  const scores = vectors.map((vector) => learner.score(vector));
  const withError = (dependent: number, head: number): number =>
    scores[placeOf(dependent, head)] + Number(head !== gold[dependent]);
  const rival = bestProjectiveTree(gold.length, withError);

  const up: number[] = [];
  const down: number[] = [];
  let loss = 0;
  gold.forEach((head, dependent) => {
    if (rival[dependent] === head) return;
    up.push(vectors[placeOf(dependent, head)]);
    down.push(vectors[placeOf(dependent, rival[dependent])]);
    loss += withError(dependent, rival[dependent]) - withError(dependent, head);
  });
  learner.passiveAggressive(up, down, loss);
  return Math.max(0, loss);
}

export const mst: Algorithm = {
  examples: (gold) => allPairs.examples(gold, false),
  decode,
  dynamic: [],
  online: { teach, costs: [0.01, 0.001], epochs: 4 },
};
