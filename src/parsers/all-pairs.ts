/* The probabilistic model of Kudo and Matsumoto (2000). */
import type { Algorithm, Calibration, DecodeOptions, Decoder, Example, Tree } from './algorithm.js';
import { backwardBeam } from './backward-beam.js';
import { logSigmoid, logSoftmax } from './probability.js';
import { goldChoices, type Choice } from './trees.js';

/** Every pair is an example, positive when it is a link. */
function* examples(gold: readonly number[], reachable: boolean): Iterable<Example> {
  for (const { dependent, candidates, heads } of goldChoices(gold, reachable)) {
    for (const candidate of candidates) {
      yield { question: { dependent, candidate, heads }, positive: candidate === gold[dependent] };
    }
  }
}

/**
 * A sigmoid of its score is a link's probability, and a tree's is the product. Scaling each choice to
 * sum to 1 would reward a partial tree for hiding a good candidate from the next dependent.
 */
function* weigh({ dependent, candidates, heads }: Choice, { slope, offset }: Calibration): Decoder<number[]> {
  const scores = yield candidates.map((candidate) => ({ dependent, candidate, heads }));
  return scores.map((score) => logSigmoid(slope * score + offset));
}

function* decode(length: number, { beam, calibration }: DecodeOptions): Decoder<Tree[]> {
  // Exactly one of a dependent's links is right, so the confidence in one is its share.
  const trees = yield* backwardBeam(length, beam, (choice) => weigh(choice, calibration), logSoftmax);
  // Links are judged apart, so the trees' products could add up to more than 1.
  const products = trees.map(({ logProbability = 0 }) => logProbability);
  const shares = logSoftmax(products);
  return trees.map((tree, rank) => ({ ...tree, logProbability: Math.min(products[rank], shares[rank]) }));
}

export const allPairs: Algorithm = { examples, decode, dynamic: ['A'], beam: 5 };
