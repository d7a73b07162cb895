/*
 * The solver's pass over its examples, with the scoring shared. The pass is cut into rounds, and each is
 * scored under α as it stood when the round before began. So the next round can be scored while the leader
 * takes this one's steps. To a returned score the leader adds the sum over the α that have changed since.
 */
import { IntList } from '../../../base/int-list.js';
import type { Engine, Session } from '../../../engines/engine.js';
import type { Problem } from '../../../engines/problem.js';
import type { RoundState, SolverState } from '../solver-state.js';
import { FrozenScorer } from './frozen-scorer.js';
import { RoundScores, type Changes } from './round-scores.js';
import { SLICE_UNIT, type Sharing, type Team } from './team.js';

/** The leader's own sums have about a round of terms, so this keeps them a small share of the whole. */
const SUPPORT_PER_ROUND_EXAMPLE = 112;
/** With shorter rounds the queue's delay would show. A small problem has eight rounds to a pass. */
const SHORTEST_ROUND = 2560;

/** The solver's own step, over `support`, with `offsets` for the rest of each score. */
export type TakeStep = (block: Int32Array, support: Int32Array, offsets: Float64Array) => Promise<void>;

export class Leader {
  private readonly scores: RoundScores;

  private constructor(
    private readonly state: SolverState,
    /** For the steps. Its α is the change since the freeze, for the examples that have changed. */
    private readonly session: Session,
    private readonly frozen: Session,
    private readonly team?: Team,
  ) {
    this.scores = new RoundScores(new FrozenScorer(frozen, state.alpha.length), team);
  }

  static async open(
    problem: Problem,
    engine: Engine,
    state: SolverState,
    session: Session,
    sharing?: Sharing,
  ): Promise<Leader> {
    return new Leader(state, session, await engine.open(problem), await sharing?.openTeam?.(problem));
  }

  /** Takes the rest of `state.order`. The state can be saved whenever `pause` is called. */
  async visit(step: TakeStep, pause: () => Promise<void>): Promise<void> {
    const { state, scores } = this;
    const { order } = state;
    if (state.position < order.length) {
      let round = (state.round ??= this.firstRound());
      let number = await scores.start(order.subarray(state.position, round.end), this.frozenAlpha(round));
      for (; round.end < order.length; number++) {
        await scores.add(order.subarray(round.end, round.next), this.changes(round, round.start));
        await this.takeSteps(round, number, step, pause);
        round = state.round = this.roundAfter(round);
      }
      await this.takeSteps(round, number, step, pause);
    }
    state.round = undefined;
  }

  /** Scores examples under an α that stays as it is. */
  async score(examples: Int32Array, support: Int32Array, alpha: Float64Array): Promise<Float64Array> {
    const whole = { changed: support.slice(), alpha: valuesAt(alpha, support) };
    return this.scores.get(await this.scores.start(examples, whole), 0, examples.length, async () => {});
  }

  /** `seconds` is the time of the whole solving. */
  async close(seconds: number): Promise<void> {
    await this.frozen.close();
    await this.team?.close({ seconds, ...this.scores.times });
  }

  private async takeSteps(
    round: RoundState,
    number: number,
    step: TakeStep,
    pause: () => Promise<void>,
  ): Promise<void> {
    const { state, session } = this;
    const first = state.position;
    const changed = new IntList();
    const addChanges = (from: number): void => {
      const known = changed.length;
      const moves: number[] = [];
      this.eachChange(round, from, state.position, (example, before) => {
        changed.push(example);
        moves.push(state.alpha[example] - before);
      });
      session.assign(changed.view().subarray(known), moves);
    };
    session.load(state.alpha);
    addChanges(round.previous);
    while (state.position < round.end) {
      const from = state.position;
      const to = Math.min(from + session.blockSize, round.end);
      const offsets = await this.scores.get(number, from - first, to - first, pause);
      await step(state.order.subarray(from, to), changed.view(), offsets);
      addChanges(from);
      await pause();
    }
  }

  private firstRound(): RoundState {
    const { position, order, alpha } = this.state;
    const end = this.endOfRound(position);
    const before = Float64Array.from(order.subarray(position, end), (example) => alpha[example]);
    return { previous: position, start: position, end, next: this.endOfRound(end), before };
  }

  private roundAfter({ previous, start, end, next, before }: RoundState): RoundState {
    const { order, alpha } = this.state;
    const values = new Float64Array(next - start);
    values.set(before.subarray(start - previous));
    for (let at = end; at < next; at++) values[at - start] = alpha[order[at]];
    return { previous: start, start: end, end: next, next: this.endOfRound(next), before: values };
  }

  private endOfRound(start: number): number {
    const { order, alpha, supportCount } = this.state;
    const size = Math.max(
      supportCount / SUPPORT_PER_ROUND_EXAMPLE,
      Math.min(SHORTEST_ROUND, alpha.length / 8),
    );
    return Math.min(order.length, start + SLICE_UNIT * Math.ceil(size / SLICE_UNIT));
  }

  /** α as it stood at `round.previous`, over today's support list. */
  private frozenAlpha(round: RoundState): Changes {
    const { alpha, support, supportCount, position } = this.state;
    const frozen = alpha.slice();
    this.eachChange(round, round.previous, position, (example, before) => (frozen[example] = before));
    const changed = support.slice(0, supportCount);
    return { changed, alpha: valuesAt(frozen, changed) };
  }

  /** The α that changed from `round.previous` up to `end`. */
  private changes(round: RoundState, end: number): Changes {
    const changed = new IntList();
    this.eachChange(round, round.previous, end, (example) => changed.push(example));
    return { changed: changed.view().slice(), alpha: valuesAt(this.state.alpha, changed.view()) };
  }

  /** A pass visits an example once, so its α has changed at most once. */
  private eachChange(
    { previous, before }: RoundState,
    from: number,
    to: number,
    onChange: (example: number, before: number) => void,
  ): void {
    const { order, alpha } = this.state;
    for (let at = from; at < to; at++) {
      if (alpha[order[at]] !== before[at - previous]) onChange(order[at], before[at - previous]);
    }
  }
}

function valuesAt(alpha: Float64Array, examples: Int32Array): Float32Array {
  const values = new Float32Array(examples.length);
  for (let at = 0; at < examples.length; at++) values[at] = alpha[examples[at]];
  return values;
}
