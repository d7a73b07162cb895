/* What the released version was asked to do, for the recorder and the tests alike. */

/** The models and runs learn from this many of the sample's sentences, to keep the files small. */
export const SENTENCES = 30;

const BARE = { chunker: false, linkTypes: false };

/** A model of each kind of machine, and one of each way of putting classifiers together. */
export const MODELS = {
  kernel: {},
  expanded: { ...BARE, algorithm: 'shift-reduce', degree: 2, compile: true, size: 6 },
  gated: { ...BARE, compile: true, size: 12 },
  network: { ...BARE, learner: 'network', size: 12 },
  weights: { ...BARE, algorithm: 'mst', size: 6 },
  committee: { ...BARE, algorithm: 'committee', members: [{}, { algorithm: 'all-pairs' }], size: 12 },
  'single-scan': { algorithm: 'single-scan', linkTypes: false, size: 12 },
};

/** It cannot converge, so it can be stopped half way. */
export const UNFINISHED = { ...BARE, cost: 100, tolerance: 1e-12, maxEpochs: 60 };

/** Each is stopped in its second job. None names a feature set. */
export const RUNS = {
  folds: { kind: 'cv', folds: 2, parses: true, publish: 'folds', options: UNFINISHED },
  members: {
    kind: 'train',
    publish: 'members',
    options: { ...UNFINISHED, algorithm: 'committee', members: [{}, { algorithm: 'all-pairs' }] },
  },
};

/** Options whose meaning lies in defaults. A run that was queued with them must keep the meaning they had. */
export const DEFAULTED = [
  {},
  { preset: 'fast' },
  { preset: 'best' },
  { for: 'cabocha' },
  { for: 'jdepp' },
  { algorithm: 'committee' },
  { algorithm: 'single-scan' },
  { algorithm: 'shift-reduce', degree: 2 },
  { features: 'wide' },
];

export const treesOf = (sentences) =>
  sentences.map(({ bunsetsu }) => bunsetsu.map(({ head, type }) => `${head}${type}`).join(' '));
