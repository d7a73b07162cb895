/* Trains one model: its teacher's labels, then each classifier, with a checkpoint. */
import { setImmediate } from 'node:timers/promises';
import { KakariError } from '../base/errors.js';
import { evaluate } from '../evaluation/evaluate.js';
import type { Analysis } from '../features/analysis.js';
import { withPieces } from '../features/numbering/value-pieces.js';
import { compileModel } from '../model/compile.js';
import { mapDictionaries, memberPrefix, type Classifier, type Model } from '../model/model.js';
import { isRanker, type Settings } from '../model/settings.js';
import { factsOf, type Corpus } from '../treebank/corpus.js';
import type { Sharing } from '../learners/svm/shared/team.js';
import type { EpochReport, SolverState } from '../learners/svm/solver-state.js';
import {
  retokenize,
  retokenizeForTraining,
  tokenizeAgain,
  type RetokenizeReport,
} from '../treebank/retokenize.js';
import {
  fingerprintOf,
  readCheckpoint,
  writeCheckpoint,
  type Checkpoint,
  type CheckpointPlace,
} from './checkpoint.js';
import { checkInputs } from './checks.js';
import type { Sentence } from '../sentence/sentence.js';
import { forecast, type Forecast } from './forecast.js';
import { ProgressMeter, type Progress, type Stage } from './progress.js';
import { sideRoles, SideThread } from './side-thread.js';
import { analyse, draw, tasksFor, type Task } from './tasks.js';
import { Labels, provenanceOf, tagSetOf, type Teaching } from './teacher.js';
import { loadVectors, type VectorContext } from './vectors.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import type { Tokenizer } from '../text/tokenizer.js';

export interface EpochEvent extends EpochReport {
  readonly role: string;
  /** Dependency accuracy on a sample of the dev corpus, where the classifier can parse alone. */
  readonly devAccuracy?: number;
}

export interface TrainingContext extends VectorContext {
  /** The threads that parse the dev corpus. Default: one for each core. */
  readonly threads?: number;
  /** Its scores are kept in the model. */
  readonly dev?: Corpus;
  /** A model to start from, with the same algorithm, features and degree. */
  readonly from?: Model;
  /** A committee's members, each trained already on the same corpus with `settings.members[i]`. */
  readonly members?: readonly Model[];
  /** A teacher and the text that it labels, or labels that were kept, for this model to learn from. */
  readonly teaching?: Teaching;
  /** What the same options meant in earlier releases. If the checkpoint is of such a run, it goes on so. */
  readonly former?: readonly Settings[];
  /** On a queue: lets other workers share a large SVM. */
  readonly sharing?: Sharing;
  readonly checkpoint?: CheckpointPlace;
  /** On abort the run saves its checkpoint, then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** Hears what the run expects to take, before it starts. */
  onForecast?(forecast: Forecast): void;
  onProgress?(progress: Progress): void;
  onEpoch?(event: EpochEvent): void;
  /** `epoch` is the one that the run goes on with. */
  onResume?(at: { role?: string; epoch: number }): void;
  /** Hears what the user should know of how a classifier is learnt. */
  onNote?(message: string): void;
  onRetokenize?(report: RetokenizeReport): void;
}

/** Dev sentences parsed after each epoch. */
const EPOCH_SAMPLE = 500;

/** Trains all of a model's classifiers. The same corpus and settings give the same model on one engine. */
export async function trainModel(
  corpus: Corpus,
  settings: Settings,
  context: TrainingContext,
): Promise<Model> {
  let { dev } = context;
  if (corpus.userDictionary && !settings.retokenize) {
    throw new KakariError(
      'a user dictionary counts only when the treebank is retokenized',
      'Add --retokenize',
    );
  }
  if (settings.retokenize) {
    const userDictionary = corpus.userDictionary ?? context.from?.userDictionary;
    const retokenized = await retokenizeForTraining({ ...corpus, userDictionary });
    context.onRetokenize?.(retokenized.report);
    corpus = retokenized.corpus;
    dev &&= (await retokenize(dev, userDictionary)).corpus;
  }
  const { teaching, checkpoint, former = [] } = context;
  const tagSet = teaching && tagSetOf(teaching);
  checkInputs(factsOf(corpus), settings, { ...context, dev, teacher: tagSet && { tagSet } });
  for (const earlier of checkpoint ? former : []) {
    const fingerprint = fingerprintOfRun(corpus, earlier, context.from, teaching && provenanceOf(teaching));
    if (await readCheckpoint(checkpoint!, fingerprint)) settings = earlier;
  }
  const { threads, vectors = new Map() } = context;
  const tokenizer =
    teaching && settings.retokenize ? (await loadTokenizer()).with(corpus.userDictionary) : undefined;
  const trained = await new Run(corpus, settings, { ...context, dev, vectors }, tokenizer).train();
  const compiled = settings.compile ? await compileModel(trained, context) : trained;
  const model = isRanker(settings) ? mapDictionaries(compiled, withPieces) : compiled;
  if (!dev) return model;
  if (settings.encoder) await loadVectors(settings.encoder, [dev], { ...context, vectors });
  return { ...model, scores: await evaluate(model, dev, { threads, vectors }) };
}

type Provenance = Pick<Model, 'teacher' | 'labels'>;

function fingerprintOfRun(
  corpus: Corpus,
  settings: Settings,
  from?: Model,
  { teacher, labels = [] }: Provenance = {},
): string {
  return fingerprintOf([
    corpus.sources.map(({ digest }) => digest),
    corpus.sentences.length,
    settings,
    from?.corpora,
    from?.settings,
    ...(corpus.userDictionary ? [corpus.userDictionary.text] : []),
    ...(teacher ? [teacher.digest, teacher.texts.map(({ digest }) => digest)] : []),
    ...labels.map(({ digest }) => digest),
  ]);
}

const LABELLING: Stage = { role: 'teacher', weight: 1 };

class Run {
  private readonly tasks: Task[];
  private readonly provenance: Provenance;
  private readonly meter: ProgressMeter;
  private checkpoint: Checkpoint;
  private lastSave = performance.now();

  constructor(
    private readonly corpus: Corpus,
    private readonly settings: Settings,
    private readonly context: TrainingContext,
    /** For a teacher's sentences, where the model is for raw text. */
    private readonly tokenizer?: Tokenizer,
  ) {
    this.tasks = tasksFor(settings);
    this.provenance = context.teaching ? provenanceOf(context.teaching) : {};
    this.meter = new ProgressMeter([...(this.provenance.teacher ? [LABELLING] : []), ...this.tasks]);
    this.checkpoint = {
      fingerprint: fingerprintOfRun(corpus, settings, context.from, this.provenance),
      finished: {},
    };
  }

  async train(): Promise<Model> {
    await this.resume();
    const { finished } = this.checkpoint;
    this.context.members?.forEach(({ classifiers }, index) => {
      for (const role in classifiers) finished[memberPrefix(index) + role] = classifiers[role];
    });
    const left = this.tasks.filter(({ role }) => !(role in finished));
    const { corpus, settings } = this;
    const { teaching, engine, sharing, onForecast } = this.context;
    const roles = sideRoles(corpus, settings, this.checkpoint, this.context);
    let labelled: Labels | undefined;
    if (left.length > 0) {
      const expected = await forecast(left, roles, corpus, teaching?.text.sentences ?? [], engine);
      onForecast?.(expected);
      labelled = await this.label();
    }
    const work = {
      settings,
      roles,
      threads: engine.threads!,
      sharing: sharing && { leastWork: sharing.leastWork },
    };
    const side = roles.length > 0 ? new SideThread(corpus, work, finished) : undefined;
    const analyses = analyse(corpus);
    const classifiers: Record<string, Classifier> = {};
    try {
      for (const task of this.tasks) {
        await side?.settle(task.role, async (done) => {
          this.report(task, done, 1);
          await this.pause(task.role);
        });
        if (!(task.role in finished))
          finished[task.role] = (await this.learn(task, analyses, labelled)) ?? null;
        const classifier = finished[task.role];
        if (classifier) classifiers[task.role] = classifier;
        const told = side?.told.get(task.role);
        for (const note of told?.notes ?? []) this.context.onNote?.(`${task.role}: ${note}`);
        for (const report of told?.epochs ?? []) this.context.onEpoch?.({ role: task.role, ...report });
      }
    } finally {
      side?.close();
    }
    return this.modelOf(classifiers);
  }

  private modelOf(classifiers: Record<string, Classifier>): Model {
    const { settings, corpus, context } = this;
    const teacher = this.provenance.teacher ?? context.from?.teacher;
    const labels = [context.from?.labels ?? [], this.provenance.labels ?? []].flat();
    return {
      settings,
      tagSet: corpus.tagSet,
      corpora: [...(context.from?.corpora ?? []), ...corpus.sources],
      ...(teacher && { teacher }),
      ...(labels.length > 0 && { labels }),
      ...(corpus.userDictionary && { userDictionary: corpus.userDictionary }),
      classifiers,
    };
  }

  private async resume(): Promise<void> {
    const { checkpoint: place, onResume } = this.context;
    const saved = place && (await readCheckpoint(place, this.checkpoint.fingerprint));
    if (!saved) return;
    this.checkpoint = saved;
    onResume?.({ role: saved.current?.role, epoch: (saved.current?.state.epochs.length ?? 0) + 1 });
  }

  private async label(): Promise<Labels | undefined> {
    const { tokenizer, checkpoint, context } = this;
    if (!context.teaching) return undefined;
    const { teacher, text, labels: given } = context.teaching;
    const carry =
      tokenizer && tagSetOf(context.teaching) !== 'ipadic'
        ? (each: Sentence) => tokenizeAgain(each, tokenizer)
        : undefined;
    const labels = new Labels(text.sentences, given ?? checkpoint.labels, carry);
    if (!teacher) return labels;
    const { threads, vectors, onDownload } = context;
    await labels.complete(teacher, { threads, vectors, onDownload }, () => {
      checkpoint.labels = labels.packed;
      this.report(LABELLING, labels.count / text.sentences.length, 1);
      return this.pause(LABELLING.role);
    });
    return labels;
  }

  private async learn(
    task: Task,
    analyses: readonly Analysis[],
    labelled?: Labels,
  ): Promise<Classifier | undefined> {
    const { role, settings } = task;
    const { checkpoint, context } = this;
    let epoch = 1;
    const drawn = draw(analyses, settings);
    const corpora = [{ sentences: drawn.map(({ sentence }) => sentence) }, context.dev];
    const classifier = await task.learn({
      analyses: drawn,
      settings,
      labelled,
      engine: context.engine,
      threads: context.threads,
      vectors: (onProgress) => loadVectors(settings.encoder!, corpora, context, onProgress),
      note: (message) => context.onNote?.(`${role}: ${message}`),
      from: context.from?.classifiers[role],
      sharing: context.sharing,
      resume: checkpoint.current?.role === role ? checkpoint.current.state : undefined,
      pause: async (done, state) => {
        this.report(task, done, state ? state.epochs.length + 1 : epoch);
        await this.pause(role, state);
      },
      epoch: async (report, current, state) => {
        epoch = report.epoch + 1;
        await this.pause(role, state);
        context.onEpoch?.({ role, ...report, devAccuracy: await this.devAccuracy(role, current) });
      },
    });
    checkpoint.current = undefined;
    return classifier;
  }

  /** Lets signals in, and saves the checkpoint when it is due. */
  private async pause(role: string, state?: SolverState): Promise<void> {
    const { checkpoint: place, signal } = this.context;
    await setImmediate();
    if (state) this.checkpoint.current = { role, state };
    if (place && (signal?.aborted || performance.now() - this.lastSave >= place.interval)) {
      await writeCheckpoint(place, this.checkpoint);
      this.lastSave = performance.now();
    }
    signal?.throwIfAborted();
  }

  private report(stage: Stage, share: number, epoch: number): void {
    const isResumable = this.checkpoint.current?.role === stage.role;
    this.context.onProgress?.({ role: stage.role, epoch, ...this.meter.read(stage, share, isResumable) });
  }

  private async devAccuracy(role: string, current: () => Classifier): Promise<number | undefined> {
    const { dev, threads, vectors } = this.context;
    const alone = this.tasks.filter((task) => !/^(type |boundaries)/.test(task.role)).length === 1;
    if (!dev || role !== 'links' || !alone) return undefined;
    const every = Math.ceil(dev.sentences.length / EPOCH_SAMPLE);
    const sample = { ...dev, sentences: dev.sentences.filter((_, index) => index % every === 0) };
    const model = { ...this.modelOf({ links: current() }), settings: { ...this.settings, chunker: false } };
    return (await evaluate(model, sample, { threads, vectors })).dependency.accuracy;
  }
}
