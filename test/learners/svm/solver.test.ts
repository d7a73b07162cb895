import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tournamentExamples } from '../../../bench/support/problems.js';
import { Random } from '../../../src/base/random.js';
import { signText, vectorLine } from '../../../src/export/vectors.js';
import { kernel } from '../../../src/engines/reference.js';
import { simdEngine } from '../../../src/engines/simd/engine.js';
import { syntheticProblem } from '../../../src/engines/synthetic.js';
import { expand } from '../../../src/sparse/factored.js';
import { fitSigmoid } from '../../../src/learners/svm/platt.js';
import { makeProblem } from '../../../src/engines/problem.js';
import { rowAt, toRows } from '../../../src/sparse/rows.js';
import { solve } from '../../../src/learners/svm/solver.js';
import { readCorpus } from '../../../src/treebank/read-corpus.js';
import { SAMPLE_TRAIN, scratchFolder } from '../../support/cli.js';
import { needCorpus } from '../../support/corpora.js';

const folder = scratchFolder();
const engine = simdEngine(1);
const TIGHT = { tolerance: 1e-3, maxEpochs: 500, seed: 1 };

async function compareWithLibsvm({ rows, signs, options }) {
  const numbering = options.templates.map((_, id) => id + 1);
  const file = join(folder, 'examples');
  const lines = Array.from(signs, (sign, at) => vectorLine(signText(sign > 0), rowAt(rows, at), numbering));
  writeFileSync(file, lines.join(''));
  const flags = `-t 1 -d ${options.degree} -g 1 -r 1 -c ${options.cost} -m 1000 -e 0.01`.split(' ');
  const theirs = Number(
    /obj = (\S+),/.exec(execFileSync('svm-train', [...flags, file, `${file}.model`]).toString())[1],
  );
  const { objective, converged } = await solve(makeProblem(rows, signs, options), engine, TIGHT);
  expect(converged).toBe(true);
  expect(Math.abs(objective / theirs - 1)).toBeLessThan(0.005);
}

// LIBSVM has a free bias, which on so few examples moves its optimum. With a mirror image of each example
// in the other class its best bias is 0, and the two solve one problem.
it.for([
  [1, 0.01],
  [2, 1e-3],
  [3, 1e-4],
  [4, 1e-6],
])("reaches LIBSVM's dual objective at degree %i, cost %d", async ([degree, cost]) => {
  const { sentences } = await readCorpus([SAMPLE_TRAIN]);
  const { rows, signs, options } = await tournamentExamples(sentences, { features: 'paper', degree, cost });
  const vectors = Array.from(signs, (_, at) => rowAt(rows, at));
  await compareWithLibsvm({
    rows: toRows([...vectors, ...vectors.map((row) => row.map((id) => id + options.templates.length))]),
    signs: [...signs, ...signs.map((sign) => -sign)],
    options: { ...options, templates: Int32Array.from([...options.templates, ...options.templates]) },
  });
});

it("comes within 0.5% of LIBSVM's dual objective on a real treebank", async (test) => {
  const { sentences } = await readCorpus([needCorpus(test, 'kwdlc-train')]);
  await compareWithLibsvm(
    await tournamentExamples(sentences.slice(0, 800), { features: 'paper', cost: 1e-4 }),
  );
});

it('reports the objective and the duality gap of the α that it returns', async () => {
  const problem = syntheticProblem({ examples: 300 });
  const { alpha, objective, gap, converged } = await solve(problem, engine, { ...TIGHT, maxEpochs: 2 });
  const { signs, bounds, degree } = problem;
  const rows = expand(problem.examples);
  let [norm, loss, sum] = [0, 0, 0];
  signs.forEach((sign, i) => {
    const x = new Set(rowAt(rows, i));
    const margin =
      sign * alpha.reduce((score, a, j) => score + a * signs[j] * kernel(x, rowAt(rows, j), degree), 0);
    norm += alpha[i] * margin;
    loss += bounds[i] * Math.max(0, 1 - margin);
    sum += alpha[i];
  });
  expect(converged).toBe(false);
  expect(objective / (norm / 2 - sum)).toBeCloseTo(1, 4);
  expect(gap / (norm + loss - sum)).toBeCloseTo(1, 2);
});

it('goes on from a saved state, or from a solution, to the same place', async () => {
  const problem = syntheticProblem({ examples: 2000 });
  let saved;
  const onEpoch = (state, { epoch }) => void (epoch === 2 && (saved = structuredClone(state)));
  const whole = await solve(problem, engine, { ...TIGHT, onEpoch });
  expect(whole.epochs.some(({ examples }) => examples < problem.signs.length)).toBe(true);
  expect((await solve(problem, engine, { ...TIGHT, resume: saved })).alpha).toEqual(whole.alpha);
  const again = await solve({ ...problem, start: whole.alpha }, engine, TIGHT);
  expect(again.epochs).toHaveLength(1);
  expect(again.objective / whole.objective).toBeCloseTo(1, 4);
});

it('merges identical examples, and ends on opposite ones at a high cost', async () => {
  const rows = toRows([[0, 1], [1, 0], [0, 1], [2]]);
  const problem = makeProblem(rows, [1, 1, -1, 1], { degree: 3, cost: 100, templates: new Int32Array(3) });
  expect([...problem.bounds]).toEqual([200, 100, 100]);
  const { converged, epochs } = await solve(problem, engine, { ...TIGHT, maxEpochs: 20 });
  expect([converged, epochs.length]).toEqual([false, 20]);
});

it('fits the sigmoid that made the signs', () => {
  const random = new Random(1);
  const scores = Array.from({ length: 20_000 }, () => 6 * random.next() - 3);
  const signs = scores.map((score) => (random.next() < 1 / (1 + Math.exp(0.5 - 1.5 * score)) ? 1 : -1));
  expect(fitSigmoid(scores, signs)).toEqual({
    slope: expect.closeTo(1.5, 1),
    offset: expect.closeTo(-0.5, 1),
  });
});
