/*
 * A machine of degree 3 or 4 has too many conjunctions to expand. A small network learns to imitate
 * its scores (Buciluǎ et al. 2006), and hands it only the rows that score too near 0 to be sure of.
 */
import { setImmediate } from 'node:timers/promises';
import { Random } from '../../base/random.js';
import { SupportTable } from '../../engines/simd/support-table.js';
import { expand } from '../../sparse/factored.js';
import type { GatedMachine, KernelMachine } from '../machine.js';
import { RowBuilder, rowCount, type RowScore, type Rows } from '../../sparse/rows.js';
import { networkScore, NetworkLearner } from '../network/network.js';

const PROBES_PER_SUPPORT_VECTOR = 3;
const FEWEST_PROBES = 20_000;
const HELD_OUT = 4000;
const EPOCHS = 6;
const SHAPE = { units: 64, embedded: 8192, spread: 0.2 };
const [RATE, DIRECT_RATE] = [0.6, 0.03];
/** Past this, only a score's sign and rough size matter. */
const FAR = 1.5;
/** The doubtful margin, in root-mean-square errors of the network. */
const DOUBT = 1.05;

export interface GateOptions {
  /** For each feature, which piece of an example it describes: probes mix the pieces of support vectors. */
  readonly pieces: Int32Array;
  readonly threads: number;
  readonly signal?: AbortSignal;
}

/** The support vectors, then crosses of them: each is one with a piece taken from another. */
function makeProbes(exact: KernelMachine, pieces: Int32Array, random: Random): Rows {
  const support = expand(exact.support);
  const { starts, features } = support;
  const count = rowCount(support);
  const probes = new RowBuilder();
  const take = (sv: number, piece: number, inside: boolean): void => {
    for (let next = starts[sv]; next < starts[sv + 1]; next++) {
      if ((pieces[features[next]] === piece) === inside) probes.features.push(features[next]);
    }
  };
  const total = Math.max(FEWEST_PROBES, (1 + PROBES_PER_SUPPORT_VECTOR) * count);
  probes.features.reserve(Math.ceil((1.02 * total * features.length) / count));
  for (let sv = 0; sv < count; sv++) probes.copy(support, sv);
  while (probes.count < total) {
    const piece = pieces[features[random.below(features.length)]];
    take(random.below(count), piece, false);
    take(random.below(count), piece, true);
    probes.endRow();
  }
  return probes.view();
}

async function exactScores(
  exact: KernelMachine,
  probes: Rows,
  { threads, signal }: GateOptions,
): Promise<Float64Array> {
  const table = SupportTable.of(exact, threads);
  const scores = new Float64Array(rowCount(probes));
  try {
    for (let first = 0; first < scores.length; first += 4096) {
      table.score({ ...probes, starts: probes.starts.subarray(first, first + 4097) }, scores.subarray(first));
      await setImmediate();
      signal?.throwIfAborted();
    }
  } finally {
    table.runtime.close();
  }
  return scores;
}

function errorOf(score: number, target: number): number {
  return Math.abs(target) > FAR && score * Math.sign(target) > FAR ? 0 : score - target;
}

export async function gateMachine(exact: KernelMachine, options: GateOptions): Promise<GatedMachine> {
  const random = new Random(1);
  const probes = makeProbes(exact, options.pieces, random);
  const targets = await exactScores(exact, probes, options);
  const { starts, features } = probes;
  const learner = new NetworkLearner(exact.support.dimension, SHAPE, random);
  const order = new Int32Array(targets.length - HELD_OUT).map((_, index) => index);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const pace = 1 - epoch / EPOCHS;
    for (const probe of random.shuffle(order)) {
      const error = errorOf(learner.score(features, starts[probe], starts[probe + 1]), targets[probe]);
      if (error !== 0) learner.correct(error, pace * RATE, pace * DIRECT_RATE);
    }
    await setImmediate();
    options.signal?.throwIfAborted();
  }

  const network = learner.network();
  const imitate = networkScore(network);
  const trials = Array.from(targets.subarray(order.length), (target, index) => {
    return {
      target,
      score: imitate(features, starts[order.length + index], starts[order.length + index + 1]),
    };
  });
  const squares = trials.reduce((sum, { score, target }) => sum + errorOf(score, target) ** 2, 0);
  const margin = DOUBT * Math.sqrt(squares / HELD_OUT);
  const wrong = trials.filter(({ score, target }) => Math.abs(score) >= margin && score * target < 0);
  return { kind: 'gated', exact, network, margin, changed: wrong.length / HELD_OUT };
}

export function gatedScore({ network, margin }: GatedMachine): RowScore {
  const imitate = networkScore(network);
  return (features, start, end) => {
    const score = imitate(features, start, end);
    return Math.abs(score) < margin ? NaN : score;
  };
}
