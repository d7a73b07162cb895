import { exampleCount, expand, type Factored } from '../../sparse/factored.js';
import type { KernelMachine } from '../kernel-machine.js';
import { rowAt, rowCount, type Rows } from '../../sparse/rows.js';
import { kernel } from '../reference.js';
import * as at from './layout.js';
import { Allocator, Runtime } from './runtime.js';

/** The most queries in a job that also wants their Gram matrix. */
export const BLOCK = 2 * at.LANES;
const MOST_QUERIES = at.MOST_TILES * at.LANES;
/** Helper threads start once this many kernel values have been computed, so small jobs never pay for them. */
const WORTH_THREADS = 2e6;

/** Support vectors in the kernel's memory (see layout.ts), and the scoring of queries against them. */
export class SupportTable {
  readonly runtime: Runtime;
  readonly coefficients: Float32Array;
  readonly gram: Float32Array;
  /** Four arrays of `BLOCK` doubles for the caller. */
  readonly scratch: Float64Array;
  count = 0;

  private readonly members: Int32Array;
  /** For each part, its row's byte offset; -1 until a support vector uses it. */
  private readonly partOffsets: Int32Array;
  private readonly partStarts: Int32Array;
  private readonly partFeatures: Int32Array;
  private readonly supportParts: Int32Array;
  private readonly rareStarts: Int32Array;
  private readonly supportRare: Int32Array;
  private readonly queryStarts: Int32Array;
  private readonly queryFeatures: Int32Array;
  private readonly scores: Float64Array;
  private partCount = 0;
  private kernelValues = 0;

  /** Any of `examples` may become a support vector. */
  constructor(
    private readonly examples: Factored,
    private readonly degree: number,
    private readonly threads: number,
  ) {
    const { frequent, width, parts, rare } = examples;
    const capacity = exampleCount(examples);
    const lengths = new Map([
      [at.PART_STARTS, parts.starts.length],
      [at.PART_FEATURES, parts.features.length],
      [at.SUPPORT_PARTS, capacity * width],
      [at.RARE_STARTS, capacity + 1],
      [at.SUPPORT_RARE, rare.features.length],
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
    fields.set(at.DEGREE, degree).set(at.FREQUENT, frequent).set(at.WIDTH, width);

    this.runtime = new Runtime(memory.size);
    const { buffer, header } = this.runtime;
    for (const [field, value] of fields) header[field] = value;
    const ints = (field: number): Int32Array => new Int32Array(buffer, fields.get(field), lengths.get(field));
    this.partStarts = ints(at.PART_STARTS);
    this.partFeatures = ints(at.PART_FEATURES);
    this.supportParts = ints(at.SUPPORT_PARTS);
    this.rareStarts = ints(at.RARE_STARTS);
    this.supportRare = ints(at.SUPPORT_RARE);
    this.queryStarts = ints(at.QUERY_STARTS);
    this.queryFeatures = ints(at.QUERY_FEATURES);
    this.coefficients = new Float32Array(buffer, fields.get(at.COEFFICIENTS), capacity);
    this.scores = new Float64Array(buffer, fields.get(at.SCORES), MOST_QUERIES);
    this.gram = new Float32Array(buffer, fields.get(at.GRAM), BLOCK * BLOCK);
    this.scratch = new Float64Array(buffer, scratch, 4 * BLOCK);
    this.members = new Int32Array(capacity);
    this.partOffsets = new Int32Array(rowCount(parts)).fill(-1);
  }

  /** A table of all a machine's support vectors. */
  static of({ support, degree, coefficients }: KernelMachine, threads: number): SupportTable {
    const table = new SupportTable(support, degree, threads);
    for (let sv = 0; sv < coefficients.length; sv++) table.append(sv, coefficients[sv]);
    return table;
  }

  clear(): void {
    this.count = this.partCount = 0;
    this.partOffsets.fill(-1);
  }

  append(example: number, coefficient: number): void {
    const { width, partIds, rare } = this.examples;
    const { partOffsets, supportParts, supportRare } = this;
    const index = this.count++;
    this.members[index] = example;
    this.coefficients[index] = coefficient;
    for (let group = 0; group < width; group++) {
      const part = partIds[example * width + group];
      if (partOffsets[part] < 0) this.appendPart(part);
      supportParts[index * width + group] = partOffsets[part];
    }
    let length = this.rareStarts[index];
    for (let next = rare.starts[example]; next < rare.starts[example + 1]; next++) {
      supportRare[length++] = (rare.features[next] << at.BATCH_BITS) | (index % at.BATCH);
    }
    this.rareStarts[index + 1] = length;
  }

  /** Writes each query's score to `out`. */
  score(queries: Rows, out: Float64Array): void {
    for (let first = 0; first < rowCount(queries); first += MOST_QUERIES) {
      const starts = queries.starts.subarray(first, first + MOST_QUERIES + 1);
      out.set(this.run({ starts, features: queries.features }, false), first);
    }
  }

  /** Scores one job's queries; with `withGram`, at most `BLOCK` of them, and fills `gram`. */
  run(queries: Rows, withGram: boolean): Float64Array {
    const { runtime } = this;
    const count = rowCount(queries);
    const tooLong = this.writeQueries(queries);
    runtime.header[at.PART_COUNT] = this.partCount;
    runtime.header[at.SUPPORT_COUNT] = this.count;
    runtime.header[at.QUERY_COUNT] = count;
    runtime.header[at.GRAM_STRIDE] = withGram ? BLOCK : 0;
    this.kernelValues += count * this.count;
    if (this.kernelValues > WORTH_THREADS) runtime.start(this.threads);
    runtime.kernel.score();
    if (tooLong.length > 0) this.scoreSlowly(queries, tooLong, withGram);
    return this.scores.subarray(0, count);
  }

  private appendPart(part: number): void {
    const { starts, features } = this.examples.parts;
    let length = this.partStarts[this.partCount];
    for (let next = starts[part]; next < starts[part + 1]; next++)
      this.partFeatures[length++] = features[next];
    this.partOffsets[part] = this.partCount * at.LANES;
    this.partStarts[++this.partCount] = length;
  }

  /** Returns the queries that could overflow a byte; the kernel is given those empty. */
  private writeQueries({ starts, features }: Rows): number[] {
    const tooLong: number[] = [];
    let length = 0;
    let copiedTo = starts[0];
    const copy = (end: number): void =>
      this.queryFeatures.set(features.subarray(copiedTo, end), length - (end - copiedTo));
    for (let query = 0; query + 1 < starts.length; query++) {
      const size = starts[query + 1] - starts[query];
      if (size > at.LONGEST_QUERY) {
        tooLong.push(query);
        copy(starts[query]);
        copiedTo = starts[query + 1];
      } else length += size;
      this.queryStarts[query + 1] = length;
    }
    copy(starts[starts.length - 1]);
    return tooLong;
  }

  private scoreSlowly(queries: Rows, chosen: number[], withGram: boolean): void {
    const { degree, gram } = this;
    const support = expand(this.examples, this.members.subarray(0, this.count));
    for (const query of chosen) {
      const x = new Set(rowAt(queries, query));
      let score = 0;
      for (let sv = 0; sv < this.count; sv++)
        score += this.coefficients[sv] * kernel(x, rowAt(support, sv), degree);
      this.scores[query] = score;
      for (let other = 0; withGram && other < rowCount(queries); other++) {
        gram[query * BLOCK + other] = gram[other * BLOCK + query] = kernel(x, rowAt(queries, other), degree);
      }
    }
  }
}

/** Adds the offsets of a thread's arrays to `fields`, and returns the size of its space. */
function layOutSpace({ dimension, frequent, parts, rare }: Factored, fields: Map<number, number>): number {
  let mostRare = at.LONGEST_QUERY;
  for (let row = 0; row < rowCount(rare); row++)
    mostRare = Math.max(mostRare, rare.starts[row + 1] - rare.starts[row]);
  const space = new Allocator(0);
  fields.set(at.DOTS, space.take(at.BATCH * at.LANES));
  fields.set(at.MATCHES, space.take(4 * (at.BATCH * mostRare + 1)));
  fields.set(at.RARE_SLOTS, space.take(2 * dimension));
  fields.set(at.PART_ROWS, space.take(rowCount(parts) * at.LANES));
  fields.set(at.FEATURE_ROWS, space.take((frequent + 1 + at.LANES * at.LONGEST_QUERY) * at.LANES));
  return space.take(0);
}
