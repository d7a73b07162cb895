/* Places the kernel's arrays in its memory: see layout.ts. */
import { exampleCount, type Factored } from '../../sparse/factored.js';
import { rowCount, type Rows } from '../../sparse/rows.js';
import * as at from './layout.js';
import { Allocator } from './runtime.js';

/** The most queries in a job that also wants their Gram matrix, and the most examples staged at once. */
export const BLOCK = 2 * at.LANES;
export const MOST_QUERIES = at.MOST_TILES * at.LANES;
/** The mean features of a bundle. Fuller ones would spill too often. */
const BUNDLE_MEAN = 12.75;
const SAMPLE = 256;

export interface Plan {
  /** The header's words. */
  readonly fields: ReadonlyMap<number, number>;
  /** The 32-bit words of each shared array. */
  readonly lengths: ReadonlyMap<number, number>;
  /** The address of four arrays of `BLOCK` doubles. */
  readonly scratch: number;
  readonly bytes: number;
}

/** Leaves room for any of the examples to become a support vector. Pages that are never touched cost nothing. */
export function planMemory(examples: Factored, degree: number, threads: number): Plan {
  const { dimension, frequent, width, parts, partIds, rare } = examples;
  const capacity = exampleCount(examples);
  const bundles = bundleCount(examples);
  const rowsOf = (part: number): number => Math.max(1, Math.ceil(sizeOf(parts, part) / at.BUNDLE_FEATURES));
  const mostSpills =
    longestRow(parts) > at.BUNDLE_FEATURES
      ? partIds.reduce((sum, part) => sum + rowsOf(part), 0)
      : partIds.length;
  const lengths = new Map([
    [at.PART_STARTS, parts.starts.length],
    [at.PART_FEATURES, parts.features.length],
    [at.STAGED_PARTS, BLOCK * width],
    [at.STAGED_RARE_STARTS, BLOCK + 1],
    [at.STAGED_RARE, BLOCK * longestRow(rare) + 1],
    [at.BUNDLE_STATES, bundles],
    [at.FOUND_PLACES, width],
    [at.PART_PLACES, rowCount(parts)],
    [at.ROW_FEATURES, parts.features.length],
    [at.SUPPORT_ROWS, (capacity * bundles * at.BUNDLE_ROWS) / 2],
    [at.SPILL_STARTS, Math.ceil(capacity / at.BATCH) + 1],
    [at.SPILLS, mostSpills],
    [at.POSTING_RANGES, 2 * dimension],
    [at.POSTINGS, rare.features.length],
    [at.COEFFICIENTS, capacity],
    [at.QUERY_STARTS, MOST_QUERIES + 1],
    [at.QUERY_FEATURES, MOST_QUERIES * at.LONGEST_QUERY],
    [at.PARTIAL_SUMS, MOST_QUERIES * Math.ceil(capacity / at.CHUNK)],
    [at.SCORES, 2 * MOST_QUERIES],
    [at.GRAM, BLOCK * BLOCK],
  ]);
  const memory = new Allocator();
  const fields = new Map([...lengths].map(([field, length]) => [field, memory.take(4 * length)]));
  const scratch = memory.take(8 * 4 * BLOCK);
  const spaceSize = layOutSpace(examples, fields);
  fields.set(at.SPACES, memory.take(threads * spaceSize)).set(at.SPACE_SIZE, spaceSize);
  fields.set(at.DEGREE, degree).set(at.FREQUENT, frequent).set(at.WIDTH, width).set(at.BUNDLES, bundles);
  return { fields, lengths, scratch, bytes: memory.size };
}

function sizeOf({ starts }: Rows, row: number): number {
  return starts[row + 1] - starts[row];
}

function longestRow({ starts }: Rows): number {
  let longest = 0;
  for (let row = 1; row < starts.length; row++) longest = Math.max(longest, starts[row] - starts[row - 1]);
  return longest;
}

function bundleCount(examples: Factored): number {
  const { width, parts, partIds } = examples;
  const sampled = Math.min(SAMPLE, exampleCount(examples));
  let features = 0;
  for (let index = 0; index < sampled; index++) {
    const first = Math.floor((index * exampleCount(examples)) / sampled) * width;
    for (let group = 0; group < width; group++) features += sizeOf(parts, partIds[first + group]) / sampled;
  }
  return Math.ceil(Math.max(1, width / at.BUNDLE_ROWS, features / BUNDLE_MEAN));
}

/** Adds the offsets of a thread's arrays to `fields`, and returns the size of its space. */
function layOutSpace(examples: Factored, fields: Map<number, number>): number {
  const { dimension, frequent, parts } = examples;
  const batches = Math.ceil(exampleCount(examples) / at.BATCH);
  const partRows = 1 + rowCount(parts) + Math.ceil(parts.features.length / at.BUNDLE_FEATURES);
  const space = new Allocator(0);
  fields.set(at.EXTRA_DOTS, space.take(at.BATCH * at.LANES + 1));
  fields.set(at.DOTS, space.take(at.BATCH * at.LANES + 1));
  fields.set(at.MATCH_STARTS, space.take(4 * (batches + 2)));
  fields.set(at.UNSORTED_MATCHES, space.take(4 * (at.MOST_MATCHES + 8)));
  fields.set(at.MATCHES, space.take(2 * (at.MOST_MATCHES + 4 * (batches + 2))));
  fields.set(at.RARE_SLOTS, space.take(2 * dimension));
  fields.set(at.PART_ROWS, space.take(partRows * at.ROW_BYTES));
  fields.set(at.FEATURE_ROWS, space.take((frequent + 1 + at.LANES * at.LONGEST_QUERY) * at.ROW_BYTES));
  return space.take(0);
}
