/* Kernel values a second on one thread, against the most that the core's load and arithmetic rates allow. */
import type { Cell } from '../../src/evaluation/table.js';
import { LANES } from '../../src/engines/simd/layout.js';
import { canRun, INSTRUCTION_SETS } from '../../src/engines/simd/native.js';
import { SupportTable } from '../../src/engines/simd/support-table.js';
import { Random } from '../../src/base/random.js';
import { exampleCount, expand, select, type Factored } from '../../src/sparse/factored.js';
import { makeProblem } from '../../src/engines/problem.js';
import { toRows, type Rows } from '../../src/sparse/rows.js';
import type { Bench, Table } from '../support/bench.js';
import { tournamentExamples } from '../support/problems.js';

const VECTOR_BYTES = { avx512: 64, avx2: 32, neon: 16, wasm: 16 };
/** What a recent x86 core can issue in a cycle. */
const [LOADS, OPERATIONS] = [2, 4];
/** For each lane of four bytes: a mask, a conversion, three products and a sum. */
const OPERATIONS_PER_TERM = 6;

function fastest(rounds: number, work: () => void): number {
  let least = Infinity;
  for (let round = 0; round < rounds; round++) {
    const started = performance.now();
    work();
    least = Math.min(least, (performance.now() - started) / 1000);
  }
  return least;
}

/** Each integer product waits three cycles for the one before. */
function cyclesPerSecond(): number {
  const steps = 2e7;
  const state = new Int32Array([3]);
  const seconds = fastest(10, () => {
    let x = state[0];
    for (let step = 0; step < steps; step += 2) {
      x = Math.imul(x, x);
      x = Math.imul(x, x);
    }
    state[0] = x;
  });
  return (3 * steps) / seconds;
}

function valuesPerSecond(support: Factored, queries: Rows, rounds: number): number {
  const coefficients = new Float32Array(exampleCount(support)).fill(1e-6);
  const table = SupportTable.of({ kind: 'kernel', degree: 3, support, coefficients }, 1);
  const scores = new Float64Array(queries.starts.length - 1);
  return (scores.length * coefficients.length) / fastest(rounds, () => table.score(queries, scores));
}

export async function kernel(bench: Bench): Promise<Table[]> {
  const { sentences } = await bench.corpus(bench.train);
  const { rows: vectors, signs, options } = await tournamentExamples(sentences, { features: 'rich' });
  const { examples } = makeProblem(vectors, signs, options);
  const order = new Random(1).shuffle(new Int32Array(exampleCount(examples)).map((_, index) => index));
  const support = select(examples, order.subarray(0, 70_000).sort());
  const queries = expand(examples, order.subarray(-1024));
  // The same arithmetic, with every load in the first-level cache and no rare features to sift.
  const count = exampleCount(support);
  const cached = {
    ...support,
    partIds: support.partIds.map((_, at) => support.partIds[at % support.width]),
    rare: toRows(Array(count).fill([])),
  };

  const clock = cyclesPerSecond();
  const rows: Cell[][] = [
    ['instructions', 'billion values/s', 'all in cache', 'limit', 'share of the limit'],
  ];
  const asked = process.env.KAKARI_SIMD;
  for (const name of INSTRUCTION_SETS.filter(canRun)) {
    process.env.KAKARI_SIMD = name;
    const perRow = LANES / VECTOR_BYTES[name];
    const cycles = Math.max(
      (perRow * support.width) / LOADS,
      (perRow * (support.width + 4 * OPERATIONS_PER_TERM)) / OPERATIONS,
    );
    const [real, best] = [support, cached].map((each) => valuesPerSecond(each, queries, 5 * bench.rounds));
    const limit = (clock * LANES) / cycles;
    rows.push([
      name,
      ...[real, best, limit].map((rate) => (rate / 1e9).toFixed(2)),
      `${Math.round((100 * real) / limit)}%`,
    ]);
  }
  process.env.KAKARI_SIMD = asked ?? '';
  return [
    {
      title: `The cubic kernel: ${count} support vectors of ${support.width} parts, at ${(clock / 1e9).toFixed(1)} GHz`,
      rows,
    },
  ];
}
