/* The linear-time stack algorithm of Sassano (2004). */
import type { Algorithm, DecodeOptions, Decoder, Example, Tree } from './algorithm.js';
import { logSigmoid } from './probability.js';
import { unattached } from './trees.js';

/** Each bunsetsu takes dependents off the stack until it refuses one. The last takes all, unasked. */
function* decode(length: number, { calibration }: DecodeOptions): Decoder<Tree[]> {
  const heads = unattached(length);
  const confidences = new Array<number>(length).fill(1);
  const stack: number[] = [];
  for (let candidate = 0; candidate < length - 1; candidate++) {
    while (stack.length > 0) {
      const dependent = stack[stack.length - 1];
      const [score] = yield [{ dependent, candidate, heads }];
      // A link is right only if every answer about its dependent was.
      const logOdds = calibration.slope * score + calibration.offset;
      confidences[dependent] *= Math.exp(logSigmoid(score > 0 ? logOdds : -logOdds));
      if (!(score > 0)) break;
      heads[dependent] = candidate;
      stack.pop();
    }
    stack.push(candidate);
  }
  for (const dependent of stack) heads[dependent] = length - 1;
  return [{ heads, confidences }];
}

const UNCALIBRATED: DecodeOptions = { beam: 1, calibration: { slope: 1, offset: 0 } };

/** The decoder's own questions, given the gold answers. */
function* examples(gold: readonly number[]): Iterable<Example> {
  const decoder = decode(gold.length, UNCALIBRATED);
  for (let step = decoder.next(); !step.done;) {
    const [question] = step.value;
    const positive = gold[question.dependent] === question.candidate;
    yield { question, positive };
    step = decoder.next([positive ? 1 : -1]);
  }
}

export const shiftReduce: Algorithm = { examples, decode, dynamic: ['A', 'B'] };
