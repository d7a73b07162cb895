/* The solver alone against LIBSVM, ThunderSVM and scikit-learn-intelex. */
import { loadavg } from 'node:os';
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { labelText, vectorLine } from '../../src/export/vectors.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { makeProblem } from '../../src/engines/problem.js';
import { rowAt } from '../../src/sparse/rows.js';
import { solve } from '../../src/learners/svm/solver.js';
import { INTELEX, LIBSVM, runSolver, THUNDERSVM, type PeerSolver, type Solved } from '../solvers.js';
import type { Bench, Table } from './bench.js';
import { tournamentExamples, type Examples } from './problems.js';

const SENTENCES = 2000;
const COST = 1e-4;
/** The loosest round tolerances that come within 0.5% of the peers' objective, and that reach it. */
const [NEAR, SAME] = [0.05, 0.02];
/** On the whole corpus a peer is stopped after this many times Kakari's time. */
const PATIENCE = 31;

/** Factoring the examples and starting the threads count; reading them does not. */
async function timeOurs(
  { rows, labels, options }: Examples,
  threads: number,
  tolerance: number,
): Promise<Solved> {
  const [started, usage] = [performance.now(), process.cpuUsage()];
  const problem = makeProblem(rows, labels, options);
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
  const file = `${bench.folder}/examples`;
  const lines = Array.from(examples.labels, (label, row) =>
    vectorLine(labelText(label > 0), rowAt(examples.rows, row), numbering),
  );
  await writeWhole(file, lines.join(''));

  const cells = (name: string, threads: number, solved: Solved): Cell[] => [
    name,
    threads,
    solved.objective?.toFixed(6) ?? 'stopped',
    solved.seconds.toFixed(3),
    solved.processorSeconds?.toFixed(2) ?? '',
    loadavg()[0].toFixed(1),
  ];
  const own: { solved: Solved; row: Cell[] }[] = [];
  for (const [threads, tolerance] of ours) {
    const runs = [];
    for (let round = 0; round < rounds; round++) runs.push(await timeOurs(examples, threads, tolerance));
    const [solved] = runs.sort((a, b) => a.seconds - b.seconds);
    own.push({ solved, row: cells(`Kakari, tolerance ${tolerance}`, threads, solved) });
  }
  const head: Cell[] = ['solver', 'threads', 'objective', 'seconds', 'processor seconds', 'load'];
  const theirs: Cell[][] = [];
  for (const peer of peers) {
    const lack = peer.lack();
    note(lack ? `Left out ${peer.name}: ${lack}.` : `solving with ${peer.name}`);
    if (lack) continue;
    const { objective, seconds, ...rest } = runSolver(
      peer,
      file,
      COST,
      Math.ceil(patience * own.at(-1)!.solved.seconds),
    );
    theirs.push(cells(peer.name, peer.threads, { objective, seconds, ...rest }));
    head.push(`times ${peer.name}'s speed`);
    for (const { solved, row } of own)
      row.push(`${objective === undefined ? 'over ' : ''}${Math.floor(seconds / solved.seconds)}`);
  }
  return {
    title: `The solver on ${examples.labels.length.toLocaleString('en-US')} examples`,
    rows: [head, ...theirs.map((row) => head.map((_, at) => row[at] ?? '')), ...own.map(({ row }) => row)],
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
