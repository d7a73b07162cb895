/* The update's operations in stock tfjs. Broadcasting is slow there, so masks come from the host. */
import * as tf from '@tensorflow/tfjs-core';
import type { Algebra } from '../descent.js';
import { range } from '../terms.js';
import { indices } from './indicators.js';

/** The size of a triangular system must be a multiple of this. */
export const GROUP = 12;

/** Its tensors are the caller's to tidy up. */
export const tfjsAlgebra: Algebra<tf.Tensor> = {
  constant: (value) => tf.scalar(value),
  add: tf.add,
  sub: tf.sub,
  mul: tf.mul,
  div: tf.div,
  max: tf.maximum,
  clip: (values, lowest, highest) => tf.minimum(tf.maximum(values, lowest), highest),
  equal: tf.equal,
  select: tf.where,
  matMul: (matrix, vector) => tf.matMul(matrix, vector),
  dot: (a, b) => tf.matMul(a, b, true),
  diagonal(matrix) {
    const [size] = matrix.shape;
    return pick(matrix, [size, 1], (row) => row * size + row);
  },
  lowerPart: (matrix) => keep(matrix, (row) => [0, row + 1]),
  diagonalPart: (matrix) => keep(matrix, (row) => [row, row + 1]),
  solver,
};

/**
 * tfjs has no triangular solve. So the small squares on the diagonal are inverted, all at once, and each
 * substitution then makes one more group of unknowns exact. Inverting the whole matrix as the squares are
 * would lose every digit when examples are alike.
 */
function solver(lower: tf.Tensor, identity: tf.Tensor): (free: tf.Tensor, right: tf.Tensor) => tf.Tensor {
  const [size] = lower.shape;
  const groups = size / GROUP;
  const squaresOf = (matrix: tf.Tensor): tf.Tensor =>
    pick(matrix, [groups, GROUP, GROUP], (cell) => {
      const row = Math.floor(cell / GROUP);
      return row * size + row - (row % GROUP) + (cell % GROUP);
    });
  const inGroups = (vector: tf.Tensor): tf.Tensor => tf.reshape(vector, [groups, GROUP, 1]);
  const identities = squaresOf(identity);
  const withinGroups = tf.sub(squaresOf(lower), identities);
  const betweenGroups = keep(lower, (row) => [0, row - (row % GROUP)]);

  return (free, right) =>
    tf.tidy(() => {
      const isFree = tf.cast(free, 'float32');
      // (I + N)⁻¹ = (I − N)(I + N²)(I + N⁴)…, and the powers of N soon reach 0.
      let power = tf.mul(withinGroups, inGroups(isFree));
      let inverses = tf.sub(identities, power);
      for (let exponent = 2; exponent < GROUP; exponent *= 2) {
        power = tf.matMul(power, power);
        inverses = tf.add(inverses, tf.matMul(inverses, power));
      }
      const divide = (vector: tf.Tensor): tf.Tensor =>
        tf.reshape(tf.matMul(inverses, inGroups(vector)), [size, 1]);
      let solution = divide(right);
      for (let exact = 1; exact < groups; exact++)
        solution = divide(tf.sub(right, tf.mul(isFree, tf.matMul(betweenGroups, solution))));
      return solution;
    });
}

/** A tensor of the matrix's cells, both counted row by row. */
function pick(matrix: tf.Tensor, shape: number[], source: (cell: number) => number): tf.Tensor {
  const cells = range(tf.util.sizeFromShape(shape)).map(source);
  return tf.reshape(tf.gatherND(tf.reshape(matrix, [-1]), indices(cells)), shape);
}

/** Clears each row of a square matrix but for a range of its columns. */
function keep(matrix: tf.Tensor, columns: (row: number) => [start: number, end: number]): tf.Tensor {
  const [size] = matrix.shape;
  const mask = new Float32Array(size * size);
  for (let row = 0; row < size; row++) mask.subarray(row * size).fill(1, ...columns(row));
  return tf.tidy(() => tf.mul(matrix, tf.tensor2d(mask, [size, size])));
}
