/* The work of a plan's jobs. A run in this process and a worker both call these two functions. */
import { parseCorpus, scoreAttempts } from '../evaluation/evaluate.js';
import { memberPrefix, type Model } from '../model/model.js';
import type { Scores } from '../model/scores.js';
import type { Corpus } from '../treebank/corpus.js';
import type { Sentence } from '../sentence/sentence.js';
import { assignFolds, splitFold } from './folds.js';
import type { LabelPart } from './label/output.js';
import type { Shard } from './label/shards.js';
import { packParses, unpackParses, type PackedParses } from './parses.js';
import type { Member, Plan } from './plan.js';
import type { RunResults } from './result-tables.js';
import { crossValidationOf, sweepOf } from './results.js';
import { withoutHeldOut } from '../training/label-files.js';
import { trainModel, type TrainingContext } from '../training/train.js';
import { computeVectors, loadVectors } from '../training/vectors.js';

/** What a job hands to the last one. */
export interface JobOutput {
  /** For each of a trial's candidates. */
  readonly scores?: readonly Scores[];
  readonly parses?: PackedParses;
  readonly model?: Model;
  readonly labels?: LabelPart;
  /** A teacher's trees for one shard, packed. */
  readonly trees?: Int32Array;
}

export interface JobContext extends Omit<TrainingContext, 'members'> {
  readonly corpus: Corpus;
  /** For a plan with a teacher. */
  labelShard?(shard: Shard): Promise<Int32Array>;
}

export interface RunOutput extends RunResults {
  readonly model?: Model;
  /** Each sentence as parsed by the model that had not seen it, in the corpus's order. */
  readonly parses?: Sentence[];
}

function foldsOf({ folds, candidates }: Plan, { sentences }: Corpus): Int32Array {
  return assignFolds(sentences, folds!, candidates[0].settings.seed);
}

export async function runJob(plan: Plan, job: Plan['jobs'][number], context: JobContext): Promise<JobOutput> {
  if (job.kind === 'teacher') return { trees: await context.labelShard!(job.shard) };
  const { corpus, dev, threads } = context;
  if (job.kind === 'vectors') {
    const onProgress = (done: number): void => context.onProgress?.({ role: 'vectors', done, epoch: 1 });
    await computeVectors(plan.candidates[0].settings.encoder!, [corpus, dev], job, context, onProgress);
    return {};
  }
  if (job.kind === 'member') return { model: await trainMember(job, context) };
  const { training, heldOut } =
    job.fold === undefined
      ? { training: corpus, heldOut: dev! }
      : splitFold(corpus, foldsOf(plan, corpus), job.fold);
  const settings = job.candidates.map((index) => plan.candidates[index].settings);
  const { encoder } = settings[0];
  // The stored vectors are in the order of the whole corpus, and not of a fold.
  const { vectors } = encoder ? await loadVectors(encoder, [corpus, dev], context) : context;
  const model = await trainModel(training, settings[0], {
    ...context,
    teaching: context.teaching && withoutHeldOut(context.teaching, heldOut.sentences),
    vectors,
    dev: plan.definition.curves ? heldOut : undefined,
  });
  const scores: Scores[] = [];
  let parses: PackedParses | undefined;
  for (const { beam } of settings) {
    const attempts = await parseCorpus(model, heldOut, { threads, beam, vectors });
    scores.push(scoreAttempts(attempts));
    if (plan.definition.parses) parses = packParses(attempts.map(({ parsed }) => parsed[0]));
  }
  return { scores, parses };
}

function trainMember({ settings, index }: Member, context: JobContext): Promise<Model> {
  const from = context.from && memberOf(context.from, index);
  // The committee is compiled as a whole, if at all.
  return trainModel(context.corpus, { ...settings, compile: false }, { ...context, from, dev: undefined });
}

/** One of a committee's members as a model of its own. */
function memberOf(committee: Model, index: number): Model | undefined {
  const settings = committee.settings.members?.[index];
  const prefix = memberPrefix(index);
  const own = Object.entries(committee.classifiers).filter(([role]) => role.startsWith(prefix));
  const classifiers = Object.fromEntries(
    own.map(([role, classifier]) => [role.slice(prefix.length), classifier]),
  );
  return settings && { ...committee, settings, classifiers };
}

/** `outputs` are those of `plan.jobs`, in order. */
export async function finishRun(
  plan: Plan,
  outputs: readonly JobOutput[],
  context: JobContext,
): Promise<RunOutput> {
  const { definition, jobs, folds } = plan;
  const { corpus } = context;
  const candidates = plan.candidates.map((candidate) => ({ ...candidate, scores: [] as Scores[] }));
  jobs.forEach((job, index) => {
    if (job.kind !== 'trial') return;
    job.candidates.forEach((candidate, at) => candidates[candidate].scores.push(outputs[index].scores![at]));
  });
  const [first] = candidates;
  const cv = definition.kind === 'cv' ? crossValidationOf(first.settings, first.scores) : undefined;
  const sweep = definition.kind === 'sweep' ? sweepOf(candidates, folds) : undefined;
  const members = outputs.flatMap(({ model }) => model ?? []);
  const model = plan.final
    ? await trainModel(corpus, (sweep ?? first).settings, {
        ...context,
        ...(members.length > 0 && { members }),
      })
    : undefined;
  return {
    cv,
    sweep,
    model,
    parses: definition.parses ? mergeParses(foldsOf(plan, corpus), outputs) : undefined,
  };
}

function mergeParses(assigned: Int32Array, outputs: readonly JobOutput[]): Sentence[] {
  const folds = outputs.map(({ parses }) => unpackParses(parses!).values());
  return Array.from(assigned, (fold) => folds[fold].next().value!);
}
