/* Trainings on the treebanks with a teacher's sentences: the sampled SVM against the exact one, and a whole run. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { writeWhole } from '../../src/base/files.js';
import { note } from '../../src/cli/output.js';
import { linePlot, type Point } from '../../src/evaluation/plots.js';
import type { Cell } from '../../src/evaluation/table.js';
import { sampleSize } from '../../src/learners/svm/sample.js';
import type { ModelSummary } from '../../src/model/model.js';
import { tournament } from '../../src/parsers/tournament.js';
import { headsOf, type Sentence } from '../../src/sentence/sentence.js';
import type { Bench, SectionFlags, Table } from '../support/bench.js';
import { kakari, measure, type Measured } from '../support/measure.js';
import { writePeerInput, type Command } from '../support/peers.js';
import { LINKS } from './training.js';
import { accuracyOn } from './transfer.js';

const MULTIPLES = [1, 2, 4, 8];
const EVERY_EXAMPLE = 2 ** 30;

interface Outcome extends Measured {
  readonly links: ModelSummary['classifiers'][string];
  readonly accuracy: number;
}

/** `command` is `kakari train` with its corpus and options. */
async function train(bench: Bench, command: Command): Promise<Outcome> {
  const [model, report] = ['scaled.kakari', 'report'].map((name) => join(bench.folder, name));
  const measured = await measure([...command, '-o', model, '--engine', 'simd', '--json'], devNull, report);
  const { links } = (JSON.parse(readFileSync(report, 'utf8')) as ModelSummary).classifiers;
  return { ...measured, links, accuracy: await accuracyOn(bench, model, bench.dev) };
}

const COLUMNS = ['examples', 'learnt from', 'support vectors', 'epochs', 'seconds', 'MB', 'Dev'];

function rowOf(names: Cell[], { links, seconds, megabytes = 0, accuracy }: Outcome): Cell[] {
  const { examples, sampled = examples, supportVectors = 0, epochs } = links;
  const row = [
    ...names,
    examples,
    sampled,
    supportVectors,
    epochs,
    seconds.toFixed(0),
    megabytes,
    accuracy.toFixed(2),
  ];
  note(row.join('  '));
  return row;
}

const examplesOf = (sentence: Sentence): number => [...tournament.examples(headsOf(sentence), true)].length;

export async function scale(bench: Bench, { taught, plots }: SectionFlags): Promise<Table[]> {
  if (!taught) return (note('Left out scale: it needs --taught.'), []);
  const sentences = [...(await bench.corpus(bench.train)).sentences];
  const more = (await bench.corpus([taught])).sentences.values();
  const unit = sentences.reduce((sum, each) => sum + examplesOf(each), 0);
  const corpus = join(bench.folder, 'scaled');
  const rows: Cell[][] = [['times', 'solver', ...COLUMNS]];
  const points: Record<'Dev' | 'minutes' | 'GB', Point[]> = { Dev: [], minutes: [], GB: [] };
  let examples = unit;
  for (const setting of MULTIPLES) {
    while (examples < setting * unit) {
      const { done, value } = more.next();
      if (done) break;
      examples += examplesOf(value);
      sentences.push(value);
    }
    if (examples < setting * unit) break;
    await writePeerInput(sentences, corpus);
    for (const [series, size] of Object.entries({ sampled: sampleSize(examples), exact: EVERY_EXAMPLE })) {
      const outcome = await train(
        bench,
        kakari('train', corpus, ...LINKS.split(' '), '--max-examples', `${size}`),
      );
      rows.push(rowOf([setting, series], outcome));
      points.Dev.push({ series, setting, value: outcome.accuracy });
      points.minutes.push({ series, setting, value: outcome.seconds / 60 });
      points.GB.push({ series, setting, value: (outcome.megabytes ?? 0) / 1000 });
    }
  }
  for (const [measure, title, file] of [
    ['Dev', 'Accuracy of the sampled and the exact SVM', 'scale-accuracy.svg'],
    ['minutes', 'Training time', 'scale-time.svg'],
    ['GB', 'Peak memory', 'scale-memory.svg'],
  ] as const) {
    const plot = linePlot(
      { title, measure, points: points[measure] },
      "times the treebanks' examples",
      'log',
    );
    await writeWhole(join(plots, file), plot);
  }
  return [{ title: `The default parser's links, as the corpus grows. The plots are in ${plots}`, rows }];
}

/** The default options, with the chunker and link types. */
export async function largeRun(bench: Bench, { taught, against }: SectionFlags): Promise<Table[]> {
  if (!taught) return (note('Left out large-run: it needs --taught.'), []);
  const args = ['train', ...bench.train, taught, '--threads', '2'];
  const builds: Record<string, Command> = {
    'this one': kakari(...args),
    ...(against && { other: [process.execPath, against, ...args] }),
  };
  const rows: Cell[][] = [['build', ...COLUMNS]];
  for (const [name, command] of Object.entries(builds)) rows.push(rowOf([name], await train(bench, command)));
  return [{ title: "A whole run on the treebanks and a teacher's sentences, on two threads", rows }];
}
