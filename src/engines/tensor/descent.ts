/*
 * A block's update by coordinate descent on the host. Each coordinate waits for the one before, so
 * stock operations would need a launch for each, or hundreds for a method that moves all at once.
 */
import type { Limits, Update } from './device.js';

const SWEEPS = 2;

/** `gram` has a row of `width` values for each example. */
export function descend(
  gram: Float32Array,
  width: number,
  scores: Float32Array,
  start: Float32Array,
  { labels, lowest, highest }: Limits,
): Update {
  const count = start.length;
  const coefficients = start.slice();
  const residuals = Float64Array.from(labels, (label, lane) => label - scores[lane]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let lane = 0, row = 0; lane < count; lane++, row += width) {
      const before = coefficients[lane];
      const target = before + residuals[lane] / gram[row + lane];
      coefficients[lane] = Math.min(Math.max(target, lowest[lane]), highest[lane]);
      const move = coefficients[lane] - before;
      if (move === 0) continue;
      for (let other = 0; other < count; other++) residuals[other] -= move * gram[row + other];
    }
  }
  return { scores, coefficients, residuals: Float32Array.from(residuals) };
}
