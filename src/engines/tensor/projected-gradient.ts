/*
 * A block's update in stock operations. Coordinates taken one at a time would cost an operation each,
 * so all move at once, towards their own clipped steps, and an exact line search says how far.
 * The step length is Barzilai and Borwein's (1988), which makes this the spectral projected gradient
 * method, scaled by the Gram matrix's diagonal. Nothing is read back between rounds.
 */
import * as tf from '@tensorflow/tfjs-core';

const LONGEST_STRIDE = 100;
/** A coefficient goes to its bound if that moves its own score by less than this. */
const TRACE = 1e-3;
/** Keeps 0 / 0 at 0 when nothing moves. */
const TINY = 1e-30;

/**
 * Enough to need no more epochs than sequential descent does on a treebank: 24 for 192 lanes, 51 for 2,048.
 * The linear kernel's Gram matrix is the worst conditioned.
 */
export function roundsFor(lanes: number, degree: number): number {
  return Math.ceil((degree === 1 ? 8 : 4) * Math.cbrt(lanes));
}

/** See `Steps.descend`. */
export function projectedGradient(
  rounds: number,
  gram: tf.Tensor2D,
  scores: tf.Tensor1D,
  start: tf.Tensor1D,
  limits: tf.Tensor2D,
): tf.Tensor2D {
  const [labels, lowest, highest, diagonal] = tf.split(limits, 4);
  const [zero, one, tiny] = [0, 1, TINY].map((value) => tf.scalar(value));
  const dot = (a: tf.Tensor, b: tf.Tensor): tf.Tensor => tf.sum(tf.mul(a, b));
  const clip = (x: tf.Tensor, low: tf.Tensor, high: tf.Tensor): tf.Tensor =>
    tf.minimum(tf.maximum(x, low), high);

  let coefficients: tf.Tensor = tf.reshape(start, [1, -1]);
  let residuals: tf.Tensor = tf.sub(labels, scores);
  let stride: tf.Tensor = one;

  const aim = (length: tf.Tensor): tf.Tensor =>
    clip(tf.add(coefficients, tf.mul(tf.div(residuals, diagonal), length)), lowest, highest);

  const advance = (move: tf.Tensor): void => {
    const response = tf.matMul(move, gram);
    const curvature = tf.maximum(dot(move, response), tiny);
    const share = clip(tf.div(dot(move, residuals), curvature), zero, one);
    coefficients = tf.add(coefficients, tf.mul(move, share));
    residuals = tf.sub(residuals, tf.mul(response, share));
    stride = tf.minimum(tf.div(dot(tf.square(move), diagonal), curvature), LONGEST_STRIDE);
  };

  for (let round = 0; round < rounds; round++) advance(tf.sub(aim(stride), coefficients));

  // A shortened step stops short of the bounds, and a trace of α would make an example a support vector.
  const target = aim(one);
  const toBound = tf.logicalOr(tf.equal(target, lowest), tf.equal(target, highest));
  const rest = tf.sub(target, coefficients);
  const near = tf.less(tf.mul(tf.abs(rest), diagonal), TRACE);
  const snap = tf.mul(rest, tf.cast(tf.logicalAnd(toBound, near), 'float32'));
  coefficients = tf.add(coefficients, snap);
  residuals = tf.sub(residuals, tf.matMul(snap, gram));
  return tf.concat([clip(coefficients, lowest, highest), residuals]) as tf.Tensor2D;
}
