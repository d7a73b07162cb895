/*
 * Chunking and parsing in one pass over the morphemes (Sassano and Kurohashi 2009). A link has type B
 * from a morpheme to the next in its bunsetsu, and D from a bunsetsu's last morpheme to its head's.
 * O is no link.
 */
import type { MorphemePair } from '../features/sets/common/morpheme-pairs.js';
import { NO_HEAD, type Bunsetsu } from '../sentence/sentence.js';
import type { Decoder } from './algorithm.js';
import { unattached } from './trees.js';

export type PairClass = 'B' | 'D' | 'O';

/** Gives the class of a pair. */
export type Classify = (pair: MorphemePair) => Decoder<PairClass, MorphemePair>;

/** The shift-reduce loop. The last morpheme takes all that is left. */
export function* scan(length: number, classify: Classify): Decoder<Bunsetsu[], MorphemePair> {
  const heads = unattached(length);
  const inside = new Uint8Array(length);
  const stack: number[] = [];
  for (let candidate = 1; candidate < length; candidate++) {
    const last = candidate === length - 1;
    stack.push(candidate - 1);
    while (stack.length > 0) {
      const dependent = stack[stack.length - 1];
      const adjacent = dependent === candidate - 1;
      const answer = last && !adjacent ? 'D' : yield* classify({ dependent, candidate });
      if (answer === 'O' && !last) break;
      heads[dependent] = candidate;
      stack.pop();
      if (answer === 'B') inside[dependent] = 1;
    }
  }
  return bunsetsuOf(heads, inside);
}

/** A D link that lands inside a bunsetsu is taken to mean that bunsetsu. */
function bunsetsuOf(heads: readonly number[], inside: Uint8Array): Bunsetsu[] {
  const ends: number[] = [];
  const owners = heads.map((_, at) => (inside[at] ? ends.length : ends.push(at + 1) - 1));
  return ends.map((end, index) => ({
    start: index === 0 ? 0 : ends[index - 1],
    end,
    head: owners[heads[end - 1]] ?? NO_HEAD,
    type: 'D',
  }));
}

/** The scores of B against D and of B against O, for each morpheme and the next. */
export interface InsideScores {
  readonly overD: readonly number[];
  readonly overO: readonly number[];
}

/** Pairwise voting. It asks for the score of D against O, unless B has won both its votes. */
export function byVote({ overD, overO }: InsideScores): Classify {
  return function* (pair) {
    const adjacent = pair.candidate === pair.dependent + 1;
    const bd = adjacent ? overD[pair.dependent] : -Infinity;
    const bo = adjacent ? overO[pair.dependent] : -Infinity;
    if (bd > 0 && bo > 0) return 'B';
    const [dO] = yield [pair];
    if (dO > 0 ? !(bd > 0) : !(bo > 0)) return dO > 0 ? 'D' : 'O';
    // One vote each: the largest sum of margins wins.
    const [b, d, o] = [bd + bo, dO - bd, -bo - dO];
    return b >= d && b >= o ? 'B' : d >= o ? 'D' : 'O';
  };
}

function lastMorphemes(bunsetsu: readonly Bunsetsu[]): Set<number> {
  return new Set(bunsetsu.map(({ end }) => end - 1));
}

/** When the bunsetsu are given, only a pair of last morphemes is left to ask about: D or O? */
export function withinBunsetsu(bunsetsu: readonly Bunsetsu[]): Classify {
  const lasts = lastMorphemes(bunsetsu);
  return function* (pair) {
    if (!lasts.has(pair.dependent)) return 'B';
    if (!lasts.has(pair.candidate)) return 'O';
    const [score] = yield [pair];
    return score > 0 ? 'D' : 'O';
  };
}

/** The pairs that the scan meets when it is given the gold answers, with their classes. */
export function goldPairs(gold: readonly Bunsetsu[]): { pair: MorphemePair; answer: PairClass }[] {
  const heads = new Map(gold.map(({ end, head }) => [end - 1, head === NO_HEAD ? head : gold[head].end - 1]));
  const met: { pair: MorphemePair; answer: PairClass }[] = [];
  // eslint-disable-next-line require-yield -- it knows every answer, so the scan runs to its end in one step
  scan(gold.at(-1)!.end, function* (pair) {
    const head = heads.get(pair.dependent);
    const answer = head === undefined ? 'B' : head === pair.candidate ? 'D' : 'O';
    met.push({ pair, answer });
    return answer;
  }).next();
  return met;
}
