/* The solver's steps on the processor. */
import { availableParallelism } from 'node:os';
import type { Engine, Session, Step } from '../engine.js';
import type { Problem } from '../problem.js';
import { instructionSet } from './native.js';
import { BLOCK } from './plan.js';
import { SupportTable } from './support-table.js';

const SWEEPS = 2;

/** WebAssembly SIMD on worker threads. Its results do not depend on the number of threads. */
export function simdEngine(threads = availableParallelism()): Engine {
  return {
    description: `simd (${instructionSet()}, ${threads} thread${threads === 1 ? '' : 's'})`,
    threads,
    open: async (problem) => new SimdSession(problem, threads),
  };
}

class SimdSession implements Session {
  readonly blockSize = BLOCK;
  private readonly table: SupportTable;
  private readonly alpha: Float64Array;
  /** Each example's place in the table, or -1. */
  private readonly places: Int32Array;

  constructor(
    private readonly problem: Problem,
    threads: number,
  ) {
    this.table = new SupportTable(problem.examples, problem.degree, threads);
    this.alpha = new Float64Array(problem.signs.length);
    this.places = new Int32Array(problem.signs.length).fill(-1);
  }

  load(alpha: Float64Array): void {
    this.alpha.set(alpha);
    this.places.fill(-1);
    this.table.clear();
  }

  assign(examples: Int32Array, alpha: ArrayLike<number>): void {
    const { places, table, problem } = this;
    for (let at = 0; at < examples.length; at++) {
      const example = examples[at];
      this.alpha[example] = alpha[at];
      if (places[example] >= 0) table.coefficients[places[example]] = alpha[at] * problem.signs[example];
    }
  }

  async score(block: Int32Array, support: Int32Array): Promise<Float64Array> {
    return this.run(block, support, false);
  }

  async step(block: Int32Array, support: Int32Array, offsets?: Float64Array): Promise<Step> {
    const { signs, bounds } = this.problem;
    const { scratch, runtime } = this.table;
    const scores = this.run(block, support, true);
    for (let lane = 0; lane < block.length; lane++) {
      if (offsets) scores[lane] += offsets[lane];
      scratch[lane] = this.alpha[block[lane]];
      scratch[BLOCK + lane] = signs[block[lane]];
      scratch[2 * BLOCK + lane] = bounds[block[lane]];
    }
    const array = (index: number): number => scratch.byteOffset + 8 * BLOCK * index;
    const change = runtime.kernel.update(array(0), array(1), array(2), array(3), SWEEPS);
    this.assign(block, scratch);
    return { scores, alpha: scratch.subarray(0, block.length), change };
  }

  async close(): Promise<void> {
    this.table.runtime.close();
  }

  private run(block: Int32Array, support: Int32Array, withGram: boolean): Float64Array {
    const { table, problem } = this;
    for (let place = table.count; place < support.length; place++) {
      const example = support[place];
      this.places[example] = place;
      table.coefficients[place] = this.alpha[example] * problem.signs[example];
    }
    table.append(support.subarray(table.count));
    return table.scoreExamples(block, withGram);
  }
}
