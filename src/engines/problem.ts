/* An SVM's examples, factored and merged, as the engines take them. */
import { IntList } from '../base/int-list.js';
import { PairIndex } from '../base/pair-index.js';
import { mix } from '../base/random.js';
import { exampleCount, select, type Factored } from '../sparse/factored.js';
import { factorise } from '../sparse/factorise.js';
import type { Rows } from '../sparse/rows.js';

export const DEGREES = [1, 2, 3, 4] as const;

/** The dual of the L1-loss SVM with K(x, y) = (x·y + 1)^degree over binary features. */
export interface Problem {
  readonly examples: Factored;
  /** +1 or -1. */
  readonly signs: Int8Array;
  /** The upper bound of each α: the cost, times the number of identical examples merged into this one. */
  readonly bounds: Float64Array;
  readonly degree: number;
  /** The examples from this index on are scored once before they are learnt. */
  readonly heldOutFrom: number;
  /** The α to start from. Default: zeros. */
  readonly start?: Float64Array;
}

export interface ProblemOptions {
  readonly degree: number;
  readonly cost: number;
  /** The template of each feature; its length is the dimension. */
  readonly templates: Int32Array;
  /** How many times each row counts. Default: once. */
  readonly weights?: ArrayLike<number>;
  /** The row from which examples are held out. Default: none are. */
  readonly heldOutFrom?: number;
  /** The α of the first rows, which are the support vectors of an earlier solution. */
  readonly start?: ArrayLike<number>;
}

/** Factors the rows and merges those that are identical, sign included. */
export function makeProblem(rows: Rows, signs: ArrayLike<number>, options: ProblemOptions): Problem {
  const { degree, cost, weights, templates, heldOutFrom = signs.length, start = [] } = options;
  const all = factorise(rows, templates);
  const known = new PairIndex(signs.length);
  const firsts = new IntList();
  const bounds = new Float64Array(signs.length);
  const alpha = new Float64Array(signs.length);
  let learntFromStart = 0;
  for (let example = 0; example < exampleCount(all); example++) {
    const merged = known.add(hash(all, example, signs[example]), hash(all, example, 2 * signs[example]));
    if (merged === firsts.length) firsts.push(example);
    if (example < heldOutFrom) learntFromStart = firsts.length;
    const earlier = example < start.length ? start[example] : 0;
    alpha[merged] += earlier;
    bounds[merged] += Math.max(cost * (weights?.[example] ?? 1), earlier);
  }
  return {
    examples: select(all, firsts.view()),
    signs: Int8Array.from(firsts.view(), (example) => signs[example]),
    bounds: bounds.subarray(0, firsts.length),
    degree,
    heldOutFrom: learntFromStart,
    start: start.length > 0 ? alpha.subarray(0, firsts.length) : undefined,
  };
}

/** Two salts give 64 bits: among ten million examples, a false match has odds of 1 in 370,000. */
function hash({ width, partIds, rare }: Factored, example: number, salt: number): number {
  const key = mix(salt);
  let sum = key;
  for (let at = example * width; at < (example + 1) * width; at++) sum = mix(sum + partIds[at]) ^ key;
  for (let at = rare.starts[example]; at < rare.starts[example + 1]; at++) {
    sum = (sum + mix(rare.features[at] ^ key)) | 0;
  }
  return sum;
}
