/* The tensor engine: the solver's steps on any device, repeated with smaller tiles when its memory runs out. */
import { KakariError } from '../../base/errors.js';
import type { Engine, Session, Step } from '../engine.js';
import type { Problem } from '../problem.js';
import { MIB, isOutOfMemory, type Device, type Workspace } from './device.js';

/** `budget` is for the working tensors, in MiB. */
export function tensorEngine(device: Device, budget = device.defaultBudget / MIB): Engine {
  return {
    description: `tensor (${device.description})`,
    open: async (problem) => new TensorSession(device, problem, budget * MIB),
    matrix: (values, columns) => device.matrix(values, columns),
  };
}

class TensorSession implements Session {
  readonly blockSize: number;
  private readonly workspace: Workspace;
  /** All that is on the device can be rebuilt from these. */
  private readonly coefficients: Float32Array;

  constructor(
    private readonly device: Device,
    private readonly problem: Problem,
    budget: number,
  ) {
    this.coefficients = new Float32Array(problem.signs.length + 1);
    this.workspace = device.open(problem, this.coefficients, budget);
    this.blockSize = this.workspace.blockSize;
  }

  load(alpha: Float64Array): void {
    const { signs } = this.problem;
    for (let example = 0; example < alpha.length; example++)
      this.coefficients[example] = alpha[example] * signs[example];
    this.workspace.dropSupport();
  }

  assign(examples: Int32Array, alpha: ArrayLike<number>): void {
    const { signs } = this.problem;
    examples.forEach((example, at) => (this.coefficients[example] = alpha[at] * signs[example]));
    this.workspace.refresh(examples);
  }

  score(block: Int32Array, support: Int32Array): Promise<Float32Array> {
    return this.withinMemory(() => this.workspace.score(block, support));
  }

  async step(block: Int32Array, support: Int32Array, offsets?: Float64Array): Promise<Step> {
    const signs = Float32Array.from(block, (example) => this.problem.signs[example]);
    const signedBounds = signs.map((sign, lane) => sign * this.problem.bounds[block[lane]]);
    const lowest = signedBounds.map((bound) => Math.min(bound, 0));
    const highest = signedBounds.map((bound) => Math.max(bound, 0));
    // Adding to a score is the same as taking from the sign that it aims at.
    const targets = offsets ? signs.map((sign, lane) => sign - offsets[lane]) : signs;
    const { scores, coefficients, residuals } = await this.withinMemory(() =>
      this.workspace.step(block, support, { targets, lowest, highest }),
    );
    let change = 0;
    block.forEach((example, lane) => {
      // The objective is quadratic, so the mean of the slopes at the two ends is exact.
      const meanResidual = (targets[lane] - scores[lane] + residuals[lane]) / 2;
      change -= (coefficients[lane] - this.coefficients[example]) * meanResidual;
      this.coefficients[example] = coefficients[lane];
    });
    const whole = offsets?.map((offset, lane) => offset + scores[lane]) ?? scores;
    return { scores: whole, alpha: coefficients.map(Math.abs), change: Math.min(0, change) };
  }

  async close(): Promise<void> {
    this.workspace.dropAll();
  }

  private async withinMemory<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (!isOutOfMemory(error)) throw error;
        this.workspace.dropAll();
        if (this.workspace.halveTiles()) continue;
        throw new KakariError(
          `${this.device.description} ran out of memory, even with the smallest tiles`,
          'Lower --device-memory, which also makes blocks smaller, or use --engine simd',
        );
      }
    }
  }
}
