/* The linear-time stack algorithm of Sassano (2004). */
import type { Algorithm, DecodeOptions, Decoder, Tree } from './algorithm.js';
import { askedOfGold, UNCALIBRATED } from './oracle.js';
import { answerProbability } from './probability.js';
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
      confidences[dependent] *= answerProbability(score, calibration);
      if (!(score > 0)) break;
      heads[dependent] = candidate;
      stack.pop();
    }
    stack.push(candidate);
  }
  for (const dependent of stack) heads[dependent] = length - 1;
  return [{ heads, confidences }];
}

export const shiftReduce: Algorithm = {
  examples: (gold) => askedOfGold(decode(gold.length, UNCALIBRATED), gold),
  decode,
  dynamic: ['A', 'B'],
};
