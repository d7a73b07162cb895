/* What the release was asked to do, for the recorder and the tests alike. */

/** The models learn from this many of the sample's sentences, to keep the files small. */
export const SENTENCES = 30;

const BARE = { chunker: false, linkTypes: false };

export const MODELS = {
  general: {},
  lean: { features: 'lean', learner: 'network' },
  registers: { features: 'registers', size: 12 },
  wide: { ...BARE, features: 'wide', size: 12 },
  paper: { ...BARE, features: 'paper', size: 12 },
  cabocha: { for: 'cabocha', size: 12 },
  jdepp: { for: 'jdepp', size: 12 },
  fast: { preset: 'fast', size: 12 },
  best: { ...BARE, preset: 'best', size: 6 },
};

/** For the tests' tiny encoder. */
export const WITH_ENCODER = { ...BARE, size: 12, maxEpochs: 3 };

/** It cannot converge, so it can be stopped half way. */
export const UNFINISHED = { ...BARE, cost: 100, tolerance: 1e-12, maxEpochs: 60 };

/** Of morphemes, since a better tokenizer may cut text otherwise. It is stopped after its first shards. */
export const LABELLING = {
  kind: 'label',
  model: 'lean',
  parse: { output: 'cabocha', rechunk: true },
  shardBytes: 8000,
};

/** Each bunsetsu's text, head, type and confidence. */
export const treesOf = (sentences) =>
  sentences.map(({ bunsetsu }) =>
    bunsetsu.map(({ text, head, type, confidence }) => `${text} ${head}${type} ${confidence?.toFixed(5)}`),
  );

/** A lattice without the places of head and function words, whose rules may be corrected. */
export const withoutKeyWords = (lattice) => lattice.replace(/^(\* \d+ \S+) \d+\/\d+/gm, '$1');
