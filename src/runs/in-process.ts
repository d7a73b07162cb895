/* Cross-validation and sweeps in this process, one job after another. */
import type { Model } from '../model/model.js';
import { factsOf } from '../treebank/corpus.js';
import { chooseEngine, type EngineChoice } from '../engines/choose.js';
import type { Sentence } from '../sentence/sentence.js';
import { definitionSchema, type RunDefinition, type Grid } from './definition.js';
import { finishRun, runJob, type JobContext, type JobOutput, type RunOutput } from './jobs.js';
import { planRun } from './plan.js';
import type { CrossValidation, Sweep } from './results.js';
import { corpusOf, type CorpusInput, type RunOptions } from '../training/library.js';
import { validate } from '../training/validate.js';

export interface InProcessOptions extends Omit<RunOptions, 'checkpoint' | 'onResume'> {
  /** Called once the run is known to be sound. */
  onStart?(engine: EngineChoice): void;
  /** Called as each job starts. `onProgress` and `onEpoch` then speak of that job. */
  onJob?(job: { label: string; index: number; count: number }): void;
}

export async function runInProcess(
  input: CorpusInput,
  given: RunDefinition,
  run: InProcessOptions = {},
): Promise<RunOutput> {
  const definition = validate(definitionSchema, given);
  const choice = await chooseEngine(run);
  const corpus = await corpusOf(input);
  const dev = run.dev === undefined ? undefined : await corpusOf(run.dev);
  const plan = planRun(definition, { corpus: factsOf(corpus), dev, from: run.from });
  run.onStart?.(choice);
  const context: JobContext = { ...run, engine: choice.engine, corpus, dev, checkpoint: undefined };
  const count = plan.jobs.length + Number(plan.final);
  const outputs: JobOutput[] = [];
  for (const job of plan.jobs) {
    run.onJob?.({ label: job.label, index: outputs.length, count });
    outputs.push(await runJob(plan, job, context));
  }
  if (plan.final) run.onJob?.({ label: 'final model', index: count - 1, count });
  return finishRun(plan, outputs, context);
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
