/* The solver alone against LIBSVM, ThunderSVM and scikit-learn-intelex. */
import { loadavg } from 'node:os';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { signText, vectorLine } from '../../src/export/vectors.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { makeProblem } from '../../src/engines/problem.js';
import { rowAt } from '../../src/sparse/rows.js';
import { solve } from '../../src/learners/svm/solver.js';
import { INTELEX, LIBSVM, runSolver, THUNDERSVM, type PeerSolver, type Solved } from '../support/solvers.js';
import type { Bench, Table } from '../support/bench.js';
import { quickest } from '../support/measure.js';
import { tournamentExamples, type Examples } from '../support/problems.js';

const SENTENCES = 2000;
const COST = 1e-4;
/** The loosest round tolerances that come within 0.5% of the peers' objective, and that reach it. */
const [NEAR, SAME] = [0.05, 0.02];
/** On the whole corpus a peer is stopped after this many times Kakari's time. */
const PATIENCE = 31;

/** Factoring the examples and starting the threads count; reading them does not. */
async function timeOurs(
  { rows, signs, options }: Examples,
  threads: number,
  tolerance: number,
): Promise<Solved> {
  const [started, usage] = [performance.now(), process.cpuUsage()];
  const problem = makeProblem(rows, signs, options);
  const { objective } = await solve(problem, simdEngine(threads), { tolerance, maxEpochs: 100, seed: 1 });
  const { user, system } = process.cpuUsage(usage);
  return {
    objective,
    seconds: (performance.now() - started) / 1000,
    processorSeconds: (user + system) / 1e6,
  };
}

interface Race {
  readonly sentences: number;
  readonly rounds: number;
  readonly ours: readonly (readonly [threads: number, tolerance: number])[];
  readonly peers: readonly PeerSolver[];
  /** In times the last of `ours`. 0 is no limit. */
  readonly patience: number;
}

async function race(bench: Bench, { sentences, rounds, ours, peers, patience }: Race): Promise<Table> {
  const usable = (await bench.corpus(bench.small)).sentences.filter(({ bunsetsu }) => bunsetsu.length > 1);
  const examples = await tournamentExamples(usable.slice(0, sentences), { features: 'paper', cost: COST });
  const numbering = examples.options.templates.map((_, id) => id + 1);
  const lines = Array.from(examples.signs, (sign, row) =>
    vectorLine(signText(sign > 0), rowAt(examples.rows, row), numbering),
  );
  const file = bench.save('examples', lines.join(''));

  const cells = (name: string, threads: number, solved: Solved): Cell[] => [
    name,
    threads,
    solved.objective?.toFixed(6) ?? 'stopped',
    solved.seconds.toFixed(3),
    solved.processorSeconds?.toFixed(2) ?? '',
    loadavg()[0].toFixed(1),
  ];
  const runs = await quickest(rounds, ours, ([threads, tolerance]) => timeOurs(examples, threads, tolerance));
  const own = ours.map(([threads, tolerance], at) =>
    cells(`Kakari, tolerance ${tolerance}`, threads, runs[at]),
  );
  const head: Cell[] = ['solver', 'threads', 'objective', 'seconds', 'processor seconds', 'load'];
  const theirs: Cell[][] = [];
  for (const peer of peers) {
    const lack = peer.lack();
    note(lack ? `Left out ${peer.name}: ${lack}.` : `solving with ${peer.name}`);
    if (lack) continue;
    const solved = runSolver(peer, file, COST, Math.ceil(patience * runs.at(-1)!.seconds));
    theirs.push(cells(peer.name, peer.threads, solved));
    head.push(`times ${peer.name}'s speed`);
    const over = solved.objective === undefined ? 'over ' : '';
    own.forEach((row, at) => row.push(over + Math.floor(solved.seconds / runs[at].seconds)));
  }
  return {
    title: `The solver on ${examples.signs.length.toLocaleString('en-US')} examples`,
    rows: [head, ...theirs.map((row) => head.map((_, at) => row[at] ?? '')), ...own],
  };
}

export async function libsvm(bench: Bench): Promise<Table[]> {
  const ours = [
    [1, NEAR],
    [2, NEAR],
    [2, SAME],
  ] as const;
  const peers = [LIBSVM, THUNDERSVM, INTELEX];
  return [await race(bench, { sentences: SENTENCES, rounds: bench.rounds, ours, peers, patience: 0 })];
}

export async function wholeCorpus(bench: Bench): Promise<Table[]> {
  const ours = [
    [2, NEAR],
    [2, SAME],
  ] as const;
  const peers = [THUNDERSVM, INTELEX];
  return [await race(bench, { sentences: Infinity, rounds: 1, ours, peers, patience: PATIENCE })];
}
