/* The cascaded chunking model of Kudo and Matsumoto (2002). */
import { NO_HEAD } from '../sentence/sentence.js';
import type { Algorithm, DecodeOptions, Decoder, Tree } from './algorithm.js';
import { askedOfGold, UNCALIBRATED } from './oracle.js';
import { answerProbability } from './probability.js';
import { unattached } from './trees.js';

/** A survivor that has a head is tagged D; the others are tagged O. */
function* decode(length: number, { calibration }: DecodeOptions): Decoder<Tree[]> {
  const heads = unattached(length);
  const confidences = new Array<number>(length).fill(1);
  // An O stands until it has a new neighbour or a new dependent: the same question gets the same answer.
  const refused = unattached(length);
  let survivors = heads.map((_, index) => index);
  while (survivors.length > 1) {
    for (let at = 0; at < survivors.length - 1; at++) {
      const dependent = survivors[at];
      const candidate = survivors[at + 1];
      if (heads[dependent] !== NO_HEAD || refused[dependent] === candidate) continue;
      // The last but one has no choice, so every round removes a survivor.
      if (candidate < length - 1) {
        const [score] = yield [{ dependent, candidate, heads }];
        confidences[dependent] *= answerProbability(score, calibration);
        refused[dependent] = candidate;
        if (!(score > 0)) continue;
      }
      heads[dependent] = candidate;
      refused[candidate] = NO_HEAD;
    }
    // A D that follows a D may yet be the head of one further left.
    survivors = survivors.filter(
      (survivor, at, all) => heads[survivor] === NO_HEAD || (at > 0 && heads[all[at - 1]] !== NO_HEAD),
    );
  }
  return [{ heads, confidences }];
}

export const cascaded: Algorithm = {
  examples: (gold) => askedOfGold(decode(gold.length, UNCALIBRATED), gold),
  decode,
  dynamic: ['A', 'B', 'C'],
};
