/* Students of a teacher's labels: their speed beside the peers', what more labels give, and what chosen ones give. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import { linePlot, scatterPlot, type Point } from '../../src/evaluation/plots.js';
import type { Cell } from '../../src/evaluation/table.js';
import { parseStream } from '../../src/model/parse-stream.js';
import { loadModel } from '../../src/model/model.js';
import { SentenceParser } from '../../src/model/sentence-parser.js';
import { textOf, type Sentence } from '../../src/sentence/sentence.js';
import { mostDoubtful } from '../../src/training/choose.js';
import { leftOut, type Bench, type SectionFlags, type Table, type Trained } from '../support/bench.js';
import { firstLabels, labelPool, type LabelPool } from '../support/labels.js';
import { figures, kakari, measure, type Entrant } from '../support/measure.js';
import { vary, writeLattices } from '../support/vary.js';
import { ours, peer, race } from './parsing.js';
import { BEST, DEFAULT, FAST } from './training.js';
import { accuracyOn } from './transfer.js';

const SMALL = '--preset small-student --no-chunker';
const STUDENTS = { student: '--preset student --no-chunker', 'small-student': SMALL };
/** The learning curve's first step. It goes on to all of `--taught`, and then to all the labels. */
const CURVE = [30_000];
/** The share of the sentences that is chosen. */
const CHOSEN = 1 / 6;
const MEASURES = ['seconds', 'MB', 'file MB', 'Dev', 'agreement'];

async function studentOf(bench: Bench, pool: LabelPool, options: string, count: number): Promise<Trained> {
  return bench.model(bench.all, `${options} --threads 1 --labels ${await firstLabels(bench, pool, count)}`);
}

async function measuresOf(bench: Bench, { heldBack }: LabelPool, trained: Trained): Promise<Cell[]> {
  const { path, seconds, megabytes = '' } = trained;
  const [dev, agreement] = [
    await accuracyOn(bench, path, bench.dev),
    await accuracyOn(bench, path, [heldBack]),
  ];
  const row = [
    seconds.toFixed(0),
    megabytes,
    (statSync(path).size / 1e6).toFixed(1),
    dev.toFixed(2),
    agreement.toFixed(2),
  ];
  note(row.join('  '));
  return row;
}

export async function labelCurve(bench: Bench, flags: SectionFlags): Promise<Table[]> {
  if (!flags.taught) return leftOut('label-curve: it needs --taught');
  const pool = await labelPool(bench, flags);
  const counts = new Set([
    ...CURVE.filter((count) => count < pool.taught),
    pool.taught,
    pool.sentences.length,
  ]);
  const rows: Cell[][] = [['preset', 'labelled sentences', ...MEASURES]];
  const points: Point[] = [];
  for (const [series, options] of Object.entries(STUDENTS)) {
    for (const setting of counts) {
      const measures = await measuresOf(bench, pool, await studentOf(bench, pool, options, setting));
      rows.push([series, setting, ...measures]);
      points.push({ series, setting, value: Number(measures[MEASURES.indexOf('Dev')]) });
    }
  }
  const plot = { title: "A student's accuracy, as its teacher labels more", measure: 'Dev', points };
  await writeWhole(join(flags.plots, 'label-curve.svg'), linePlot(plot, 'labelled sentences', 'log'));
  return [
    { title: `Students of every treebank and a teacher's labels. The plot is in ${flags.plots}`, rows },
  ];
}

export async function student(bench: Bench, flags: SectionFlags): Promise<Table[]> {
  if (!flags.taught) return leftOut('student: it needs --taught');
  const pool = await labelPool(bench, flags);
  const quick = [
    ...(await peer(bench, 'cabocha', bench.train)),
    ...(await peer(bench, 'jdepp-shift-reduce', bench.train)),
  ];
  for (const [name, options] of Object.entries(STUDENTS))
    quick.push(ours(name, (await studentOf(bench, pool, options, pool.sentences.length)).path));
  quick.push(ours('fast', (await bench.model(bench.train, FAST)).path));
  const slow: Entrant[] = [];
  for (const [name, options] of Object.entries({ default: DEFAULT, best: BEST }))
    slow.push(ours(name, (await bench.model(bench.train, options)).path));

  const rows = await race(bench, 50_000, quick, slow);
  const points = rows.slice(1).map((row, at) => ({
    series: [...quick, ...slow][at][1][0] === process.execPath ? 'Kakari' : 'others',
    name: String(row[0]),
    setting: row[1],
    value: Number(row.at(-1)),
  }));
  const plot = { title: 'Accuracy against parsing speed', measure: 'links right on Dev, %', points };
  await writeWhole(join(flags.plots, 'speed.svg'), scatterPlot(plot, 'sentences a second, on one thread'));
  return [{ title: `Parsing 50,000 sentences. The plot is in ${flags.plots}`, rows }];
}

/** The labels are there already, so choosing only hides some of them. */
export async function chosen(bench: Bench, flags: SectionFlags): Promise<Table[]> {
  if (!flags.taught) return leftOut('chosen: it needs --taught');
  const pool = await labelPool(bench, flags);
  const taught = pool.sentences.slice(0, pool.taught);
  const size = Math.ceil(CHOSEN * taught.length);
  const parser = new SentenceParser(await loadModel((await bench.model(bench.train, SMALL)).path));
  async function* batches(): AsyncGenerator<Sentence[]> {
    yield taught;
  }
  const doubtful = await mostDoubtful(parseStream(parser, batches(), {}, {}), size);
  const texts = new Set(doubtful.chosen.map((each) => textOf(each)));
  const sets = {
    random: taught.slice(0, size),
    'twice as many': taught.slice(0, 2 * size),
    chosen: taught.filter((each) => texts.delete(textOf(each))),
  };
  const rows: Cell[][] = [['labels', 'sentences', 'characters', ...MEASURES]];
  for (const [name, sentences] of Object.entries(sets)) {
    const path = join(bench.folder, name.replaceAll(' ', '-'));
    await writeLattices(sentences, path);
    const options = `${STUDENTS.student} --units 128 --no-link-types --labels ${path}`;
    const characters = sentences.reduce((sum, each) => sum + textOf(each).length, 0);
    rows.push([
      name,
      sentences.length,
      characters,
      ...(await measuresOf(bench, pool, await bench.model(bench.train, options))),
    ]);
  }
  return [{ title: 'A student of 128 units, from random sentences and from chosen ones', rows }];
}

/** The teacher is the quickest model: this measures the student's time and memory, not what it learns. */
export async function million(bench: Bench): Promise<Table[]> {
  const teacher = await bench.model(bench.train, FAST);
  const [text, model] = ['million', 'million.kakari'].map((name) => `${bench.folder}/${name}`);
  await writeLattices(vary((await bench.corpus(bench.train)).sentences, 1_000_000), text);
  const teaching = ['--teacher', teacher.path, '--unlabelled', text];
  const options = [...SMALL.split(' '), '--engine', 'simd', ...teaching];
  const run = await measure(kakari('train', await bench.lattice(bench.train), '-o', model, ...options));
  const rows = [
    ['sentences', 'seconds', 'MB', 'dev accuracy'],
    [1_000_000, ...figures(run).slice(0, 2), (await accuracyOn(bench, model, bench.dev)).toFixed(2)],
  ];
  return [{ title: 'A network student, with the labelling', rows }];
}
