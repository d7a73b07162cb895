/* Sigmoids and softmaxes, in logs. */
import type { Calibration } from './algorithm.js';

/** log(1 / (1 + e^-x)), without overflow. */
export function logSigmoid(logOdds: number): number {
  return Math.min(logOdds, 0) - Math.log1p(Math.exp(-Math.abs(logOdds)));
}

/** The log of each weight's share, given the weights' logs. */
export function logSoftmax(logWeights: readonly number[]): number[] {
  let most = -Infinity;
  for (const weight of logWeights) most = Math.max(most, weight);
  let sum = 0;
  for (const weight of logWeights) sum += Math.exp(weight - most);
  const total = most + Math.log(sum);
  return logWeights.map((weight) => weight - total);
}

/** The probability that the sign of a score is the right answer. */
export function answerProbability(score: number, { slope, offset }: Calibration): number {
  const logOdds = slope * score + offset;
  return Math.exp(logSigmoid(score > 0 ? logOdds : -logOdds));
}
