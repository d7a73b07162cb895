/* `auto` with a GPU: for each problem, a short trial decides between it and the SIMD engine. */
import { messageOf } from '../base/errors.js';
import type { Engine } from './engine.js';
import type { Problem } from './problem.js';

/** On a treebank, about this share of the examples are support vectors in an average block. */
const SUPPORT_SHARE = 1 / 3;
const MOST_SUPPORT = 131_072;
/** The first step compiles kernels and sends the support vectors, so it is not counted. */
const TIMED_STEPS = 3;

/** `onTrial` is told what was measured, and which engine was taken. */
export function quickerOf(gpu: Engine, simd: Engine, onTrial?: (outcome: string) => void): Engine {
  let description = `${gpu.description} or ${simd.description}`;
  return {
    /** After a trial, that of the engine which was taken. */
    get description() {
      return description;
    },

    // Dense products are what a GPU is best at, so they need no trial.
    matrix: gpu.matrix,

    async open(problem) {
      if (problem.signs.length === 0) return simd.open(problem);
      const support = Math.min(MOST_SUPPORT, Math.floor(SUPPORT_SHARE * problem.signs.length));
      const baseline = await timeSteps(simd, problem, support);
      const [speed, measured] = await timeSteps(gpu, problem, support).then(
        (found) => [found, `does ${rounded(found)}`] as const,
        (error: unknown) => [0, `fails (${messageOf(error)})`] as const,
      );
      const winner = speed > baseline ? gpu : simd;
      description = winner.description;
      onTrial?.(
        `Trial with ${rounded(support)} support vectors: ${simd.description} does ${rounded(baseline)} ` +
          `examples a second, and ${gpu.description} ${measured}. Taking ${winner.description}.`,
      );
      return winner.open(problem);
    },
  };
}

/** Examples a second in whole steps, since transfers and the update count as much as the scoring. */
async function timeSteps(engine: Engine, problem: Problem, supportCount: number): Promise<number> {
  const count = problem.signs.length;
  const support = new Int32Array(supportCount).map((_, example) => example);
  const session = await engine.open(problem);
  try {
    session.load(problem.bounds.map((bound, example) => (example < supportCount ? bound / 2 : 0)));
    const size = Math.min(session.blockSize, count);
    let fastest = Infinity;
    for (let step = 0; step <= TIMED_STEPS; step++) {
      const block = new Int32Array(size).map((_, lane) => (step * size + lane) % count);
      const start = performance.now();
      await session.step(block, support);
      if (step > 0) fastest = Math.min(fastest, performance.now() - start);
    }
    return (1000 * size) / fastest;
  } finally {
    await session.close();
  }
}

function rounded(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}
