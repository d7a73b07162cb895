/* `kakari`: the whole library. docs/library.md describes it. */
export * from './parser.js';

export { readCorpus, type Corpus, type CorpusOptions } from './treebank/corpus.js';
export { readSentences, type ReadOptions } from './treebank/read.js';
export type { Bunsetsu, LinkType, Morpheme, Sentence, TagSet } from './treebank/sentence.js';
export { writerFor, type OutputFormat } from './treebank/write.js';

export { loadModel, saveModel, summarise, type Model, type ModelSummary } from './model/model.js';
export type { Scores } from './model/scores.js';
export type { Settings } from './model/settings.js';

export { compareModels, type Comparison, type NamedModel } from './evaluation/compare.js';
export { evaluate, type EvaluateOptions } from './evaluation/evaluate.js';

export { exportModel, type Exported, type ExportOptions, type ExportTarget } from './export/export.js';

export { checkpointFile } from './training/checkpoint.js';
export type { TrainOptions } from './training/options.js';
export { train, type CorpusInput, type RunOptions } from './training/run.js';
export type { EpochEvent, Progress } from './training/train.js';
