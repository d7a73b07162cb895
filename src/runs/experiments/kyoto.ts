/* The papers' own splits of the Kyoto Text Corpus, and the figures that they published on them. */
import { basename } from 'node:path';
import { KakariError } from '../../base/errors.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { TrainOptions } from '../../training/options/schema.js';
import { digestOf } from '../../treebank/corpus-codec.js';
import type { Corpus } from '../../treebank/corpus.js';
import { KYOTO_SPLITS, kyotoArticles } from '../../treebank/fetch/catalogue.js';
import type { Experiment, Trial } from './catalogue.js';

/** The corpus has a file for each day's articles and each month's editorials. Ids do not tell the two apart. */
const FILE_NAME = /^95\d\d(\d\d|ED)(?=\.)/;

/** The sentences of the files with those names. `dat/syn` and `dat/rel` hold some sentences twice. */
export function selectFiles(corpus: Corpus, names: readonly string[]): Corpus {
  const byName = new Map(names.map((name) => [name, new Map<unknown, Sentence>()]));
  for (const sentence of corpus.sentences) {
    const [name = ''] = FILE_NAME.exec(basename(sentence.file ?? '')) ?? [];
    byName.get(name)?.set(sentence.id ?? sentence, sentence);
  }
  const parts = [...byName].map(([name, sentences]) => ({ name, sentences: [...sentences.values()] }));
  const missing = parts.filter(({ sentences }) => sentences.length === 0).map(({ name }) => name);
  if (missing.length > 0) {
    throw new KakariError(
      `the papers' splits need the Kyoto Text Corpus's files ${missing.join(', ')}`,
      'Give its folder dat/syn or dat/num, which "kakari corpus fetch kyoto --whole" downloads',
    );
  }
  return {
    ...corpus,
    sentences: parts.flatMap(({ sentences }) => sentences),
    sources: parts.map(({ name, sentences }) => ({
      name,
      digest: digestOf(sentences),
      sentences: sentences.length,
    })),
  };
}

type Row = [label: string, options: TrainOptions, published?: string];

const paper = (algorithm: TrainOptions['algorithm'], published?: string): Row => [
  algorithm!,
  { algorithm, features: 'paper' },
  published,
];

function series(name: string, split: Trial['split'], rows: readonly Row[]): Trial[] {
  return rows.map(([label, options, published], index) => ({
    labels: [name, label],
    options,
    split,
    published,
    baseline: index === 0,
  }));
}

const CAVEAT =
  'The corpus has been revised since the papers. Without the newspaper, readings stand for the words.';

const large: Experiment = {
  title: 'The large split',
  headings: ['test set', 'parser'],
  note:
    'Trained on the articles of January 1 to 11 and the editorials of January to August; scored on the articles of ' +
    `January 14 to 17 and the editorials of October to December. p is against the tournament. ${CAVEAT}`,
  axis: 'names',
  trials: () =>
    series('large', { train: KYOTO_SPLITS.train, test: KYOTO_SPLITS.test }, [
      paper('tournament', '91.96'),
      paper('shift-reduce', '91.48'),
      paper('cascaded', '91.47'),
      paper('preference', '91.37'),
      paper('combination', '91.66'),
      ['the default', {}],
      ['the default committee', { algorithm: 'committee' }],
    ]),
};

const small: Experiment = {
  title: 'The small split',
  headings: ['test set', 'parser'],
  note:
    'Trained on the articles of January 1 to 8. A published range is over the three days. ' +
    `p is against the tournament. ${CAVEAT}`,
  axis: 'names',
  trials: () =>
    [9, 10, 15].flatMap((day) =>
      series(`January ${day}`, { train: kyotoArticles(1, 3, 4, 5, 6, 7, 8), test: kyotoArticles(day) }, [
        paper('tournament', '90.09 to 90.35'),
        paper('shift-reduce'),
        paper('cascaded'),
        paper('mst', '88.90 to 89.21'),
        paper('all-pairs', day === 9 ? '89.09' : undefined),
        ['the default', {}],
      ]),
    ),
};

export const KYOTO_EXPERIMENTS = { small, large };
