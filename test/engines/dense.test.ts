import fc from 'fast-check';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { Random } from '../../src/base/random.js';
import { DenseEngine } from '../../src/engines/dense/engine.js';
import { canRun, INSTRUCTION_SETS } from '../../src/engines/simd/native.js';

afterEach(() => vi.unstubAllEnvs());

it.each(INSTRUCTION_SETS.filter(canRun))(
  'multiplies matrices of any shape and layout with %s',
  (instructions) => {
    vi.stubEnv('KAKARI_SIMD', instructions);
    const engine = new DenseEngine(2);
    onTestFinished(() => engine.close());
    const random = new Random(1);
    const filled = (rows, columns) => {
      const matrix = engine.matrix(rows, columns);
      matrix.values.set(matrix.values.map(() => random.below(9) - 4));
      return matrix;
    };
    const factor = (rows, columns, turned) => (turned ? filled(columns, rows).T : filled(rows, columns));
    const cell = ({ values, columns, transposed }, row, column) =>
      transposed ? values[column * columns + row] : values[row * columns + column];
    const size = (max) => fc.integer({ min: 1, max });
    const shapes = fc.tuple(size(14), size(600), size(150), fc.boolean(), fc.boolean(), fc.boolean());
    fc.assert(
      fc.property(shapes, ([rows, depth, columns, leftTurned, rightTurned, biased]) => {
        const [left, right] = [factor(rows, depth, leftTurned), factor(depth, columns, rightTurned)];
        const bias = biased ? filled(1, columns) : undefined;
        // The last row must be left alone.
        const out = filled(rows + 1, columns);
        const expected = out.values.map((old, at) => {
          const [row, column] = [Math.floor(at / columns), at % columns];
          let sum = bias?.values[column] ?? 0;
          for (let k = 0; k < depth && row < rows; k++) sum += cell(left, row, k) * cell(right, k, column);
          return row < rows ? sum : old;
        });
        engine.multiply(left, right, out.slice(0, rows), bias);
        expect(out.values.every((value, at) => value === expected[at])).toBe(true);
      }),
      { seed: 1, numRuns: 40 },
    );
  },
);

it.skipIf(!canRun('avx2'))(
  'multiplies by rounded weights to a few parts in 10,000, huge values and all',
  () => {
    vi.stubEnv('KAKARI_SIMD', 'avx2');
    const engine = new DenseEngine(2);
    onTestFinished(() => engine.close());
    expect([engine.canRound(16, 128), engine.canRound(24, 128), engine.canRound(16, 100)]).toEqual([
      true,
      false,
      false,
    ]);
    const random = new Random(1);
    // Equal values are the worst for overflow, and one huge value for precision.
    const kinds = [() => random.next() - 0.5, () => 1, () => 0, (at) => (at % 97 ? random.next() - 0.5 : 50)];
    const filled = (rows, columns, kind) => {
      const matrix = engine.matrix(rows, columns);
      matrix.values.set(matrix.values.map((_, at) => kind(at)));
      return matrix;
    };
    const size = (max) => fc.integer({ min: 1, max });
    const kind = fc.constantFrom(...kinds);
    fc.assert(
      fc.property(size(14), size(10), size(6), kind, kind, (rows, runs, strips, leftKind, rightKind) => {
        const [left, weights] = [
          filled(rows, 128 * runs, leftKind),
          filled(16 * strips, 128 * runs, rightKind),
        ];
        const bias = filled(1, weights.rows, kinds[0]);
        const [exact, out] = [0, 1].map(() => filled(rows + 1, weights.rows, kinds[1]));
        engine.multiply(left, engine.round(weights), out.slice(0, rows), bias);
        engine.multiply(left, weights.T, exact.slice(0, rows), bias);
        const lengthOf = (matrix) => Math.hypot(...matrix.slice(0).values);
        const errors = exact.values.map((value, at) => Math.abs(value - out.values[at]));
        expect(Math.max(...errors)).toBeLessThanOrEqual(3e-4 * lengthOf(left) * lengthOf(weights));
      }),
      { seed: 1, numRuns: 60 },
    );
  },
);
