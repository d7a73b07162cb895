/* The bilateral parser of Yamamoto and Masuyama. docs/algorithms.md says how we read its listing. */
import { NO_HEAD } from '../sentence/sentence.js';
import type { Algorithm, Decoder, Example, Learner, Tree } from './algorithm.js';
import { allPairs } from './all-pairs.js';
import { askedOfGold } from './oracle.js';
import { reachableHeads, unattached } from './trees.js';

/** Left to right, shift-reduce makes the links that score above zero. The rest stay open on the stack. */
function* forward(heads: number[]): Decoder<number[]> {
  const last = heads.length - 1;
  const stack: number[] = [];
  for (let candidate = 1; candidate <= last; candidate++) {
    if (candidate === last) heads[last - 1] = last;
    else stack.push(candidate - 1);
    while (stack.length > 0) {
      const dependent = stack[stack.length - 1];
      const [score] = yield [{ dependent, candidate, heads }];
      if (!(score > 0)) break;
      heads[dependent] = candidate;
      stack.pop();
    }
  }
  return stack;
}

/** Right to left, each open bunsetsu takes its best candidate. No link passes over one, so none can cross. */
function* decode(length: number): Decoder<Tree[]> {
  const heads = unattached(length);
  const open = yield* forward(heads);
  for (const dependent of open.reverse()) {
    const candidates = reachableHeads(heads, dependent);
    const scores = yield candidates.map((candidate) => ({ dependent, candidate, heads }));
    heads[dependent] = candidates[scores.indexOf(Math.max(...scores))];
  }
  return [{ heads }];
}

function teach(gold: readonly number[], learner: Learner): number {
  let total = 0;
  const demand = (up: number[], down: number[], margin: number): void => {
    learner.passiveAggressive(up, down, 1 - margin);
    total += Math.max(0, 1 - margin);
  };

  const heads = unattached(gold.length);
  const pass = forward(heads);
  for (let step = pass.next(); !step.done;) {
    const [question] = step.value;
    const link = learner.vector(question);
    const score = learner.score(link);
    const isTrue = gold[question.dependent] === question.candidate;
    if (isTrue) demand([link], [], score);
    else demand([], [link], -score);
    // A false link is never made, and a true one that scores below zero stays open.
    step = pass.next([isTrue ? score : -1]);
  }

  for (let dependent = gold.length - 2; dependent >= 0; dependent--) {
    if (heads[dependent] !== NO_HEAD) continue;
    const right = learner.vector({ dependent, candidate: gold[dependent], heads });
    for (const candidate of reachableHeads(heads, dependent)) {
      if (candidate === gold[dependent]) continue;
      const wrong = learner.vector({ dependent, candidate, heads });
      demand([right], [wrong], learner.score(right) - learner.score(wrong));
    }
    heads[dependent] = gold[dependent];
  }
  return total;
}

function* examples(gold: readonly number[]): Iterable<Example> {
  yield* askedOfGold(forward(unattached(gold.length)), gold);
  yield* allPairs.examples(gold, true);
}

export const bilateral: Algorithm = {
  examples,
  decode,
  dynamic: ['A'],
  online: { teach, costs: [0.005, 0.001], epochs: 5 },
};
