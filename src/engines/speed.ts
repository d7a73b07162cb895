/* Times an engine's scoring, for `kakari doctor` and the benchmarks. */
import type { Engine } from './engine.js';
import type { Problem } from './problem.js';

export interface SpeedOptions {
  /** How long to keep scoring. Default 0.3. */
  readonly seconds?: number;
  /** Default: as many as the engine scores in a fraction of that time. */
  readonly supportVectors?: number;
}

const FIRST_SUPPORT = 2048;

/** The kernel values a second with which an engine scores full blocks, sending and read-back included. */
export async function measureSpeed(
  engine: Engine,
  problem: Problem,
  { seconds = 0.3, supportVectors }: SpeedOptions = {},
): Promise<number> {
  const everyone = new Int32Array(problem.signs.length).map((_, example) => example);
  const session = await engine.open(problem);
  try {
    const block = everyone.subarray(-session.blockSize);
    const time = async (size: number): Promise<number> => {
      const start = performance.now();
      await session.score(block, everyone.subarray(0, size));
      return (performance.now() - start) / 1000;
    };
    session.load(problem.bounds);

    // These calls also compile the kernels and send the support vectors, so they are not counted.
    let size = Math.min(supportVectors ?? FIRST_SUPPORT, everyone.length);
    await time(size);
    while (!supportVectors && size < everyone.length && (await time(size)) < seconds / 3) {
      size = Math.min(4 * size, everyone.length);
      await time(size);
    }

    let fastest = Infinity;
    for (let spent = 0; spent < seconds;) {
      const taken = await time(size);
      fastest = Math.min(fastest, taken);
      spent += taken;
    }
    return (block.length * size) / fastest;
  } finally {
    await session.close();
  }
}
