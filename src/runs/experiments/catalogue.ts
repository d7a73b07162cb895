/* The experiments of the papers, as lists of trainings. They are sized so that many trainings serve several. */
import type { DynamicKind } from '../../features/feature-set.js';
import type { TrainOptions } from '../../training/options/schema.js';

/** One row of a table. */
export interface Trial {
  /** What the row is about, in the order of its experiment's `headings`: first the series, then the setting. */
  readonly labels: readonly [series: string, setting: string | number];
  readonly options: TrainOptions;
  /** Parse with this beam, not the model's. */
  readonly beam?: number;
  /** The other rows of its series are tested against it. */
  readonly baseline?: boolean;
  /** The files of the corpus to train and to score on. Default: all of it, and the dev corpus. */
  readonly split?: { readonly train: readonly string[]; readonly test: readonly string[] };
  /** The dependency accuracy that the paper gives for it. */
  readonly published?: string;
}

export interface Experiment {
  readonly title: string;
  readonly headings: readonly [series: string, setting: string];
  /** What the baseline is, and what the papers found on the Kyoto Text Corpus. */
  readonly note: string;
  /** Settings are names, or numbers on a linear or a logarithmic axis. */
  readonly axis: 'names' | 'linear' | 'log';
  /** `part(4)` is the size of a quarter of the training corpus. */
  trials(part: (divisor: number) => number): Trial[];
}

const PARSERS = [
  'tournament',
  'all-pairs',
  'shift-reduce',
  'cascaded',
  'preference',
  'combination',
  'bilateral',
  'mst',
] as const;

const GRID = {
  standard: ['tournament', 'shift-reduce', 'cascaded', 'mst'],
  paper: [...PARSERS, 'single-scan'],
  rich: PARSERS,
} as const;

const algorithms: Experiment = {
  title: 'Algorithms and feature sets',
  headings: ['feature set', 'algorithm'],
  note:
    'p is against the tournament with the same features. Published, from 24,263 sentences: tournament 91.96, ' +
    'shift-reduce 91.48, cascaded 91.47. From 7,587: tournament 90.09 to 90.35, mst 88.90 to 89.21. ' +
    'In their own papers: all-pairs 89.09 (7,958 sentences), preference 91.37, combination 91.66.',
  axis: 'names',
  trials: () =>
    (['paper', 'rich', 'standard'] as const).flatMap((features) =>
      GRID[features].map((algorithm) => ({
        labels: [features, algorithm],
        options: { algorithm, features },
        baseline: algorithm === 'tournament',
      })),
    ),
};

const ABLATIONS: readonly [algorithm: 'cascaded' | 'all-pairs', label: string, dynamic?: DynamicKind[]][] = [
  ['cascaded', 'as published'],
  ['cascaded', 'without A', ['B', 'C']],
  ['cascaded', 'without B', ['A', 'C']],
  ['cascaded', 'without C', ['A', 'B']],
  ['cascaded', 'none', []],
  ['all-pairs', 'as published'],
  ['all-pairs', 'none', []],
];

const dynamic: Experiment = {
  title: 'Dynamic features',
  headings: ['algorithm', 'dynamic features'],
  note:
    'A quarter of the corpus, `paper` features. As published, cascaded has A, B and C and all-pairs has A; ' +
    'p is against that. Published for all-pairs, from 7,958 sentences: 89.09, and 88.77 with none.',
  axis: 'names',
  trials: (part) =>
    ABLATIONS.map(([algorithm, label, kinds]) => ({
      labels: [algorithm, label],
      options: { algorithm, features: 'paper', dynamic: kinds, size: part(4) },
      baseline: kinds === undefined,
    })),
};

const curve: Experiment = {
  title: 'Learning curve',
  headings: ['algorithm', 'training sentences'],
  note: '`paper` features. Each training set holds the smaller ones; p is against the largest.',
  axis: 'log',
  trials: (part) =>
    (['tournament', 'all-pairs', 'cascaded'] as const).flatMap((algorithm) =>
      [...new Set([64, 16, 4, 1].map(part))].map((size) => ({
        labels: [algorithm, size],
        options: { algorithm, features: 'paper', size },
        baseline: size === part(1),
      })),
    ),
};

const degree: Experiment = {
  title: 'Degree of the kernel',
  headings: ['algorithm', 'degree'],
  note:
    'A quarter of the corpus, `paper` features; p is against degree 3. ' +
    'Published, from 3,032 sentences: 86.87, 87.67 and 87.72.',
  axis: 'linear',
  trials: (part) =>
    [2, 3, 4].map((each) => ({
      labels: ['all-pairs', each],
      options: { algorithm: 'all-pairs', features: 'paper', degree: each, size: part(4) },
      baseline: each === 3,
    })),
};

const beam: Experiment = {
  title: 'Beam width',
  headings: ['algorithm', 'beam'],
  note: 'One model for each algorithm, with `paper` features; p is against a beam of 1.',
  axis: 'linear',
  trials: () =>
    (['all-pairs', 'preference'] as const).flatMap((algorithm) =>
      [1, 2, 3, 5, 10].map((width) => ({
        labels: [algorithm, width],
        options: { algorithm, features: 'paper' },
        beam: width,
        baseline: width === 1,
      })),
    ),
};

const committee: Experiment = {
  title: 'Committees',
  headings: ['experiment', 'model'],
  note:
    '`rich` features; p is against the single model. ' +
    'Published for all-pairs: 88.66 from four shards, and 89.09 from one model.',
  axis: 'names',
  trials: () => [
    {
      labels: ['shards', 'one all-pairs model'],
      options: { algorithm: 'all-pairs', features: 'rich' },
      baseline: true,
    },
    {
      labels: ['shards', 'four all-pairs shards'],
      options: { algorithm: 'committee', features: 'rich', shards: 4, members: [{ algorithm: 'all-pairs' }] },
    },
    { labels: ['algorithms', 'one tournament model'], options: { features: 'rich' }, baseline: true },
    { labels: ['algorithms', 'default committee'], options: { algorithm: 'committee', features: 'rich' } },
  ],
};

export const EXPERIMENTS = { algorithms, dynamic, curve, degree, beam, committee };
