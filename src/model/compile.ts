/* Makes a model's SVMs quicker to score. */
import { availableParallelism } from 'node:os';
import type { Dictionary } from '../features/numbering/dictionary.js';
import { expandMachine } from '../learners/svm/expansion.js';
import { gateMachine } from '../learners/svm/gate.js';
import type { Machine } from '../learners/machine.js';
import type { Classifier, Model } from './model.js';

export interface CompileOptions {
  /** Default: one for each core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
}

/** A template's name opens with the piece of the question that it describes: `dependent`, `rival`. */
function piecesOf({ templateNames, templates }: Dictionary): Int32Array {
  const names = templateNames.map((name) => name.split('.')[0]);
  const pieces = names.map((name) => names.indexOf(name));
  return templates.map((template) => pieces[template]);
}

async function compileMachine(
  { machine, dictionary }: Classifier,
  options: CompileOptions,
): Promise<Machine> {
  if (machine.kind !== 'kernel' || machine.coefficients.length === 0) return machine;
  if (machine.degree <= 2) return expandMachine(machine);
  const { threads = availableParallelism(), signal } = options;
  return gateMachine(machine, { pieces: piecesOf(dictionary), threads, signal });
}

/** The same model, quicker to parse with. Its scores are dropped, since a few decisions may change. */
export async function compileModel(
  { scores, ...model }: Model,
  options: CompileOptions = {},
): Promise<Model> {
  const classifiers: Record<string, Classifier> = {};
  for (const [role, classifier] of Object.entries(model.classifiers)) {
    classifiers[role] = { ...classifier, machine: await compileMachine(classifier, options) };
  }
  return { ...model, settings: { ...model.settings, compile: true }, classifiers };
}
