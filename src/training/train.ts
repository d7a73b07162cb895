/* Trains one model: its teacher's labels, then each classifier, with progress and a checkpoint. */
import { setImmediate } from 'node:timers/promises';
import { KakariError } from '../base/errors.js';
import { evaluate } from '../evaluation/evaluate.js';
import type { Analysis } from '../features/analysis.js';
import { compileModel } from '../model/compile.js';
import { memberPrefix, type Classifier, type Model, type TeacherRecord } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import { factsOf, type Corpus } from '../treebank/corpus.js';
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
import { SideThread } from './side-thread.js';
import type { Step } from './step.js';
import { analyse, draw, tasksFor, type Task } from './tasks.js';
import { Labels, teacherRecord, type Teaching } from './teacher.js';
import { loadVectors, type VectorContext } from './vectors.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import type { Tokenizer } from '../text/tokenizer.js';

export interface Progress {
  /** The classifier being learnt. */
  readonly role: string;
  /** The share of the whole run, from 0 to 1. */
  readonly done: number;
  readonly epoch: number;
  /** Absent until there is enough to go on. */
  readonly secondsLeft?: number;
}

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
  /** A teacher, and the text that it labels for this model to learn from. */
  readonly teaching?: Teaching;
  /** What the same options meant in an earlier version. If the checkpoint is of that run, it goes on so. */
  readonly former?: Settings;
  readonly checkpoint?: CheckpointPlace;
  /** On abort the run saves its checkpoint, then throws the signal's reason. */
  readonly signal?: AbortSignal;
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
/** With fewer a side thread does not earn its start; with more, it takes too much memory. */
const SIDE_SENTENCES = { least: 5000, most: 100_000 };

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
  const { teaching, checkpoint, former } = context;
  checkInputs(factsOf(corpus), settings, { ...context, dev, teacher: teaching?.teacher });
  // That version had neither teachers nor encoders.
  if (former && checkpoint && !teaching && !settings.encoder) {
    if (await readCheckpoint(checkpoint, fingerprintOfRun(corpus, former, context.from))) settings = former;
  }
  const { threads, vectors = new Map() } = context;
  const tokenizer =
    teaching && settings.retokenize ? (await loadTokenizer()).with(corpus.userDictionary) : undefined;
  const trained = await new Run(corpus, settings, { ...context, dev, vectors }, tokenizer).train();
  const model = settings.compile ? await compileModel(trained, context) : trained;
  if (!dev) return model;
  if (settings.encoder) await loadVectors(settings.encoder, [dev], { ...context, vectors });
  return { ...model, scores: await evaluate(model, dev, { threads, vectors }) };
}

function fingerprintOfRun(corpus: Corpus, settings: Settings, from?: Model, teacher?: TeacherRecord): string {
  return fingerprintOf([
    corpus.sources.map(({ digest }) => digest),
    corpus.sentences.length,
    settings,
    from?.corpora,
    from?.settings,
    ...(corpus.userDictionary ? [corpus.userDictionary.text] : []),
    ...(teacher ? [teacher.digest, teacher.texts.map(({ digest }) => digest)] : []),
  ]);
}

type Stage = Pick<Step, 'role' | 'weight'>;
const LABELLING: Stage = { role: 'teacher', weight: 1 };

class Run {
  private readonly tasks: Task[];
  private readonly teacher?: TeacherRecord;
  /** All that takes time, in order: the labelling, then the tasks. */
  private readonly stages: Stage[];
  private checkpoint: Checkpoint;
  private lastSave = performance.now();
  private shown = 0;
  private first?: { done: number; time: number };

  constructor(
    private readonly corpus: Corpus,
    private readonly settings: Settings,
    private readonly context: TrainingContext,
    /** For a teacher's sentences, where the model is for raw text. */
    private readonly tokenizer?: Tokenizer,
  ) {
    this.tasks = tasksFor(settings);
    this.teacher = context.teaching && teacherRecord(context.teaching);
    this.stages = [...(this.teacher ? [LABELLING] : []), ...this.tasks];
    this.checkpoint = {
      fingerprint: fingerprintOfRun(corpus, settings, context.from, this.teacher),
      finished: {},
    };
  }

  async train(): Promise<Model> {
    await this.resume();
    const { finished } = this.checkpoint;
    this.context.members?.forEach(({ classifiers }, index) => {
      for (const role in classifiers) finished[memberPrefix(index) + role] = classifiers[role];
    });
    const labelled = this.tasks.every(({ role }) => role in finished) ? undefined : await this.label();
    const side = this.startSideThread();
    const analyses = analyse(this.corpus);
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

  /** Links that an SVM learns stay on this thread, where their progress is saved. */
  private startSideThread(): SideThread | undefined {
    const { engine, from, teaching } = this.context;
    const { finished, current } = this.checkpoint;
    const { length } = this.corpus.sentences;
    if (!engine.threads || engine.threads < 2 || from || teaching) return undefined;
    if (length < SIDE_SENTENCES.least || length > SIDE_SENTENCES.most) return undefined;
    const [, ...later] = this.tasks.filter(({ role }) => !(role in finished));
    const roles = later
      .filter(({ role, weight }) => weight < 1 && role !== current?.role)
      .map(({ role }) => role);
    return roles.length > 0
      ? new SideThread(this.corpus, this.settings, roles, engine.threads, finished)
      : undefined;
  }

  private modelOf(classifiers: Record<string, Classifier>): Model {
    const { settings, corpus, context } = this;
    const teacher = this.teacher ?? context.from?.teacher;
    return {
      settings,
      tagSet: corpus.tagSet,
      corpora: [...(context.from?.corpora ?? []), ...corpus.sources],
      ...(teacher && { teacher }),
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
      tokenizer && teacher.tagSet !== 'ipadic'
        ? (each: Sentence) => tokenizeAgain(each, tokenizer)
        : undefined;
    const labels = new Labels(text.sentences, given ?? checkpoint.labels, carry);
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

  private report(task: Stage, share: number, epoch: number): void {
    const weigh = (tasks: readonly Stage[]): number => tasks.reduce((sum, { weight }) => sum + weight, 0);
    const before = weigh(this.stages.slice(0, this.stages.indexOf(task)));
    const done = (this.shown = Math.max(this.shown, (before + share * task.weight) / weigh(this.stages)));
    const time = performance.now() / 1000;
    // A resumed run leaps ahead once its examples are made, which says nothing of its pace.
    if (!this.first || (this.checkpoint.current?.role === task.role && time - this.first.time < 0.05))
      this.first = { done, time };
    const gained = done - this.first.done;
    const secondsLeft = gained > 0.02 ? ((time - this.first.time) * (1 - done)) / gained : undefined;
    this.context.onProgress?.({ role: task.role, done, epoch, secondsLeft });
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
