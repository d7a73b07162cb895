/* The step-ladder tournament of Iwatate, Asahara and Matsumoto (2008). */
import type { Algorithm, Ask, Decoder, Example } from './algorithm.js';
import { backwardBeam, backwardBeamAtOnce } from './backward-beam.js';
import { logSoftmax } from './probability.js';
import { goldChoices, type Choice } from './trees.js';

const LONG_LADDER = 8;
const MOST_AHEAD = 128;

/** The gold head plays every other candidate, and wins. */
function* examples(gold: readonly number[], reachable: boolean): Iterable<Example> {
  for (const { dependent, candidates, heads } of goldChoices(gold, reachable)) {
    const head = gold[dependent];
    for (const other of candidates) {
      if (other < head)
        yield { question: { dependent, candidate: other, rival: head, heads }, positive: true };
      if (other > head)
        yield { question: { dependent, candidate: head, rival: other, heads }, positive: false };
    }
  }
}

/**
 * The champion meets each farther candidate in turn. A game's log-odds are read as a difference of
 * strengths (Bradley and Terry 1952), so the same games rank every candidate, the last champion first.
 */
function* ladder({ dependent, candidates, heads }: Choice, slope: number): Decoder<number[]> {
  const strengths = [0];
  let champion = 0;
  // On a very long ladder, games are asked ahead in the hope that the champion holds.
  let ahead = candidates.length > LONG_LADDER ? MOST_AHEAD : 1;
  while (strengths.length < candidates.length) {
    const candidate = candidates[champion];
    const games = [{ dependent, candidate, rival: candidates[strengths.length], heads }];
    for (let next = strengths.length + 1; games.length < ahead && next < candidates.length; next++) {
      games.push({ dependent, candidate, rival: candidates[next], heads });
    }
    for (const score of yield games) {
      strengths.push(strengths[champion] + slope * score);
      if (score <= 0) continue;
      champion = strengths.length - 1;
      ahead = Math.ceil(ahead / 2);
      break;
    }
  }
  return logSoftmax(strengths);
}

/** The same games, where each is answered as it is asked. */
function ladderAtOnce({ dependent, candidates, heads }: Choice, slope: number, ask: Ask): number[] {
  const strengths = new Array<number>(candidates.length);
  strengths[0] = 0;
  for (let champion = 0, next = 1; next < candidates.length; next++) {
    const score = ask({ dependent, candidate: candidates[champion], rival: candidates[next], heads });
    strengths[next] = strengths[champion] + slope * score;
    if (score > 0) champion = next;
  }
  return logSoftmax(strengths);
}

export const tournament: Algorithm = {
  examples,
  decode: (length, { beam, calibration }) =>
    backwardBeam(length, beam, (choice) => ladder(choice, calibration.slope)),
  decodeAtOnce: (length, { beam, calibration }, ask) =>
    backwardBeamAtOnce(length, beam, (choice) => ladderAtOnce(choice, calibration.slope, ask)),
  dynamic: ['case'],
  beam: 1,
};
