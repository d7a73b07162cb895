/* A committee (after Kudo and Matsumoto 2000): the projective tree whose links its members believe in most. */
import { NO_HEAD } from '../sentence/sentence.js';
import type { Tree } from './algorithm.js';
import { bestProjectiveTree } from './eisner.js';
import { logSoftmax } from './probability.js';

/** Adds one member's probability for each link to `beliefs[dependent * length + head]`. */
function addBeliefs(forest: readonly Tree[], weight: number, mostDoubt: number, beliefs: Float64Array): void {
  const shares = logSoftmax(forest.map(({ logProbability = 0 }) => logProbability));
  forest.forEach(({ heads, confidences, runnersUp }, rank) => {
    for (let dependent = 0; dependent < heads.length - 1; dependent++) {
      const belief = forest.length > 1 ? Math.exp(shares[rank]) : (confidences?.[dependent] ?? 1);
      beliefs[dependent * heads.length + heads[dependent]] += weight * belief;
      // A member with one tree has no rivals to weigh a link against, so its doubt goes to the runner-up.
      const other = forest.length > 1 ? NO_HEAD : (runnersUp?.[dependent] ?? NO_HEAD);
      const doubt = 1 - belief > mostDoubt * belief ? mostDoubt * belief : 1 - belief;
      if (other !== NO_HEAD) beliefs[dependent * heads.length + other] += weight * doubt;
    }
  });
}

/**
 * `forests` holds each member's best trees. A link's confidence is its weighted mean probability among the members.
 * A member believes in its runner-up at most `mostDoubt` times as much as in its choice.
 */
export function vote(
  forests: readonly (readonly Tree[])[],
  weights = forests.map(() => 1),
  mostDoubt = Infinity,
): Tree {
  const { length } = forests[0][0].heads;
  const beliefs = new Float64Array(length * length);
  forests.forEach((forest, member) => addBeliefs(forest, weights[member], mostDoubt, beliefs));
  const total = weights.reduce((sum, weight) => sum + weight);
  const belief = (dependent: number, head: number): number => beliefs[dependent * length + head] / total;
  const heads = bestProjectiveTree(length, belief);
  const runnersUp = heads.map((head, dependent) => {
    let [best, most] = [NO_HEAD, 0];
    for (let other = dependent + 1; other < length; other++)
      if (other !== head && belief(dependent, other) > most) [best, most] = [other, belief(dependent, other)];
    return best;
  });
  return {
    heads,
    runnersUp,
    confidences: heads.map((head, dependent) => (head < 0 ? 1 : belief(dependent, head))),
  };
}
