/* The update's operations on TensorFlow. */
import type { Algebra } from '../descent.js';
import { TYPES, type Runtime, type Tensor } from './runtime.js';

export function tensorFlowAlgebra(runtime: Runtime): Algebra<Tensor> {
  const T = TYPES.float32;
  const operation =
    (name: string, more = {}) =>
    (...inputs: Tensor[]): Tensor =>
      runtime.run(name, inputs, { T, ...more });
  const select = operation('Select');
  const band = (matrix: Tensor, below: number): Tensor =>
    operation('MatrixBandPart', { Tindex: TYPES.int32 })(matrix, runtime.host(below), runtime.host(0));
  return {
    constant: (value) => runtime.floats(Float32Array.of(value), [1, 1]),
    add: operation('AddV2'),
    sub: operation('Sub'),
    mul: operation('Mul'),
    div: operation('RealDiv'),
    max: operation('Maximum'),
    clip: operation('ClipByValue'),
    equal: operation('Equal'),
    select,
    matMul: operation('MatMul'),
    dot: operation('MatMul', { transpose_a: true }),
    diagonal: (matrix) => runtime.reshape(operation('MatrixDiagPart')(matrix), [-1, 1]),
    lowerPart: (matrix) => band(matrix, -1),
    diagonalPart: (matrix) => band(matrix, 0),
    solver: (lower, identity) => (free, right) => {
      // Given a condition of one dimension, `Select` chooses whole rows.
      const system = select(runtime.reshape(free, [-1]), lower, identity);
      const solution = operation('MatrixTriangularSolve')(system, right);
      runtime.free(system);
      return solution;
    },
  };
}
