/* `kakari`: the whole library. docs/library.md describes it. */
export * from './parser.js';

export { readCorpus, type Corpus, type CorpusOptions } from './treebank/corpus.js';
export { readSentences, type ReadOptions } from './treebank/read.js';
export type { Bunsetsu, LinkType, Morpheme, Sentence, TagSet } from './treebank/sentence.js';
export { writerFor, type OutputFormat } from './treebank/write.js';

export { compileModel, type CompileOptions } from './model/compile.js';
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

export type { Design, Grid } from './training/design.js';
export { crossValidate, sweep, type InProcessOptions } from './training/in-process.js';
export type { CrossValidation, Sweep, SweepRow } from './training/results.js';
export type { RunSpec } from './training/spec.js';

export type { BucketOptions } from './model/store/bucket.js';
export type { StoredCorpus } from './model/store/corpora.js';
export type { PublishOptions, StoredModel } from './model/store/models.js';
export { openStore, type Store } from './model/store/store.js';

export { startServer, type Server, type ServerOptions } from './service/http/server.js';
export type { Schedule, WorkerInfo } from './service/queue/queue.js';
export type { Job, Run, RunResult, RunState, RunSummary } from './service/run.js';
export { openService, type RunRequest, type Service, type ServiceOptions } from './service/service.js';
export type { CronTiming, Timing } from './service/timing.js';
export type { Worker, WorkerOptions } from './service/worker/worker.js';
