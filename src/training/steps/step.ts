/* The learning of one classifier, as every learner offers it. */
import type { Analysis } from '../../features/analysis.js';
import type { Classifier } from '../../model/model.js';
import type { Settings } from '../../model/settings.js';
import type { Engine } from '../../engines/engine.js';
import type { Sharing } from '../../learners/svm/shared/team.js';
import type { EpochReport, SolverState } from '../../learners/svm/solver-state.js';
import type { Labels } from '../teacher.js';
import type { RunVectors } from '../vectors.js';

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
  readonly sharing?: Sharing;
  readonly resume?: SolverState;
  note?(message: string): void;
  /** Call often, with the share of the step that is done. It throws when the run is stopped. */
  pause(done: number, state?: SolverState): Promise<void>;
  /** `current` builds the classifier as it stands, if the run wants to score it. */
  epoch(report: EpochReport, current: () => Classifier, state?: SolverState): Promise<void>;
}

/** A few sentences that stand for all that a step will learn from. */
export interface Survey {
  /** With how many of the treebank's sentences, and of a teacher's, each stands for. */
  readonly samples: readonly {
    readonly analysis: Analysis;
    readonly gold: number;
    readonly labelled: number;
  }[];
  readonly labelledSentences: number;
}

/** What a step expects to take. Its figures were fitted on the machine of docs/benchmarks.md. */
export interface Demand {
  /** All but the engine's work. */
  readonly seconds: number;
  readonly kernelValues?: number;
  /** At its peak, beside the corpus. */
  readonly bytes: number;
  /** Whether it makes its examples anew in each epoch. Node frees the old ones late, unless memory is short. */
  readonly leavesGarbage?: boolean;
  /** The most features that its examples hold at once. */
  readonly entries?: number;
  /** How to take less memory. */
  readonly remedy: string;
}

/** The learning of one of a model's classifiers. */
export interface Step {
  readonly role: string;
  /** Its rough time, where the default parser's links take 1. */
  readonly weight: number;
  /** Only the main thread saves a solver's progress, and has an encoder's vectors. */
  readonly needsMainThread?: boolean;
  demand(survey: Survey, settings: Settings): Demand;
  /** Gives nothing when the treebank has nothing to teach it, and the model can do without. */
  learn(context: StepContext): Promise<Classifier | undefined>;
}
