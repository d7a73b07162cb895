/* Checks an engine against a problem whose answer is known. */
import { KakariError } from '../base/errors.js';
import type { Engine } from './engine.js';
import type { Problem } from './problem.js';
import { toRows } from '../sparse/rows.js';

/*
 * Four examples over frequent features 0 to 2 and rare features 3 and 4:
 *
 *   {0, 1, 3} +   {0, 2, 3} −   {0, 1, 2, 4} +   {2, 3, 4} −
 *
 * The first two are support vectors with α = 1/32 and 1/64, and the last two are the block. With the
 * cubic kernel they score 27/32 − 27/64 and 8/32 − 27/64. Their Gram matrix is [125 27; 27 64].
 */
const PROBLEM: Problem = {
  examples: {
    dimension: 5,
    frequent: 3,
    parts: toRows([[], [0, 1], [0], [2]]),
    width: 2,
    partIds: Int32Array.of(1, 0, 2, 3, 1, 3, 0, 3),
    rare: toRows([[3], [3], [4], [3, 4]]),
  },
  signs: Int8Array.of(1, -1, 1, -1),
  bounds: Float64Array.of(1, 1, 1, 1),
  degree: 3,
  heldOutFrom: 4,
};
const ALPHA = Float64Array.of(1 / 32, 1 / 64, 0, 0);
const SCORES = [27 / 64, -11 / 64];
/** Solves 125a − 27b = 37/64 and −27a + 64b = 53/64. */
const OPTIMUM = [3799 / 465_344, 7624 / 465_344];
const CHANGE = -(37 * OPTIMUM[0] + 53 * OPTIMUM[1]) / 128;

/** Runs one block whose answer is known. A faulty driver gives zeros or noise, and no error. */
export async function selfCheck(engine: Engine): Promise<void> {
  const expect = (what: string, found: ArrayLike<number>, known: number[], tolerance: number): void => {
    if (known.every((value, at) => Math.abs(found[at] / value - 1) <= tolerance)) return;
    const show = (values: ArrayLike<number>): string =>
      Array.from(values, (x) => x.toPrecision(6)).join(', ');
    throw new KakariError(
      `${engine.description} failed its self-check: it gave ${what} ${show(found)} for ${show(known)}`,
      'Run "kakari doctor" to find an engine that works here',
    );
  };
  const session = await engine.open(PROBLEM);
  try {
    session.load(ALPHA);
    const { scores, alpha, change } = await session.step(Int32Array.of(2, 3), Int32Array.of(0, 1));
    expect('the scores', scores, SCORES, 1e-5);
    // An update need not reach the optimum, but two sweeps come this near.
    expect('α', alpha, OPTIMUM, 0.1);
    expect('the objective', [change], [CHANGE], 0.02);
    // The update has reached the engine's own α, to more digits than a reduced-precision product keeps.
    const [a, b] = [alpha[0], alpha[1]];
    const known = [SCORES[0] + 125 * a - 27 * b, SCORES[1] + 27 * a - 64 * b];
    // Every lane is filled, because a wide block can take other code than a narrow one.
    const full = new Int32Array(session.blockSize).map((_, lane) => 2 + (lane % 2));
    const later = Array.from(await session.score(full, Int32Array.of(0, 1, 2, 3)));
    for (let lane = 0; lane < full.length; lane += 2)
      expect('the scores', later.slice(lane, lane + 2), known, 1e-5);
  } finally {
    await session.close();
  }
}
