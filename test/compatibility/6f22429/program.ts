/* The types of version 0.1.0, and uses that it allowed. `npm run typecheck` compiles this; nothing runs it. */
import * as kakari from '../../../src/index.js';

export type {
  BucketOptions,
  Bunsetsu,
  Comparison,
  CompileOptions,
  Corpus,
  CorpusInput,
  CorpusOptions,
  CronTiming,
  CrossValidation,
  Design,
  EpochEvent,
  EvaluateOptions,
  Exported,
  ExportOptions,
  ExportTarget,
  Grid,
  InProcessOptions,
  Job,
  JsonBunsetsu,
  JsonMorpheme,
  JsonSentence,
  LinkType,
  Model,
  ModelSummary,
  Morpheme,
  NamedModel,
  OutputFormat,
  Parser,
  ParserOptions,
  Progress,
  PublishOptions,
  ReadOptions,
  Run,
  RunOptions,
  RunRequest,
  RunResult,
  RunSpec,
  RunState,
  RunSummary,
  Schedule,
  Scores,
  Sentence,
  Server,
  ServerOptions,
  Service,
  ServiceOptions,
  Settings,
  Store,
  StoredCorpus,
  StoredModel,
  Sweep,
  SweepRow,
  TagSet,
  Timing,
  TrainOptions,
  Worker,
  WorkerInfo,
  WorkerOptions,
} from '../../../src/index.js';
export type {
  JsonBunsetsu as ParserBunsetsu,
  JsonMorpheme as ParserMorpheme,
  JsonSentence as ParserSentence,
  Parser as ParserAlone,
  ParserOptions as ParserAloneOptions,
} from '../../../src/parser.js';

const options: kakari.TrainOptions = {
  algorithm: 'tournament',
  features: 'rich',
  degree: 3,
  linkTypes: false,
};
const model = await kakari.train(['a.knp'], options, { threads: 1, checkpoint: kakari.checkpointFile('a') });
const parser = await kakari.loadParser(model, { threads: 1, beam: 2 });
export const heads: number[] = parser.parse('猫が鳴く。', { kBest: 2 })[0].bunsetsu.map(({ head }) => head);

const writer = kakari.writerFor('cabocha', { comments: true });
for await (const batch of kakari.readSentences('a.txt', { format: 'text', encoding: 'euc-jp' }))
  process.stdout.write(writer.open + writer.sentence(parser.parseSentences(batch)[0]) + writer.close);

const design: kakari.Design = { kind: 'cv', folds: 5, options };
export const pooled: kakari.Scores = (await kakari.crossValidate('a.knp', design)).pooled;

const bucket: kakari.BucketOptions = { endpoint: '', region: '', accessKeyId: '', secretAccessKey: '' };
const service = await kakari.openService({ store: await kakari.openStore('s3://bucket', bucket) });
const request: kakari.RunRequest = { ...design, corpus: { stored: 'news' }, publish: 'news' };
const run: kakari.Run = await service.wait(
  (await service.submit(request, { priority: 1, at: new Date() })).id,
);
export const spec: [string, number | undefined] = [run.spec.corpus, run.spec.options?.cost];
await service.submit({ ...run.spec, corpus: 'a.knp', name: 'again' });
