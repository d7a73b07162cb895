/* The learning of one classifier, as every learner offers it. */
import type { Analysis } from '../features/analysis.js';
import type { Classifier } from '../model/model.js';
import type { Settings } from '../model/settings.js';
import type { Engine } from '../engines/engine.js';
import type { EpochReport, SolverState } from '../learners/svm/solver-state.js';
import type { Labels } from './teacher.js';
import type { RunVectors } from './vectors.js';

export interface StepContext {
  /** The training sentences, with their gold trees. */
  readonly analyses: readonly Analysis[];
  /** More sentences, with a teacher's trees. */
  readonly labelled?: Labels;
  readonly settings: Settings;
  readonly engine: Engine;
  readonly threads?: number;
  /** With an encoder: the vectors of the training sentences. `onProgress` hears of those that must be computed. */
  vectors?(onProgress: (done: number) => Promise<void>): Promise<RunVectors>;
  /** The same classifier of an earlier model, to start from. */
  readonly from?: Classifier;
  readonly resume?: SolverState;
  note?(message: string): void;
  /** Call often, with the share of the step that is done. It throws when the run is stopped. */
  pause(done: number, state?: SolverState): Promise<void>;
  /** `current` builds the classifier as it stands, if the run wants to score it. */
  epoch(report: EpochReport, current: () => Classifier, state?: SolverState): Promise<void>;
}

/** The learning of one of a model's classifiers. */
export interface Step {
  readonly role: string;
  /** Its rough time, where the default parser's links take 1. */
  readonly weight: number;
  /** Gives nothing when the treebank has nothing to teach it, and the model can do without. */
  learn(context: StepContext): Promise<Classifier | undefined>;
}
