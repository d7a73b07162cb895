import { exampleCount, expand, type Factored } from '../../sparse/factored.js';
import type { KernelMachine } from '../kernel-machine.js';
import { rowAt, rowCount, type Rows } from '../../sparse/rows.js';
import { kernel } from '../reference.js';
import * as at from './layout.js';
import { BLOCK, MOST_QUERIES, planMemory } from './plan.js';
import { Runtime } from './runtime.js';

/** Helper threads start once this many kernel values have been computed, so small jobs never pay for them. */
const WORTH_THREADS = 2e6;
/** In 32-bit words. */
const CACHE_LINE = 16;

/** Support vectors in the kernel's memory (see layout.ts), and the scoring of queries against them. */
export class SupportTable {
  readonly runtime: Runtime;
  readonly coefficients: Float32Array;
  readonly gram: Float32Array;
  /** Four arrays of `BLOCK` doubles for the caller. */
  readonly scratch: Float64Array;
  count = 0;

  private readonly members: Int32Array;
  private readonly stagedParts: Int32Array;
  private readonly stagedStarts: Int32Array;
  private readonly stagedRare: Int32Array;
  private readonly queryStarts: Int32Array;
  private readonly queryFeatures: Int32Array;
  private readonly scores: Float64Array;
  private kernelValues = 0;

  /** Any of `examples` may become a support vector. */
  constructor(
    private readonly examples: Factored,
    private readonly degree: number,
    private readonly threads: number,
  ) {
    const capacity = exampleCount(examples);
    const { fields, lengths, scratch, bytes } = planMemory(examples, degree, threads);
    this.runtime = new Runtime(bytes);
    const { buffer, header } = this.runtime;
    for (const [field, value] of fields) header[field] = value;
    const ints = (field: number): Int32Array => new Int32Array(buffer, fields.get(field), lengths.get(field));
    ints(at.PART_STARTS).set(examples.parts.starts);
    ints(at.PART_FEATURES).set(examples.parts.features);
    ints(at.POSTINGS).set(examples.rare.features);
    this.runtime.kernel.reservePostings(examples.rare.features.length, examples.dimension);
    this.stagedParts = ints(at.STAGED_PARTS);
    this.stagedStarts = ints(at.STAGED_RARE_STARTS);
    this.stagedRare = ints(at.STAGED_RARE);
    this.queryStarts = ints(at.QUERY_STARTS);
    this.queryFeatures = ints(at.QUERY_FEATURES);
    this.coefficients = new Float32Array(buffer, fields.get(at.COEFFICIENTS), capacity);
    this.scores = new Float64Array(buffer, fields.get(at.SCORES), MOST_QUERIES);
    this.gram = new Float32Array(buffer, fields.get(at.GRAM), BLOCK * BLOCK);
    this.scratch = new Float64Array(buffer, scratch, 4 * BLOCK);
    this.members = new Int32Array(capacity);
  }

  /** A table of all a machine's support vectors. */
  static of({ support, degree, coefficients }: KernelMachine, threads: number): SupportTable {
    const table = new SupportTable(support, degree, threads);
    const { members } = table;
    for (let sv = 0; sv < members.length; sv++) members[sv] = sv;
    table.append(members);
    table.coefficients.set(coefficients);
    return table;
  }

  clear(): void {
    this.count = 0;
    this.runtime.kernel.clearSupport(rowCount(this.examples.parts), this.examples.dimension);
  }

  /** Makes these examples the next support vectors. The caller writes their coefficients. */
  append(chosen: Int32Array): void {
    this.members.set(chosen, this.count);
    this.count += chosen.length;
    for (let first = 0; first < chosen.length; first += BLOCK) {
      const some = chosen.subarray(first, first + BLOCK);
      this.stage(some);
      this.runtime.kernel.appendStaged(some.length);
    }
  }

  /** Writes each query's score to `out`. */
  score(queries: Rows, out: Float64Array): void {
    for (let first = 0; first < rowCount(queries); first += MOST_QUERIES) {
      const starts = queries.starts.subarray(first, first + MOST_QUERIES + 1);
      out.set(this.run({ starts, features: queries.features }, false), first);
    }
  }

  /** Scores at most `BLOCK` of the examples; with `withGram`, also fills `gram`. */
  scoreExamples(chosen: Int32Array, withGram: boolean): Float64Array {
    this.stage(chosen);
    return this.runtime.kernel.expandStaged(chosen.length)
      ? this.runJob(chosen.length, withGram)
      : this.run(expand(this.examples, chosen), withGram);
  }

  private run(queries: Rows, withGram: boolean): Float64Array {
    const tooLong = this.writeQueries(queries);
    const scores = this.runJob(rowCount(queries), withGram);
    if (tooLong.length > 0) this.scoreSlowly(queries, tooLong, withGram);
    return scores;
  }

  private runJob(count: number, withGram: boolean): Float64Array {
    const { runtime } = this;
    runtime.header[at.QUERY_COUNT] = count;
    runtime.header[at.GRAM_STRIDE] = withGram ? BLOCK : 0;
    this.kernelValues += count * this.count;
    if (this.kernelValues > WORTH_THREADS) runtime.start(this.threads);
    runtime.kernel.score();
    return this.scores.subarray(0, count);
  }

  private stage(chosen: Int32Array): void {
    const { stagedParts, stagedStarts, stagedRare } = this;
    const { width, partIds } = this.examples;
    const { starts, features } = this.examples.rare;
    const first = chosen[0];
    let inOrder = true;
    for (let index = 0; index < chosen.length; index++) {
      const example = chosen[index];
      stagedStarts[index + 1] = stagedStarts[index] + starts[example + 1] - starts[example];
      inOrder &&= example === first + index;
    }
    if (inOrder && chosen.length > 0) {
      stagedParts.set(partIds.subarray(first * width, (first + chosen.length) * width));
      stagedRare.set(features.subarray(starts[first], starts[first + chosen.length]));
      return;
    }
    // The examples lie far apart. One word of each cache line is copied first, so that the misses overlap.
    for (let index = 0; index < chosen.length; index++) {
      const from = chosen[index] * width;
      for (let part = 0; part < width; part += CACHE_LINE) stagedParts[part] = partIds[from + part];
      stagedParts[0] = partIds[from + width - 1];
      if (starts[chosen[index]] < features.length) stagedParts[0] = features[starts[chosen[index]]];
    }
    for (let index = 0, parts = 0, rare = 0; index < chosen.length; index++) {
      const example = chosen[index];
      for (let next = example * width, end = next + width; next < end;)
        stagedParts[parts++] = partIds[next++];
      for (let next = starts[example], end = starts[example + 1]; next < end;)
        stagedRare[rare++] = features[next++];
    }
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
