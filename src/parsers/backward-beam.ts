import { NO_HEAD } from '../sentence/sentence.js';
import type { Decoder, Tree } from './algorithm.js';
import { together } from './together.js';
import { reachableHeads, unattached, type Choice } from './trees.js';

/** Gives the log-probability of each candidate of a choice. */
export type Weigh = (choice: Choice) => Decoder<number[]>;

interface Hypothesis {
  heads: number[];
  confidences: number[];
  runnersUp: number[];
  logProbability: number;
}

/**
 * Attaches bunsetsu from right to left, keeping the `width` likeliest partial trees (Sekine et al. 2000).
 * `logConfidences` turns a choice's weights into the logs of its links' confidences.
 */
export function* backwardBeam(
  length: number,
  width: number,
  weigh: Weigh,
  logConfidences = (weights: number[]): number[] => weights,
): Decoder<Tree[]> {
  const first = {
    heads: unattached(length),
    confidences: new Array<number>(length).fill(1),
    runnersUp: unattached(length),
    logProbability: 0,
  };
  if (length > 1) first.heads[length - 2] = length - 1;
  let beam: Hypothesis[] = [first];
  for (let dependent = length - 3; dependent >= 0; dependent--) {
    if (width === 1) {
      // The usual case copies and sorts nothing.
      const candidates = reachableHeads(first.heads, dependent);
      const weights = yield* weigh({ dependent, candidates, heads: first.heads });
      const best = weights.indexOf(Math.max(...weights));
      attach(first, dependent, candidates[best], weights[best], logConfidences(weights)[best]);
      first.runnersUp[dependent] = bestBut(best, weights, candidates);
      continue;
    }
    const choices = beam.map(({ heads }) => ({
      dependent,
      candidates: reachableHeads(heads, dependent),
      heads,
    }));
    const weights = yield* together(choices.map(weigh));
    beam = beam
      .flatMap((from, at) =>
        logConfidences(weights[at]).map((logConfidence, index) => ({
          from,
          head: choices[at].candidates[index],
          runnerUp: bestBut(index, weights[at], choices[at].candidates),
          weight: weights[at][index],
          logConfidence,
        })),
      )
      .sort((a, b) => b.from.logProbability + b.weight - (a.from.logProbability + a.weight))
      .slice(0, width)
      .map(({ from, head, runnerUp, weight, logConfidence }) =>
        attach(
          {
            ...from,
            heads: [...from.heads],
            confidences: [...from.confidences],
            runnersUp: from.runnersUp.with(dependent, runnerUp),
          },
          dependent,
          head,
          weight,
          logConfidence,
        ),
      );
  }
  return beam;
}

/** The likeliest candidate but the one at `chosen`. */
function bestBut(chosen: number, weights: readonly number[], candidates: readonly number[]): number {
  let best = -1;
  for (let at = 0; at < weights.length; at++)
    if (at !== chosen && (best < 0 || weights[at] > weights[best])) best = at;
  return best < 0 ? NO_HEAD : candidates[best];
}

function attach(
  tree: Hypothesis,
  dependent: number,
  head: number,
  logProbability: number,
  logConfidence: number,
): Hypothesis {
  tree.heads[dependent] = head;
  tree.confidences[dependent] = Math.exp(logConfidence);
  tree.logProbability += logProbability;
  return tree;
}
