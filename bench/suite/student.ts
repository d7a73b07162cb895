/* The best model teaches small ones, which then race J.DepP; and a student of a million sentences. */
import { statSync } from 'node:fs';
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import type { Cell } from '../../src/evaluation/table.js';
import { listFiles } from '../../src/formats/input/files.js';
import { saveModel } from '../../src/model/model.js';
import { train } from '../../src/training/library.js';
import { readUnlabelled } from '../../src/treebank/unlabelled.js';
import { readLongLines } from '../../starter/sources.js';
import { findProgram } from '../peers.js';
import { figures, kakari, measure, type Bench, type Table } from './bench.js';
import { accuracyOn } from './domains.js';
import { vectorsOf } from './encoder.js';
import { NEEDS_TEXT, textFolder } from './open-text.js';
import { ours, peer, race } from './parsing.js';
import { FAST } from './training.js';
import { vary, writeLattices } from './vary.js';

const STUDENT = { features: 'lean', learner: 'network', chunker: false, maxEpochs: 20 } as const;
const STUDENT_FLAGS = '--features lean --learner network --no-chunker';

/** The open text's long sentences, in the treebanks' tags. */
async function unlabelled({ folder }: Bench, source: string): Promise<string> {
  const [lines, morphemes] = [`${folder}/long.txt`, `${folder}/long.mecab`];
  const files = (await listFiles(source)).map(({ path }) => path);
  await writeWhole(lines, (await readLongLines(files)).join('\n'));
  const dictionary = process.env.KAKARI_BENCH_JUMAN ?? '/var/lib/mecab/dic/juman-utf8';
  await measure(['mecab', '-d', dictionary], lines, morphemes);
  return morphemes;
}

export async function student(bench: Bench, encoder?: string): Promise<Table[]> {
  const source = textFolder();
  if (!source || !findProgram('mecab')) {
    note(`Left out the student: it needs mecab with the JUMAN dictionary, and ${NEEDS_TEXT}.`);
    return [];
  }
  const text = await unlabelled(bench, source);
  const [gold, dev] = [await bench.corpus(bench.all), await bench.corpus(bench.dev)];
  const vectors = encoder ? await vectorsOf(encoder, [await readUnlabelled([text]), dev]) : undefined;
  const [teacher, taught] = ['teacher', 'student'].map((name) => `${bench.folder}/${name}.kakari`);
  const model = encoder
    ? await train(await bench.corpus(bench.train), { encoder, linkTypes: false }, { engine: 'simd', vectors })
    : await train(gold, { preset: 'best' }, { engine: 'simd' });
  await saveModel(model, teacher);
  const run = { engine: 'simd', teacher: model, unlabelled: [text], vectors } as const;
  await saveModel(await train(gold, STUDENT, run), taught);
  const untaught = (await bench.model(bench.all, `${STUDENT_FLAGS} --max-epochs ${STUDENT.maxEpochs}`)).path;

  const rows: Cell[][] = [['model', 'file MB', 'dev accuracy']];
  for (const [name, path] of Object.entries({ teacher, untaught, student: taught })) {
    const accuracy = await accuracyOn(bench, path, bench.dev, vectors);
    rows.push([name, (statSync(path).size / 1e6).toFixed(1), accuracy.toFixed(2)]);
  }
  const entrants = [...(await peer(bench, 'jdepp-shift-reduce', bench.train)), ours('student', taught)];
  return [
    { title: 'A teacher, and its student from every treebank', rows },
    { title: 'Parsing 50,000 sentences', rows: await race(bench, 50_000, entrants) },
  ];
}

/** The teacher is the quickest model: this measures the student's time and memory, not what it learns. */
export async function million(bench: Bench): Promise<Table[]> {
  const teacher = await bench.model(bench.train, FAST);
  const [text, model] = ['million', 'million.kakari'].map((name) => `${bench.folder}/${name}`);
  await writeLattices(vary((await bench.corpus(bench.train)).sentences, 1_000_000), text);
  const options = [
    ...STUDENT_FLAGS.split(' '),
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
