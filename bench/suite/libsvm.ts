/* The solver alone against LIBSVM: the time to come within 0.5% of its dual objective. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { labelText, vectorLine } from '../../src/export/vectors.js';
import { simdEngine } from '../../src/engines/simd/engine.js';
import { makeProblem } from '../../src/engines/problem.js';
import { rowAt } from '../../src/sparse/rows.js';
import { solve } from '../../src/learners/svm/solver.js';
import { findProgram } from '../peers.js';
import { measure, type Bench, type Table } from './bench.js';
import { tournamentExamples, type Examples } from './problems.js';

const SENTENCES = 2000;
const COST = 1e-4;
/** The loosest round tolerance that comes within 0.5%; the table shows how near it came. */
const TOLERANCE = 0.05;

/** Factoring the examples and starting the threads count; reading them does not. */
async function timeOurs(
  { rows, labels, options }: Examples,
  threads: number,
): Promise<{ seconds: number; objective: number }> {
  const started = performance.now();
  const problem = makeProblem(rows, labels, options);
  const { objective } = await solve(problem, simdEngine(threads), {
    tolerance: TOLERANCE,
    maxEpochs: 100,
    seed: 1,
  });
  return { seconds: (performance.now() - started) / 1000, objective };
}

async function timeLibsvm(
  { rows, labels, options }: Examples,
  folder: string,
): Promise<{ seconds: number; objective: number }> {
  const numbering = options.templates.map((_, id) => id + 1);
  const lines = Array.from(labels, (label, row) =>
    vectorLine(labelText(label > 0), rowAt(rows, row), numbering),
  );
  await writeWhole(`${folder}/examples`, lines.join(''));
  const flags = `-t 1 -d 3 -g 1 -r 1 -c ${COST} -m 4000 -e 0.01`.split(' ');
  const { seconds } = await measure(
    ['svm-train', ...flags, `${folder}/examples`, devNull],
    devNull,
    `${folder}/log`,
  );
  return { seconds, objective: Number(/obj = (\S+),/.exec(readFileSync(`${folder}/log`, 'utf8'))?.[1]) };
}

export async function libsvm(bench: Bench): Promise<Table[]> {
  const { sentences } = await bench.corpus(bench.small);
  const examples = await tournamentExamples(
    sentences.filter(({ bunsetsu }) => bunsetsu.length > 1).slice(0, SENTENCES),
    { features: 'paper', cost: COST },
  );
  const peer = findProgram('svm-train') ? await timeLibsvm(examples, bench.folder) : undefined;
  if (!peer) note('Left out LIBSVM: svm-train is not on PATH.');
  const rows: Cell[][] = [['solver', 'objective', 'from LIBSVM', 'seconds', "times LIBSVM's speed"]];
  if (peer) rows.push(['LIBSVM', peer.objective.toFixed(6), '', peer.seconds.toFixed(2), 1]);
  for (const threads of [1, 2]) {
    const runs = [];
    for (let round = 0; round < bench.rounds; round++) runs.push(await timeOurs(examples, threads));
    const [{ seconds, objective }] = runs.sort((a, b) => a.seconds - b.seconds);
    const apart = peer ? `${(100 * Math.abs(objective / peer.objective - 1)).toFixed(2)}%` : '';
    rows.push([
      simdEngine(threads).description,
      objective.toFixed(6),
      apart,
      seconds.toFixed(3),
      peer ? Math.round(peer.seconds / seconds) : '',
    ]);
  }
  return [{ title: `The solver on ${examples.labels.length.toLocaleString('en-US')} examples`, rows }];
}
