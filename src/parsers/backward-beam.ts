import { NO_HEAD } from '../sentence/sentence.js';
import type { Decoder, Tree } from './algorithm.js';
import { together } from './together.js';
import { reachableHeads, unattached, type Choice } from './trees.js';

/** Gives the log-probability of each candidate of a choice. */
export type Weigh = (choice: Choice) => Decoder<number[]>;
/** Turns a choice's weights into the logs of its links' confidences. */
type LogConfidences = (weights: number[]) => number[];

interface Hypothesis {
  heads: number[];
  confidences: number[];
  runnersUp: number[];
  logProbability: number;
}

const same: LogConfidences = (weights) => weights;

/** Attaches bunsetsu from right to left, keeping the `width` likeliest partial trees (Sekine et al. 2000). */
export function* backwardBeam(
  length: number,
  width: number,
  weigh: Weigh,
  logConfidences = same,
): Decoder<Tree[]> {
  let beam = [firstHypothesis(length)];
  for (let dependent = length - 3; dependent >= 0; dependent--) {
    if (width === 1) {
      const choice = choiceOf(beam[0], dependent);
      attachBest(beam[0], choice, yield* weigh(choice), logConfidences);
    } else {
      const choices = beam.map((tree) => choiceOf(tree, dependent));
      beam = extend(beam, choices, yield* together(choices.map(weigh)), width, logConfidences);
    }
  }
  return beam;
}

/** The same, where a choice can be weighed without waiting. */
export function backwardBeamAtOnce(
  length: number,
  width: number,
  weigh: (choice: Choice) => number[],
): Tree[] {
  let beam = [firstHypothesis(length)];
  for (let dependent = length - 3; dependent >= 0; dependent--) {
    if (width === 1) {
      const choice = choiceOf(beam[0], dependent);
      attachBest(beam[0], choice, weigh(choice), same);
    } else {
      const choices = beam.map((tree) => choiceOf(tree, dependent));
      beam = extend(beam, choices, choices.map(weigh), width, same);
    }
  }
  return beam;
}

function firstHypothesis(length: number): Hypothesis {
  const heads = unattached(length);
  if (length > 1) heads[length - 2] = length - 1;
  const confidences = new Array<number>(length);
  for (let at = 0; at < length; at++) confidences[at] = 1;
  return { heads, confidences, runnersUp: unattached(length), logProbability: 0 };
}

function choiceOf({ heads }: Hypothesis, dependent: number): Choice {
  return { dependent, candidates: reachableHeads(heads, dependent), heads };
}

/** The usual case copies and sorts nothing. */
function attachBest(
  tree: Hypothesis,
  choice: Choice,
  weights: number[],
  logConfidences: LogConfidences,
): void {
  attach(tree, choice, weights, bestBut(-1, weights), logConfidences);
}

/** The `width` likeliest trees with one more link. Of equals, the first stays ahead. */
function extend(
  beam: readonly Hypothesis[],
  choices: readonly Choice[],
  weights: readonly number[][],
  width: number,
  logConfidences: LogConfidences,
): Hypothesis[] {
  const best: { from: number; index: number; total: number }[] = [];
  for (let from = 0; from < beam.length; from++) {
    for (let index = 0; index < weights[from].length; index++) {
      const total = beam[from].logProbability + weights[from][index];
      let place = best.length;
      for (; place > 0 && best[place - 1].total < total; place--)
        if (place < width) best[place] = best[place - 1];
      if (place < width) best[place] = { from, index, total };
    }
  }
  return best.map(({ from, index }) => {
    const { heads, confidences, runnersUp, logProbability } = beam[from];
    const tree = {
      heads: heads.slice(),
      confidences: confidences.slice(),
      runnersUp: runnersUp.slice(),
      logProbability,
    };
    return attach(tree, choices[from], weights[from], index, logConfidences);
  });
}

/** The index of the greatest weight but the one at `chosen`, or -1. */
function bestBut(chosen: number, weights: readonly number[]): number {
  let best = -1;
  for (let at = 0; at < weights.length; at++)
    if (at !== chosen && (best < 0 || weights[at] > weights[best])) best = at;
  return best;
}

function attach(
  tree: Hypothesis,
  { dependent, candidates }: Choice,
  weights: number[],
  chosen: number,
  logConfidences: LogConfidences,
): Hypothesis {
  const second = bestBut(chosen, weights);
  tree.heads[dependent] = candidates[chosen];
  tree.runnersUp[dependent] = second < 0 ? NO_HEAD : candidates[second];
  tree.confidences[dependent] = Math.exp(logConfidences(weights)[chosen]);
  tree.logProbability += weights[chosen];
  return tree;
}
