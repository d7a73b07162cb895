/* Whole trainings as the corpus grows: the sampled SVM against the exact one. */
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Cell } from '../../src/evaluation/table.js';
import type { ModelSummary } from '../../src/model/model.js';
import { kakari, measure, type Bench, type Table } from './bench.js';
import { accuracyOn } from './domains.js';
import { LINKS } from './training.js';
import { vary, writeLattices } from './vary.js';

export async function scale(bench: Bench): Promise<Table[]> {
  const { sentences } = await bench.corpus(bench.train);
  const [large, model, report] = ['scaled', 'scaled.kakari', 'report'].map(
    (name) => `${bench.folder}/${name}`,
  );
  await writeLattices(vary(sentences, 10 * sentences.length), large);
  const rows: Cell[][] = [
    [
      'corpus',
      'examples',
      'learnt from',
      'support vectors',
      'seconds',
      'times the first',
      'MB',
      'dev accuracy',
    ],
  ];
  let first: number | undefined;
  for (const [name, corpus, ...more] of [
    ['as given', await bench.lattice(bench.train)],
    ['ten times', large],
    ['ten times, exact', large, '--max-examples', '1000000000'],
  ]) {
    const options = [...LINKS.split(' '), ...more, '--engine', 'simd', '--json'];
    const { seconds, megabytes = '' } = await measure(
      kakari('train', corpus, '-o', model, ...options),
      devNull,
      report,
    );
    const { links } = (JSON.parse(readFileSync(report, 'utf8')) as ModelSummary).classifiers;
    const times = [seconds, seconds / (first ??= seconds)].map((figure) => figure.toFixed(1));
    const accuracy = (await accuracyOn(bench, model, bench.dev)).toFixed(2);
    rows.push([
      name,
      links.examples,
      links.sampled ?? links.examples,
      links.supportVectors!,
      ...times,
      megabytes,
      accuracy,
    ]);
  }
  return [{ title: "The default parser's links, on the training corpora with words varied", rows }];
}
