/* A committee (after Kudo and Matsumoto 2000): the projective tree whose links its members believe in most. */
import type { Tree } from './algorithm.js';
import { bestProjectiveTree } from './eisner.js';
import { logSoftmax } from './probability.js';

/** Adds one member's probability for each link to `beliefs[dependent * length + head]`. */
function addBeliefs(forest: readonly Tree[], beliefs: Float64Array): void {
  const shares = logSoftmax(forest.map(({ logProbability = 0 }) => logProbability));
  forest.forEach(({ heads, confidences }, rank) => {
    for (let dependent = 0; dependent < heads.length - 1; dependent++) {
      // A member with one tree has no rivals to weigh a link against, only its confidence in it.
      const belief = forest.length > 1 ? Math.exp(shares[rank]) : (confidences?.[dependent] ?? 1);
      beliefs[dependent * heads.length + heads[dependent]] += belief;
    }
  });
}

/** `forests` holds each member's best trees. A link's confidence is its mean probability among the members. */
export function vote(forests: readonly (readonly Tree[])[]): Tree {
  const { length } = forests[0][0].heads;
  const beliefs = new Float64Array(length * length);
  for (const forest of forests) addBeliefs(forest, beliefs);
  const belief = (dependent: number, head: number): number =>
    beliefs[dependent * length + head] / forests.length;
  const heads = bestProjectiveTree(length, belief);
  return { heads, confidences: heads.map((head, dependent) => (head < 0 ? 1 : belief(dependent, head))) };
}
