/* The probabilistic model of Kudo and Matsumoto (2000). */
import type { Algorithm, Calibration, Decoder, Example } from './algorithm.js';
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

/** A sigmoid of its score is a link's probability; exactly one link is right, so they are scaled to sum to 1. */
function* weigh({ dependent, candidates, heads }: Choice, { slope, offset }: Calibration): Decoder<number[]> {
  const scores = yield candidates.map((candidate) => ({ dependent, candidate, heads }));
  const logs = scores.map((score) => logSigmoid(slope * score + offset));
  return logSoftmax(logs);
}

export const allPairs: Algorithm = {
  examples,
  decode: (length, { beam, calibration }) =>
    backwardBeam(length, beam, (choice) => weigh(choice, calibration)),
  dynamic: ['A'],
  beam: 5,
};
