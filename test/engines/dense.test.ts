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
