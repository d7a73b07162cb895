/* `kakari`: the whole library. docs/library.md describes it. */
export * from './parser.js';

export { readCorpus, type CorpusOptions } from './treebank/read-corpus.js';
export type { Corpus } from './treebank/corpus.js';
export { readSentences, type ReadOptions } from './formats/io/reading/read-sentences.js';
export type { Bunsetsu, LinkType, Morpheme, Sentence, TagSet } from './sentence/sentence.js';
export { writerFor, type OutputFormat } from './formats/io/writing/output-formats.js';

export { compileModel, type CompileOptions } from './model/compile.js';
export { loadModel, saveModel, summarise, type Model, type ModelSummary } from './model/model.js';
export type { Scores } from './model/scores.js';
export type { Settings } from './model/settings.js';

export { compareModels, type Comparison, type NamedModel } from './evaluation/compare.js';
export { analyseErrors, type ErrorAnalysis, type WrongLink } from './evaluation/errors.js';
export { evaluate, type EvaluateOptions } from './evaluation/evaluate.js';

export { exportModel, type Exported, type ExportOptions, type ExportTarget } from './export/export.js';

export { checkpointFile } from './training/checkpoint.js';
export type { TrainOptions } from './training/options/schema.js';
export { train, type CorpusInput, type RunOptions, type TeacherOptions } from './training/library.js';
export type { Progress } from './training/progress.js';
export type { EpochEvent } from './training/train.js';

export type { RunDefinition as Design, Grid } from './runs/definition.js';
export { crossValidate, sweep, type InProcessOptions } from './runs/in-process.js';
export type { CrossValidation, Sweep, SweepRow } from './runs/results.js';
export type { RunSpec } from './runs/spec.js';

export type { BucketOptions } from './store/bucket.js';
export type { StoredCorpus } from './store/corpora.js';
export type { PublishOptions, StoredModel } from './store/models.js';
export type { StoredText } from './store/texts.js';
export { openStore, type Store } from './store/store.js';

export { startServer, type Server, type ServerOptions } from './service/http/server.js';
export type { Schedule, WorkerInfo } from './queue/queue.js';
export type { Job, Run, RunResult, RunState, RunSummary } from './queue/run.js';
export { openService, type RunRequest, type Service, type ServiceOptions } from './service/service.js';
export type { CronTiming, Timing } from './queue/timing.js';
export type { Worker, WorkerOptions } from '../workers/worker.js';
