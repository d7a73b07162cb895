/* The relative preference model of Kudo and Matsumoto (2005), and its combination with the cascaded model. */
import type { Algorithm, Ask, Decoder, Learner, Tree } from './algorithm.js';
import { allPairs } from './all-pairs.js';
import { backwardBeam, backwardBeamAtOnce } from './backward-beam.js';
import { logSoftmax } from './probability.js';
import { goldChoices, type Choice } from './trees.js';

/** A softmax over the dependent's candidates. */
function* weigh({ dependent, candidates, heads }: Choice): Decoder<number[]> {
  return logSoftmax(yield candidates.map((candidate) => ({ dependent, candidate, heads })));
}

function weighAtOnce({ dependent, candidates, heads }: Choice, ask: Ask): number[] {
  const scores = new Array<number>(candidates.length);
  for (let at = 0; at < scores.length; at++)
    scores[at] = ask({ dependent, candidate: candidates[at], heads });
  return logSoftmax(scores);
}

/** Stochastic gradient ascent on the log-probability of each gold head. */
function teach(gold: readonly number[], learner: Learner, reachable: boolean): number {
  let loss = 0;
  for (const { dependent, candidates, heads } of goldChoices(gold, reachable)) {
    if (candidates.length === 1) continue;
    const vectors = candidates.map((candidate) => learner.vector({ dependent, candidate, heads }));
    const logs = logSoftmax(vectors.map((vector) => learner.score(vector)));
    const right = candidates.indexOf(gold[dependent]);
    vectors.forEach((vector, at) => learner.ascend(vector, Number(at === right) - Math.exp(logs[at])));
    loss -= logs[right];
  }
  return loss;
}

export const preference = {
  examples: allPairs.examples,
  decode: (length, { beam }) => backwardBeam(length, beam, weigh),
  decodeAtOnce: (length, { beam }, ask) =>
    backwardBeamAtOnce(length, beam, (choice) => weighAtOnce(choice, ask)),
  dynamic: ['A'],
  beam: 1,
  online: { teach, costs: [0.05, 0.007], epochs: 4 },
} satisfies Algorithm;

/** The cascaded parser is trusted with links up to this long. */
const NEAR = 3;

/**
 * Keeps the short links of the cascaded parser's tree, and chooses the other heads by preference.
 * Every link under a short link is short too, so a kept head is always among the candidates.
 */
export function combine(cascade: Tree, beam: number): Decoder<Tree[]> {
  return backwardBeam(cascade.heads.length, beam, function* (choice) {
    const { dependent, candidates } = choice;
    const head = cascade.heads[dependent];
    if (head - dependent > NEAR) return yield* weigh(choice);
    const kept = Math.log(cascade.confidences?.[dependent] || 1);
    return candidates.map((candidate) => (candidate === head ? kept : -Infinity));
  });
}
