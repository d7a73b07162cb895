/*
 * A machine of degree 1 or 2, expanded exactly. Pairs of frequent features get explicit weights. Rare
 * features keep the kernel, over just the support vectors that have them (Goldberg and Elhadad 2008):
 * weights for their pairs would be ten times the model's size, and out of the cache.
 */
import { exampleCount, expandInto } from '../../sparse/factored.js';
import type { ExpandedMachine, KernelMachine } from '../machine.js';
import { countFeatures, RowBuilder, rowCount, type Rows, type RowScore } from '../../sparse/rows.js';
import * as at from '../wasm/layout.js';
import { Workspace } from '../wasm/workspace.js';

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

export function expandedScore({ exact, pairs }: ExpandedMachine): RowScore {
  const { coefficients, degree, support } = exact;
  const starts = new Int32Array(support.dimension + 2);
  // A part's features are counted once for all the vectors that have it.
  const { parts, partIds, rare, width } = support;
  const uses = new Int32Array(rowCount(parts));
  for (let next = 0; next < partIds.length; next++) uses[partIds[next]]++;
  starts.set(countFeatures(rare, support.dimension), 2);
  uses.forEach((count, part) => {
    for (let next = parts.starts[part]; next < parts.starts[part + 1]; next++)
      starts[parts.features[next] + 2] += count;
  });
  starts.fill(0, 0, at.PAIRED + 2);
  for (let feature = 1; feature < starts.length; feature++) starts[feature] += starts[feature - 1];

  const words = at.RECORD / 4;
  const workspace = new Workspace(support.dimension, {
    [at.PAIRS]: pairs.length,
    [at.RECORDS]: words * coefficients.length,
    [at.POSTING_STARTS]: starts.length,
    [at.POSTINGS]: starts[starts.length - 1],
    [at.SHARED]: coefficients.length,
  });
  const [bits, floats, postings] = [
    workspace.ints(at.RECORDS),
    workspace.floats(at.RECORDS),
    workspace.ints(at.POSTINGS),
  ];
  // Filling a feature's postings moves the next feature's start into place.
  const place = (rows: Rows, row: number, sv: number): void => {
    for (let next = rows.starts[row], end = rows.starts[row + 1]; next < end; next++) {
      const feature = rows.features[next];
      if (feature < at.PAIRED) bits[words * sv + (feature >> 5)] |= 1 << (feature & 31);
      else postings[starts[feature + 1]++] = sv;
    }
  };
  for (let sv = 0; sv < coefficients.length; sv++) {
    floats[words * sv + words - 1] = coefficients[sv];
    for (let group = 0; group < width; group++) place(parts, partIds[sv * width + group], sv);
    place(rare, sv, sv);
  }
  workspace.ints(at.POSTING_STARTS).set(starts);
  workspace.floats(at.PAIRS).set(pairs);

  const constant = coefficients.reduce((sum, coefficient) => sum + coefficient, 0);
  const { expanded } = workspace.routines;
  return (features, start, end) => constant + expanded(workspace.load(features, start, end), degree);
}
