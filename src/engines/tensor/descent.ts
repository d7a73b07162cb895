/*
 * A block's update by coordinate descent, on tensors.
 *
 * Let G be the block's Gram matrix, d its diagonal, r the residuals, and S the part of G / d below the
 * diagonal. A sweep moves each coefficient in turn, after those before it:
 *
 *   move = clip(r / d − S·move)
 *
 * That looks sequential. But once it is known which moves are clipped, the others are the solution of one
 * triangular system. So a sweep guesses which are, solves, and corrects its guess from the solution.
 * A guess may still be wrong, so the move is then shortened as far as is needed to lower the objective.
 */

/** The operations that the update needs of a backend. Vectors are columns, and arithmetic broadcasts. */
export interface Algebra<T> {
  constant(value: number): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  max(a: T, b: T): T;
  clip(values: T, lowest: T, highest: T): T;
  equal(a: T, b: T): T;
  select(condition: T, ifTrue: T, ifFalse: T): T;
  matMul(matrix: T, vector: T): T;
  dot(a: T, b: T): T;
  diagonal(matrix: T): T;
  /** Clears what is above the diagonal. */
  lowerPart(matrix: T): T;
  /** Clears all but the diagonal. */
  diagonalPart(matrix: T): T;
  /**
   * Solves systems that have the rows of `lower` where `free` is true, and those of `identity` elsewhere.
   * `lower` is triangular, with ones on its diagonal.
   */
  solver(lower: T, identity: T): (free: T, right: T) => T;
}

/** For each example of a block. */
export interface Point<T> {
  readonly coefficients: T;
  /** The target less the score. */
  readonly residuals: T;
}

/**
 * The triangular solves in each sweep. With two in place of three, a linear kernel at a high cost stalls.
 * A sweep with none is a step of projected gradient. It gains little, but unlike the others it cannot
 * fail to gain, so a block that is not at its optimum always moves.
 */
const SWEEPS = [3, 0, 3];
/**
 * A move is taken whole if the best step along it is this long or longer, which keeps 3/4 of the best
 * gain. Only a whole move puts a coefficient on its bound, and one left just above 0 is a support vector.
 */
const LONG_ENOUGH = 2 / 3;
/** The curvature along a move is 0 when nothing moves, or when identical examples' moves cancel. */
const LEAST_CURVATURE = 1e-37;

/** Lowers the dual objective over a block's coefficients, each within its range. */
export function descend<T>(algebra: Algebra<T>, gram: T, start: Point<T>, lowest: T, highest: T): Point<T> {
  const { constant, add, sub, mul, div, max, clip, equal, select, matMul, dot } = algebra;
  const [zero, one, longEnough, leastCurvature] = [0, 1, LONG_ENOUGH, LEAST_CURVATURE].map(constant);
  const diagonal = algebra.diagonal(gram);
  const lower = algebra.lowerPart(div(gram, diagonal));
  const identity = algebra.diagonalPart(lower);
  const strictlyLower = sub(lower, identity);
  const solve = algebra.solver(lower, identity);

  const sweep = ({ coefficients, residuals }: Point<T>, solves: number): T => {
    const least = sub(lowest, coefficients);
    const most = sub(highest, coefficients);
    const alone = div(residuals, diagonal);
    let move = alone;
    for (let solved = 0; solved < solves; solved++) {
      const wanted = solved === 0 ? alone : sub(alone, matMul(strictlyLower, move));
      const allowed = clip(wanted, least, most);
      const free = equal(wanted, allowed);
      move = solve(free, select(free, alone, allowed));
    }
    return clip(move, least, most);
  };

  const advance = ({ coefficients, residuals }: Point<T>, move: T): Point<T> => {
    const scoreChanges = matMul(gram, move);
    const curvature = max(mul(dot(move, scoreChanges), longEnough), leastCurvature);
    const step = clip(div(dot(move, residuals), curvature), zero, one);
    return {
      coefficients: add(coefficients, mul(step, move)),
      residuals: sub(residuals, mul(step, scoreChanges)),
    };
  };

  return SWEEPS.reduce((point, solves) => advance(point, sweep(point, solves)), start);
}
