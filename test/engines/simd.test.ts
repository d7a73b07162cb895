import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { kernel, referenceEngine } from '../../src/engines/reference.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { canRun, INSTRUCTION_SETS } from '../../src/engines/simd/native.js';
import { SupportTable } from '../../src/engines/simd/support-table.js';
import { syntheticProblem } from '../../src/engines/synthetic.js';
import { expand } from '../../src/sparse/factored.js';
import { factorise } from '../../src/sparse/factorise.js';
import { makeProblem } from '../../src/engines/problem.js';
import { expandedScore, expandMachine } from '../../src/learners/svm/expansion.js';
import { rowAt, toRows } from '../../src/sparse/rows.js';
import { solve } from '../../src/learners/svm/solver.js';
import { AWKWARD_MACHINES, scoresOf } from './simd-support/machines.js';

afterEach(() => vi.unstubAllEnvs());

const DIMENSION = 1500;
const templates = new Int32Array(DIMENSION).map((_, id) => id % 9);
const feature = fc.oneof(
  { arbitrary: fc.nat(20), weight: 3 },
  fc.nat(DIMENSION - 1),
  fc.integer({ min: 990, max: 1000 }),
);
const short = fc.uniqueArray(feature, { maxLength: 30, size: 'max' });
// Around the length at which a dot product no longer fits a byte.
const long = fc.integer({ min: 250, max: 300 }).map((length) => Array.from({ length }, (_, id) => id));
const vectors = fc.array(fc.oneof({ arbitrary: short, weight: 40 }, long), {
  minLength: 1,
  maxLength: 300,
  size: 'max',
});
const SEEDED = { seed: 1, numRuns: 25 };
const indices = (length) => new Int32Array(length).map((_, index) => index);

it('factors examples and gives them back', () => {
  fc.assert(
    fc.property(vectors, (rows) => {
      const back = expand(factorise(toRows(rows), templates));
      rows.forEach((row, at) => expect(rowAt(back, at).slice().sort()).toEqual(Int32Array.from(row).sort()));
    }),
    SEEDED,
  );
});

describe.each(INSTRUCTION_SETS)('the SIMD engine on %s', (instructions) => {
  function use(test) {
    if (!canRun(instructions)) test.skip(`${instructions} does not run here`);
    vi.stubEnv('KAKARI_SIMD', instructions);
  }

  it("gives the reference's scores", async (test) => {
    use(test);
    await fc.assert(
      fc.asyncProperty(vectors, fc.integer({ min: 1, max: 4 }), async (rows, degree) => {
        // With one class no terms cancel, so the error is relative to the score.
        const problem = makeProblem(
          toRows(rows),
          rows.map(() => 1),
          { degree, cost: 1, templates },
        );
        const all = indices(problem.signs.length);
        const [ours, reference] = await Promise.all(
          [simdEngine(1), referenceEngine].map(async (engine) => {
            const session = await engine.open(problem);
            session.load(Float64Array.from(all, (index) => 1 / (1 + (index % 7))));
            const scores = Array.from(await session.score(all.subarray(0, 200), all));
            await session.close();
            return scores;
          }),
        );
        ours.forEach((score, at) => expect(score / reference[at]).toBeCloseTo(1, 4));
      }),
      SEEDED,
    );
  });

  it.for(Object.keys(AWKWARD_MACHINES))('scores exactly with %s', (name, test) => {
    use(test);
    const { machine, queries } = AWKWARD_MACHINES[name]();
    const table = SupportTable.of(machine, 1);
    const scores = new Float64Array(queries.length);
    table.score(toRows(queries), scores);
    expect([...scores]).toEqual(scoresOf(machine, queries));
  });

  it.for([1, 2, 3, 4])("reaches the reference's optimum at degree %i", async (degree, test) => {
    use(test);
    const problem = syntheticProblem({
      examples: degree === 2 ? 50 : 150,
      length: degree === 2 ? 270 : 20,
      degree,
    });
    const options = { tolerance: 1e-3, maxEpochs: 300, seed: 1 };
    const [ours, reference] = [
      await solve(problem, simdEngine(1), options),
      await solve(problem, referenceEngine, options),
    ];
    expect(ours.objective / reference.objective).toBeCloseTo(1, 3);
  });

  it('gives the same bits as WebAssembly on one thread, with three threads', async (test) => {
    const problem = syntheticProblem({ examples: 20_000 });
    const options = { tolerance: 0.1, maxEpochs: 2, seed: 1 };
    vi.stubEnv('KAKARI_SIMD', 'wasm');
    const expected = await solve(problem, simdEngine(1), options);
    use(test);
    const { alpha } = await solve(problem, simdEngine(3), options);
    expect(Buffer.from(alpha.buffer).equals(Buffer.from(expected.alpha.buffer))).toBe(true);
  });
});

it('names the instructions that run when asked for others', () => {
  vi.stubEnv('KAKARI_SIMD', 'mmx');
  expect(() => simdEngine(1)).toThrow(/KAKARI_SIMD is mmx.*wasm/);
});

it("expands a machine of degree 1 or 2 into one with the kernel's scores", () => {
  fc.assert(
    fc.property(vectors, vectors, fc.integer({ min: 1, max: 2 }), (support, queries, degree) => {
      const coefficients = Float32Array.from(support, (_, sv) => 1 / (1 + (sv % 5)));
      const score = expandedScore(
        expandMachine({
          kind: 'kernel',
          degree,
          coefficients,
          support: factorise(toRows(support), templates),
        }),
      );
      for (const query of queries.slice(0, 30)) {
        const x = new Set(query);
        const exact = support.reduce((sum, sv, at) => sum + coefficients[at] * kernel(x, sv, degree), 0);
        expect(score(Int32Array.from(query), 0, query.length) / exact).toBeCloseTo(1, 3);
      }
    }),
    SEEDED,
  );
});
