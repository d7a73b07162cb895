/** Too few held-out scores say nothing; an SVM's margin of 1 is then taken as odds of about 12 to 1. */
const PRIOR = { slope: 2.5, offset: 0 };
const PRIOR_WEIGHT = 1;

/**
 * Fits P(positive) = sigmoid(slope·score + offset) by Newton's method (Platt 1999). A weak Gaussian
 * prior stands in for Platt's smoothed targets: it keeps the fit finite when the scores separate.
 */
export function fitSigmoid(
  scores: ArrayLike<number>,
  signs: ArrayLike<number>,
): { slope: number; offset: number } {
  let { slope, offset } = PRIOR;
  for (let iteration = 0; iteration < 100; iteration++) {
    let bySlope = PRIOR_WEIGHT * (slope - PRIOR.slope);
    let byOffset = PRIOR_WEIGHT * (offset - PRIOR.offset);
    let [ss, so, oo] = [PRIOR_WEIGHT, 0, PRIOR_WEIGHT];
    for (let index = 0; index < scores.length; index++) {
      const score = scores[index];
      const probability = 1 / (1 + Math.exp(-(slope * score + offset)));
      const error = probability - Number(signs[index] > 0);
      const curvature = probability * (1 - probability);
      bySlope += error * score;
      byOffset += error;
      ss += curvature * score * score;
      so += curvature * score;
      oo += curvature;
    }
    const determinant = ss * oo - so * so;
    const slopeStep = (oo * bySlope - so * byOffset) / determinant;
    const offsetStep = (ss * byOffset - so * bySlope) / determinant;
    const size = Math.hypot(slopeStep, offsetStep);
    if (size < 1e-6) break;
    // Far from the optimum a full step overshoots.
    const damping = 1 / (1 + size);
    slope -= damping * slopeStep;
    offset -= damping * offsetStep;
  }
  // A slope of 0 or less would undo the classifier's ranking.
  return { slope: Math.max(slope, 0.1), offset };
}
