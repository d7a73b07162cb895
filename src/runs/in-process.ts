/* Cross-validation and sweeps in this process, one job after another. */
import { hexDigest } from '../base/digest.js';
import { encodeModel, type Model } from '../model/model.js';
import { FolderBlobs } from '../store/folder.js';
import { digestOf } from '../treebank/corpus-codec.js';
import { JobFiles } from './job-files.js';
import { factsOf } from '../treebank/corpus.js';
import { chooseEngine, type EngineChoice } from '../engines/choose.js';
import type { Sentence } from '../sentence/sentence.js';
import { definitionSchema, type RunDefinition, type Grid } from './definition.js';
import { finishRun, runJob, type JobContext, type JobOutput, type RunOutput } from './jobs.js';
import { LAST_JOB, planRun, type Plan } from './plan.js';
import type { CrossValidation, Sweep } from './results.js';
import { corpusOf, teachingOf, type CorpusInput, type RunOptions } from '../training/library.js';
import { tagSetOf } from '../training/teacher.js';
import { validate } from '../training/options/validate.js';

export interface InProcessOptions extends Omit<RunOptions, 'checkpoint'> {
  /**
   * A folder in which the run keeps its finished jobs and checkpoints, under a name of its own, until
   * it ends. The same run goes on from them.
   */
  readonly checkpoints?: string;
  /** Of `labels`. By default it is detected. */
  readonly encoding?: string;
  /** Called once the run is known to be sound. `kept` is the folder of its checkpoints. */
  onStart?(engine: EngineChoice, kept?: string): void;
  /** Called as each job starts, or is found `finished`. The other callbacks then speak of that job. */
  onJob?(job: { label: string; index: number; count: number; finished?: boolean }): void;
}

const CHECKPOINT_MS = 30_000;

/** Named by all that decides the jobs' outputs, so that no other run can take them for its own. */
function filesOf(folder: string, plan: Plan, { corpus, dev, from, teaching }: JobContext): JobFiles {
  const { kind, parses = false } = plan.definition;
  const corpora = [corpus, dev].map((each) => each && digestOf(each.sentences));
  const run = [corpora, from && hexDigest(encodeModel(from)), plan.candidates, plan.folds, parses];
  if (corpus.userDictionary) run.push(corpus.userDictionary.text);
  if (teaching) run.push(teaching.text.sources.map(({ digest }) => digest));
  return new JobFiles(
    new FolderBlobs(folder),
    `${kind}-${hexDigest(JSON.stringify(run)).slice(0, 10)}.checkpoint`,
  );
}

/** `deliver` is given the result while the checkpoints are still there, so that a failure to save it loses little. */
export async function runInProcess(
  input: CorpusInput,
  given: RunDefinition,
  run: InProcessOptions = {},
  deliver?: (output: RunOutput) => Promise<void>,
): Promise<RunOutput> {
  const definition = validate(definitionSchema, given);
  const choice = await chooseEngine(run);
  const corpus = await corpusOf(input);
  const dev = run.dev === undefined ? undefined : await corpusOf(run.dev);
  const teaching = await teachingOf({ labels: run.labels }, { encoding: run.encoding });
  const labels = teaching && { tagSet: tagSetOf(teaching) };
  const plan = planRun(definition, { corpus: factsOf(corpus), dev, from: run.from, labels });
  const context: JobContext = { ...run, engine: choice.engine, corpus, dev, teaching, checkpoint: undefined };
  const files = run.checkpoints === undefined ? undefined : filesOf(run.checkpoints, plan, context);
  const contextOf = (job: string): JobContext => ({
    ...context,
    checkpoint: files?.checkpoint(job, CHECKPOINT_MS),
  });
  run.onStart?.(choice, files?.location);
  const count = plan.jobs.length + Number(plan.final);
  const outputs: JobOutput[] = [];
  for (const job of plan.jobs) {
    const finished = await files?.hasOutput(job.id);
    run.onJob?.({ label: job.label, index: outputs.length, count, ...(finished && { finished }) });
    outputs.push(await (finished ? files!.output(job.id) : runJob(plan, job, contextOf(job.id))));
    if (!finished) await files?.saveOutput(job.id, outputs.at(-1)!);
  }
  if (plan.final) run.onJob?.({ label: 'final model', index: count - 1, count });
  const output = await finishRun(plan, outputs, contextOf(LAST_JOB));
  await deliver?.(output);
  await files?.remove();
  return output;
}

/** Scores training options by k folds, split by document. */
export async function crossValidate(
  corpus: CorpusInput,
  definition: Omit<RunDefinition, 'kind' | 'grid'> = {},
  run?: InProcessOptions,
): Promise<CrossValidation & { model?: Model; parses?: Sentence[] }> {
  const { cv, model, parses } = await runInProcess(corpus, { ...definition, kind: 'cv' }, run);
  return { ...cv!, model, parses };
}

/** Ranks every combination of the grid, by `definition.folds` or on `run.dev`, and trains the winner. */
export async function sweep(
  corpus: CorpusInput,
  definition: Omit<RunDefinition, 'kind' | 'parses'> & { grid: Grid },
  run?: InProcessOptions,
): Promise<Sweep & { model?: Model }> {
  const { sweep: found, model } = await runInProcess(corpus, { ...definition, kind: 'sweep' }, run);
  return { ...found!, model };
}
