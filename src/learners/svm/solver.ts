/*
 * Block dual coordinate descent, after Hsieh et al. (2008), "A dual coordinate descent method for
 * large-scale linear SVM". Solves
 *
 *   min ½ αᵀQα − Σα   subject to 0 ≤ α ≤ C,   where Q[i][j] = y[i]·y[j]·K(x[i], x[j]).
 *
 * The kernel's +1 absorbs the bias, so there is no equality constraint and coordinates move alone.
 * Scores are computed afresh for each block, so rounding errors do not build up.
 */
import { setImmediate } from 'node:timers/promises';
import { Random } from '../../base/random.js';
import type { Engine, Session } from '../../engines/engine.js';
import { estimateProgress, forecastSupport } from './progress.js';
import type { Problem } from '../../engines/problem.js';
import { Leader } from './shared/leader.js';
import type { Sharing } from './shared/team.js';
import { initialState, type EpochReport, type SolverState } from './solver-state.js';

export interface SolverOptions {
  /** Stop when a full pass meets a mean violation of the optimality conditions no larger than this. */
  readonly tolerance: number;
  readonly maxEpochs: number;
  readonly seed: number;
  /** Give the mean of α over the last epoch, weighted towards its end (Polyak and Juditsky 1992). */
  readonly averaged?: boolean;
  /** Goes on from a state that `onPause` or `onEpoch` was given, on any engine. */
  readonly resume?: SolverState;
  /** Lets a large problem go in rounds. The steps stay the same, up to rounding. */
  readonly sharing?: Sharing;
  /** Called about ten times a second, between blocks, with the share of the work done. May throw to stop. */
  onPause?(state: SolverState, done: number): void | Promise<void>;
  onEpoch?(state: SolverState, report: EpochReport): void | Promise<void>;
}

export interface Solution {
  readonly alpha: Float64Array;
  /** The dual objective where the descent ended; negative, as LIBSVM prints it. */
  readonly objective: number;
  /** Primal less dual objective. Exact up to `GAP_SAMPLE` examples, else estimated from that many. */
  readonly gap: number;
  /** Whether the tolerance was met, and the gap bears it out. */
  readonly converged: boolean;
  readonly epochs: readonly EpochReport[];
  readonly kernelValues: number;
  /** The scores of the held-out examples, from before they were learnt. */
  readonly heldOutScores: Float64Array;
}

export const GAP_SAMPLE = 2048;
/** A converged run's gap is at most so many tolerances of the primal objective, within this range. */
const GAP_PER_TOLERANCE = 3;
const GAP_RANGE = [0.01, 0.5];
/** An averaged run this rough ends in a few epochs, too soon for shrinking to mislead: it needs no last full pass. */
const ROUGH_TOLERANCE = 0.15;
/** Held-out examples are scored, then join, at the end of this epoch. */
const JOINING_EPOCH = 2;
const PAUSE_MS = 100;
/** Whether to share is decided after this many examples, or an eighth of them. */
const SHARING_TRIAL = 8192;
/** Fewer examples would not fill a few slices. */
const FEWEST_SHARED = 1024;

export async function solve(problem: Problem, engine: Engine, options: SolverOptions): Promise<Solution> {
  const session = await engine.open(problem);
  const solver = new Solver(problem, engine, session, options);
  try {
    return await solver.run();
  } finally {
    await solver.close();
  }
}

class Solver {
  private readonly state: SolverState;
  private readonly inSupport: Uint8Array;
  private readonly started = performance.now();
  private lastPause = performance.now();
  private leader?: Leader;

  constructor(
    private readonly problem: Problem,
    private readonly engine: Engine,
    private readonly session: Session,
    private readonly options: SolverOptions,
  ) {
    this.state = options.resume ?? initialState(problem, options.seed);
    this.inSupport = new Uint8Array(problem.signs.length);
  }

  async run(): Promise<Solution> {
    const { state, options } = this;
    if (this.problem.start && !options.resume) {
      // The new examples have shown nothing yet, and about a third will become support vectors.
      this.decideSharing(Math.max(state.supportCount, state.alpha.length / 3));
      state.objective = await this.objective();
    }
    while (!state.converged && state.epochs.length < options.maxEpochs) {
      const report = await this.runEpoch();
      this.planNextEpoch(report);
      await options.onEpoch?.(state, report);
    }
    const { mean, objective, epochs, kernelValues, heldOutScores } = state;
    const alpha = mean ?? state.alpha;
    const gap = await this.dualityGap(alpha);
    // With a large cost, small violations can still leave the primal objective far from its optimum.
    const widest = Math.min(Math.max(GAP_PER_TOLERANCE * options.tolerance, GAP_RANGE[0]), GAP_RANGE[1]);
    const converged = state.converged && gap <= widest * (gap - objective);
    return { alpha, objective, gap, converged, epochs, kernelValues, heldOutScores };
  }

  async close(): Promise<void> {
    await this.session.close();
    await this.leader?.close((performance.now() - this.started) / 1000);
  }

  private get support(): Int32Array {
    return this.state.support.subarray(0, this.state.supportCount);
  }

  private async runEpoch(): Promise<EpochReport> {
    const { state, problem, options } = this;
    const epoch = state.epochs.length + 1;
    if (options.averaged && state.position === 0) state.mean = state.alpha.slice();
    this.inSupport.fill(0);
    for (const example of this.support) this.inSupport[example] = 1;
    this.session.load(state.alpha);
    await this.visit();

    const total = problem.signs.length;
    if (state.joined < total && epoch >= Math.min(JOINING_EPOCH, options.maxEpochs)) {
      const newcomers = range(total).subarray(state.joined);
      state.heldOutScores = await this.score(newcomers);
      state.order = Int32Array.from([...state.order, ...this.shuffle(newcomers)]);
      state.joined = total;
      await this.visit();
    }
    return {
      epoch,
      examples: state.order.length,
      supportVectors: state.alpha.reduce((count, alpha) => count + Number(alpha > 0), 0),
      objective: state.objective,
      violation: state.violationSum / Math.max(1, state.violationCount),
    };
  }

  /** Takes the rest of the epoch's examples, a block at a time. */
  private async visit(): Promise<void> {
    const { state, session, problem } = this;
    const trial =
      state.epochs.length > 0 || problem.start ? 0 : Math.min(SHARING_TRIAL, state.alpha.length / 8);
    while (state.position < state.order.length && !state.shared) {
      const from = state.position;
      await this.step(state.order.subarray(from, from + session.blockSize), this.support);
      if (from < trial && state.position >= trial) this.decideSharing(forecastSupport(state));
      await this.pause();
    }
    if (state.shared) await (await this.lead()).visit(this.step.bind(this), this.pause.bind(this));
  }

  private async step(block: Int32Array, support: Int32Array, offsets?: Float64Array): Promise<void> {
    const { state } = this;
    const { scores, alpha, change } = await this.session.step(block, support, offsets);
    state.kernelValues += block.length * (state.supportCount + block.length);
    state.objective += change;
    for (let lane = 0; lane < block.length; lane++) this.record(block[lane], scores[lane], alpha[lane]);
    state.position += block.length;
  }

  private decideSharing(supportVectors: number): void {
    const { sharing } = this.options;
    const { length } = this.state.alpha;
    if (sharing && length >= FEWEST_SHARED && length * supportVectors >= sharing.leastWork)
      this.state.shared = true;
  }

  private async lead(): Promise<Leader> {
    const { problem, engine, state, session, options } = this;
    return (this.leader ??= await Leader.open(problem, engine, state, session, options.sharing));
  }

  private record(example: number, score: number, updated: number): void {
    const { state } = this;
    const { signs, bounds } = this.problem;
    const gradient = signs[example] * score - 1;
    const alpha = state.alpha[example];
    // An engine that works in float32 stops a rounding error short of the bound.
    const atBound = alpha >= bounds[example] * (1 - 1e-6);
    // How firmly α is held against 0 or C; when it is not, the gradient is a violation.
    const slack = alpha === 0 ? gradient : atBound ? -gradient : -Math.abs(gradient);
    if (slack < 0) state.violationSum -= slack;
    if (slack < 0 || alpha > 0) state.violationCount++;
    state.slack[example] = slack;
    state.alpha[example] = Math.min(updated, bounds[example]);
    if (state.mean) {
      const elapsed = state.position / state.order.length;
      state.mean[example] = alpha + (state.alpha[example] - alpha) * (1 - elapsed * elapsed);
    }
    if (updated > 0 && !this.inSupport[example]) {
      this.inSupport[example] = 1;
      state.support[state.supportCount++] = example;
    }
  }

  /** Shrinks the active set, or restores it when the next pass is likely to be the last. */
  private planNextEpoch(report: EpochReport): void {
    const { state, problem } = this;
    const { tolerance } = this.options;
    const { violation } = report;
    const previous = state.epochs.at(-1)?.violation ?? violation;
    state.epochs.push(report);
    const rough = this.options.averaged && tolerance >= ROUGH_TOLERANCE;
    const seen = rough ? state.joined : report.examples;
    state.converged = seen === problem.signs.length && violation <= tolerance;

    const everyone = range(state.joined);
    const expected = violation * Math.min(1, violation / previous || 0);
    // Scores will still move by about the violation, so examples within that of the margin stay.
    const margin = 0.5 * violation + 0.05;
    const active =
      expected <= tolerance && !rough
        ? everyone
        : state.order.filter((example) => state.slack[example] < margin);
    state.supportCount = 0;
    for (const example of everyone)
      if (state.alpha[example] > 0) state.support[state.supportCount++] = example;
    state.order = this.shuffle(active);
    state.position = state.violationSum = state.violationCount = 0;
  }

  private async objective(): Promise<number> {
    const { alpha } = this.state;
    const { signs } = this.problem;
    this.session.load(alpha);
    const scores = await this.score(this.support);
    return scores.reduce((sum, score, at) => {
      const example = this.state.support[at];
      return sum + alpha[example] * ((signs[example] * score) / 2 - 1);
    }, 0);
  }

  /** Σ α·g + C·max(0, −g), where g is the gradient. Each term is 0 at the optimum. */
  private async dualityGap(alpha: Float64Array): Promise<number> {
    const { signs, bounds } = this.problem;
    const support = range(alpha.length).filter((example) => alpha[example] > 0);
    const sample = new Random(this.options.seed).shuffle(range(signs.length)).subarray(0, GAP_SAMPLE);
    this.session.load(alpha);
    const scores = await this.score(sample, support, alpha);
    const sum = sample.reduce((gap, example, at) => {
      const gradient = signs[example] * scores[at] - 1;
      return gap + alpha[example] * gradient + bounds[example] * Math.max(0, -gradient);
    }, 0);
    return (sum * signs.length) / Math.max(1, sample.length);
  }

  /** `alpha` is what the session holds. */
  private async score(
    examples: Int32Array,
    support = this.support,
    alpha = this.state.alpha,
  ): Promise<Float64Array> {
    if (this.state.shared) return (await this.lead()).score(examples, support, alpha);
    const { session } = this;
    const scores = new Float64Array(examples.length);
    for (let start = 0; start < examples.length; start += session.blockSize) {
      scores.set(await session.score(examples.subarray(start, start + session.blockSize), support), start);
    }
    return scores;
  }

  private shuffle(examples: Int32Array): Int32Array {
    const random = new Random(this.state.random);
    random.shuffle(examples);
    this.state.random = random.state;
    return examples;
  }

  /** When it is due, lets signals and messages in, then reports. */
  private async pause(): Promise<void> {
    if (performance.now() - this.lastPause <= PAUSE_MS) return;
    const { state, options } = this;
    await setImmediate();
    await options.onPause?.(state, estimateProgress(state, options.tolerance, options.maxEpochs));
    this.lastPause = performance.now();
  }
}

function range(length: number): Int32Array {
  return new Int32Array(length).map((_, index) => index);
}
