/* What an export target is, and the helpers that targets share. */
import { KakariError } from '../base/errors.js';
import type { Dictionary } from '../features/numbering/dictionary.js';
import type { Model } from '../model/model.js';
import type { Tally } from '../model/scores.js';
import type { Settings } from '../model/settings.js';
import type { Calibration } from '../parsers/algorithm.js';
import { expand } from '../sparse/factored.js';
import { kernelMachineOf } from '../learners/machine.js';
import type { Rows } from '../sparse/rows.js';
import type { Corpus } from '../treebank/corpus.js';
import type { Sentence } from '../sentence/sentence.js';

export interface ExportOptions {
  /** Gold trees whose examples are written beside the model. For `libsvm` and `tinysvm`. */
  readonly examples?: readonly Sentence[];
  /** Where to measure the change in accuracy. For `compiled`. */
  readonly dev?: Corpus;
  /** The paths that were read, which the export must not replace. */
  readonly inputs?: readonly string[];
}

/** What compiling did to a model. */
export interface Change {
  /** The percentage of decisions that changed, on examples held out from the compiler. */
  readonly decisions: number;
  /** Dependency accuracy on the dev corpus. */
  readonly accuracy?: { readonly exact: Tally; readonly compiled: Tally };
}

export interface Exported {
  readonly files: readonly string[];
  /** The shell commands that run it, in order. */
  readonly commands: readonly string[];
  /** Where the target will not do just what `kakari parse` does. */
  readonly warnings: readonly string[];
  readonly change?: Change;
}

export interface Target {
  readonly takesExamples?: boolean;
  /** What it adds to the path to name each file that it writes. Default: one file, at the path. */
  readonly suffixes?: readonly string[];
  /** Throws if it cannot run a model trained so. */
  check(settings: Settings): void;
  write(model: Model, path: string, options: ExportOptions): Promise<Exported>;
}

/** A refusal that names the training options which would do. */
export function refusal(cause: string, options: string): KakariError {
  return new KakariError(cause, `Train one that will do with \`kakari train CORPUS ${options} -o MODEL\``);
}

/** A classifier with its support vectors as plain rows. */
export interface Svm {
  readonly degree: number;
  readonly support: Rows;
  readonly coefficients: Float32Array;
  readonly dictionary: Dictionary;
  readonly calibration: Calibration;
}

export function svmOf({ classifiers }: Model, role: string): Svm {
  const { dictionary, calibration } = classifiers[role];
  // Each target's `check` has refused the parsers that are not SVMs.
  const machine = kernelMachineOf(classifiers[role].machine)!;
  const { degree, coefficients } = machine;
  return { degree, support: expand(machine.support), coefficients, dictionary, calibration };
}

/** A path as one word of a POSIX shell's command, which no program will take for an option. */
export function shellPath(path: string): string {
  const word = path.startsWith('-') ? `./${path}` : path;
  return /^[\p{L}\p{N}_./+-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
