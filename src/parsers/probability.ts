/* Sigmoids and softmaxes, in logs. */
import type { Calibration } from './algorithm.js';

/** log(1 / (1 + e^-x)), without overflow. */
export function logSigmoid(logOdds: number): number {
  return Math.min(logOdds, 0) - Math.log1p(Math.exp(-Math.abs(logOdds)));
}

/** The log of each weight's share, given the weights' logs. */
export function logSoftmax(logWeights: readonly number[]): number[] {
  const { length } = logWeights;
  let most = -Infinity;
  for (let at = 0; at < length; at++) most = Math.max(most, logWeights[at]);
  let sum = 0;
  for (let at = 0; at < length; at++) sum += logWeights[at] === most ? 1 : Math.exp(logWeights[at] - most);
  const total = most + Math.log(sum);
  const shares = logWeights.slice();
  for (let at = 0; at < length; at++) shares[at] -= total;
  return shares;
}

/** The probability that the sign of a score is the right answer. */
export function answerProbability(score: number, { slope, offset }: Calibration): number {
  const logOdds = slope * score + offset;
  return Math.exp(logSigmoid(score > 0 ? logOdds : -logOdds));
}
