/* The best model teaches small ones, which then race J.DepP; and a student of a million sentences. */
import { figures, kakari, measure, type Bench, type Table } from './bench.js';
import { accuracyOn } from './domains.js';
import { ours, peer, race } from './parsing.js';
import { FAST } from './training.js';
import { splice, vary, writeLattices } from './vary.js';
import { statSync } from 'node:fs';

const BEST = '--preset best --no-chunker --threads 2';
const STUDENT = `${FAST} --link-types --features general --max-epochs 10`;
/** The teacher's sentences, for each of the treebanks'. */
const TAUGHT = 2;

export async function student(bench: Bench): Promise<Table[]> {
  const { all, train } = bench;
  const teacher = await bench.model(all, BEST);
  const { sentences } = await bench.corpus(train);
  const text = `${bench.folder}/unlabelled`;
  await writeLattices(splice([...vary(sentences, 2 * TAUGHT * sentences.length)]), text);
  const taught = `--teacher ${teacher.path} --unlabelled ${text}`;
  const models = {
    teacher,
    'untaught network': await bench.model(all, STUDENT),
    student: await bench.model(all, `${STUDENT} ${taught}`),
  };
  const rows = [['model', 'seconds', 'MB', 'file MB', 'dev accuracy'] as (string | number)[]];
  for (const [name, model] of Object.entries(models)) {
    const size = (statSync(model.path).size / 1e6).toFixed(1);
    rows.push([
      name,
      ...figures(model).slice(0, 2),
      size,
      (await accuracyOn(bench, model.path, bench.dev)).toFixed(2),
    ]);
  }
  const entrants = [
    ...(await peer(bench, 'jdepp-shift-reduce', train)),
    ours('student', models.student.path),
  ];
  return [
    { title: 'A teacher and its student, from every treebank', rows },
    { title: 'Parsing 50,000 sentences', rows: await race(bench, 50_000, entrants) },
  ];
}

/** The teacher is the quickest model: this measures the student's time and memory, not what it learns. */
export async function million(bench: Bench): Promise<Table[]> {
  const teacher = await bench.model(bench.train, FAST);
  const [text, model] = ['million', 'million.kakari'].map((name) => `${bench.folder}/${name}`);
  await writeLattices(vary((await bench.corpus(bench.train)).sentences, 1_000_000), text);
  const options = [
    ...STUDENT.split(' '),
    '--engine',
    'simd',
    '--teacher',
    teacher.path,
    '--unlabelled',
    text,
  ];
  const run = await measure(kakari('train', await bench.lattice(bench.train), '-o', model, ...options));
  const rows = [
    ['sentences', 'seconds', 'MB', 'dev accuracy'],
    [1_000_000, ...figures(run).slice(0, 2), (await accuracyOn(bench, model, bench.dev)).toFixed(2)],
  ];
  return [{ title: 'A network student, with the labelling', rows }];
}
