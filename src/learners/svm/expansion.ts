/*
 * A machine of degree 1 or 2, expanded exactly. Pairs of frequent features get explicit weights. Rare
 * features keep the kernel, over just the support vectors that have them (Goldberg and Elhadad 2008):
 * weights for their pairs would be ten times the model's size, and out of the cache.
 */
import { asStored } from '../../base/container.js';
import { exampleCount, expandInto, type Factored } from '../../sparse/factored.js';
import type { ExpandedMachine, KernelMachine } from '../machine.js';
import { RowBuilder, rowCount, type RowScore } from '../../sparse/rows.js';
import * as at from '../wasm/layout.js';
import { Workspace } from '../wasm/workspace.js';

const RECORD_WORDS = at.RECORD / 4;

const triangle = (side: number): number => (side * (side + 1)) >> 1;

/** Calls `visit` with each support vector's features, which it must not keep. */
function eachSupportVector(
  { support }: KernelMachine,
  visit: (sv: number, features: Int32Array, length: number) => void,
): void {
  const row = new RowBuilder();
  for (let sv = 0; sv < exampleCount(support); sv++) {
    row.clear();
    expandInto(support, sv, row);
    visit(sv, row.features.items, row.features.length);
  }
}

/** (k + 1)² = 1 + 3k + 2·k(k − 1)/2: a constant, a weight for each feature and one for each pair. */
export function expandMachine(exact: KernelMachine): ExpandedMachine {
  const [single, pair] = exact.degree === 1 ? [1, 0] : [3, 2];
  const pairs = new Float64Array(triangle(Math.min(at.PAIRED, exact.support.dimension)));
  eachSupportVector(exact, (sv, features, length) => {
    const sorted = features.subarray(0, length).sort();
    const coefficient = exact.coefficients[sv];
    for (let a = 0; a < length && sorted[a] < at.PAIRED; a++) {
      const base = triangle(sorted[a]);
      for (let b = 0; b < a; b++) pairs[base + sorted[b]] += pair * coefficient;
      pairs[base + sorted[a]] += single * coefficient;
    }
  });
  return { kind: 'expanded', exact, pairs: Float32Array.from(pairs) };
}

type Numbers = ArrayLike<number>;

/** Adds 1 at `counts[item + shift]` for each item. */
function tally(items: Numbers, counts: Int32Array, shift: number): void {
  for (let next = 0; next < items.length; next++) counts[items[next] + shift]++;
}

/** Where each feature's postings start, one place on. Paired features have none. */
function postingStarts(support: Factored): Int32Array {
  const { dimension, frequent, parts, rare } = support;
  const starts = new Int32Array(dimension + 2);
  tally(asStored(rare, 'features'), starts, 2);
  // A part's features are counted once for all the vectors that have it.
  const uses = new Int32Array(rowCount(parts));
  if (frequent > at.PAIRED) tally(asStored(support, 'partIds'), uses, 0);
  uses.forEach((count, part) => {
    for (let next = parts.starts[part]; next < parts.starts[part + 1]; next++)
      starts[parts.features[next] + 2] += count;
  });
  starts.fill(0, 0, at.PAIRED + 2);
  for (let feature = 1; feature < starts.length; feature++) starts[feature] += starts[feature - 1];
  return starts;
}

/** Lists each support vector under its unpaired features, which moves `starts` into place. */
function post(support: Factored, starts: Int32Array, postings: Int32Array): void {
  const { frequent, width, parts, rare } = support;
  const [partIds, rareFeatures] = [asStored(support, 'partIds'), asStored(rare, 'features')];
  const groups = frequent > at.PAIRED ? width : 0;
  const ends = rare.starts;
  for (let sv = 0, next = 0; sv + 1 < ends.length; sv++) {
    for (let group = 0; group < groups; group++) {
      const part = partIds[sv * width + group];
      for (let each = parts.starts[part]; each < parts.starts[part + 1]; each++)
        if (parts.features[each] >= at.PAIRED) postings[starts[parts.features[each] + 1]++] = sv;
    }
    for (const end = ends[sv + 1]; next < end; next++)
      if (rareFeatures[next] >= at.PAIRED) postings[starts[rareFeatures[next] + 1]++] = sv;
  }
}

/** A support vector's record is made when a row first shares a rare feature with it, so a short text needs few. */
export function expandedScore({ exact, pairs }: ExpandedMachine): RowScore {
  const { coefficients, degree, support } = exact;
  const starts = postingStarts(support);
  const workspace = new Workspace(support.dimension, {
    [at.PAIRS]: pairs.length,
    [at.RECORDS]: RECORD_WORDS * coefficients.length,
    [at.POSTING_STARTS]: starts.length,
    [at.POSTINGS]: starts[starts.length - 1],
    [at.SHARED]: coefficients.length,
  });
  const postings = workspace.ints(at.POSTINGS);
  post(support, starts, postings);
  workspace.ints(at.POSTING_STARTS).set(starts);
  workspace.floats(at.PAIRS).set(pairs);

  const recordOf = recordMaker(exact, workspace);
  /** Whether a feature's postings name records yet, and no longer support vectors. */
  const isMet = new Uint8Array(support.dimension);
  const meet = (feature: number): void => {
    for (let next = starts[feature]; next < starts[feature + 1]; next++)
      postings[next] = recordOf(postings[next]);
    isMet[feature] = 1;
  };
  const constant = sum(coefficients);
  const { expanded } = workspace.routines;
  return (features, start, end) => {
    for (let next = start; next < end; next++) if (isMet[features[next]] === 0) meet(features[next]);
    return constant + expanded(workspace.load(features, start, end), degree);
  };
}

function sum(numbers: Float32Array): number {
  let total = 0;
  for (let next = 0; next < numbers.length; next++) total += numbers[next];
  return total;
}

/** Gives the number of a support vector's record. They lie in the order in which they were asked for. */
function recordMaker({ coefficients, support }: KernelMachine, workspace: Workspace): (sv: number) => number {
  const { width, parts, rare } = support;
  const [partIds, rareFeatures] = [asStored(support, 'partIds'), asStored(rare, 'features')];
  const [bits, floats] = [workspace.ints(at.RECORDS), workspace.floats(at.RECORDS)];
  const numbers = new Int32Array(coefficients.length).fill(-1);
  let count = 0;
  const mark = (features: Numbers, start: number, end: number): void => {
    for (let next = start; next < end; next++) {
      const feature = features[next];
      if (feature < at.PAIRED) bits[RECORD_WORDS * count + (feature >> 5)] |= 1 << (feature & 31);
    }
  };
  return (sv) => {
    if (numbers[sv] >= 0) return numbers[sv];
    for (let group = sv * width; group < (sv + 1) * width; group++)
      mark(parts.features, parts.starts[partIds[group]], parts.starts[partIds[group] + 1]);
    mark(rareFeatures, rare.starts[sv], rare.starts[sv + 1]);
    floats[RECORD_WORDS * (count + 1) - 1] = coefficients[sv];
    return (numbers[sv] = count++);
  };
}
