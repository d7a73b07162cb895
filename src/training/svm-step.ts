import { KakariError } from '../base/errors.js';
import { IntList } from '../base/int-list.js';
import { keepFeatures, rankFeatures, type Dictionary } from '../features/dictionary.js';
import { Encoder } from '../features/encoder.js';
import type { Extractor } from '../features/feature-set.js';
import type { Classifier } from '../model/model.js';
import type { Example } from '../parsers/algorithm.js';
import { exampleCount, expand, select } from '../svm/factored.js';
import { kernelMachineOf, type KernelMachine } from '../svm/machine.js';
import { fitSigmoid } from '../svm/platt.js';
import { makeProblem, type Problem } from '../svm/problem.js';
import { countFeatures, renumber, rowAt } from '../svm/rows.js';
import { solve } from '../svm/solver.js';
import type { Sentence } from '../treebank/sentence.js';
import type { Step, StepContext } from './step.js';

/** A binary question, its features, and the answers that a gold sentence gives. */
export interface Lesson<Q> {
  readonly role: string;
  readonly weight: number;
  readonly degree: number;
  readonly cost: number;
  /** Features seen in fewer examples than this are dropped. */
  readonly minCount: number;
  /** Whether its scores will be read as probabilities. */
  readonly calibrated?: boolean;
  /** Whether a treebank with no positive example simply gives no classifier. */
  readonly optional?: boolean;
  features(encoder: Encoder): Extractor<Q>;
  examples(gold: Sentence): Iterable<Example<Q>>;
}

/** Platt's sigmoid is fitted on about this many sentences, and on a tenth of the corpus at most. */
const CALIBRATION_SENTENCES = 600;
/** Past this the examples of a corpus would not fit the solver's memory. */
export const MOST_FEATURE_ENTRIES = 800_000_000;
/** The share of a step's time that goes on making its examples. */
const PREPARATION = 0.1;

export function svmStep<Q>(lesson: Lesson<Q>): Step {
  return { role: lesson.role, weight: lesson.weight, learn: (context) => learn(lesson, context) };
}

interface Prepared {
  readonly problem: Problem;
  readonly dictionary: Dictionary;
  /** Before identical ones were merged. */
  readonly examples: number;
}

async function learn<Q>(lesson: Lesson<Q>, context: StepContext): Promise<Classifier | undefined> {
  const prepared = await prepare(lesson, context);
  const { problem } = prepared;
  if (lesson.optional && !problem.labels.includes(1)) return undefined;
  const { tolerance, maxEpochs, seed } = context.settings;
  const solution = await solve(problem, context.engine, {
    tolerance,
    maxEpochs,
    seed,
    resume: context.resume,
    onPause: (state, done) => context.pause(PREPARATION + (1 - PREPARATION) * done, state),
    onEpoch: (state, report) => context.epoch(report, () => classifierOf(prepared, state), state),
  });
  const classifier = classifierOf(prepared, solution);
  const { objective, gap, converged, kernelValues } = solution;
  return { ...classifier, report: { ...classifier.report, objective, gap, converged, kernelValues } };
}

/** A lesson's examples as an SVM problem. The calibration sentences come last. */
export async function prepare<Q>(
  lesson: Lesson<Q>,
  { analyses, from, pause }: Pick<StepContext, 'analyses' | 'from' | 'pause'>,
): Promise<Prepared> {
  const encoder = new Encoder(analyses[0].lexicon);
  const extractor = lesson.features(encoder);
  const labels = new IntList();
  const start = from && inherit(from, encoder, labels);
  const every = lesson.calibrated
    ? Math.max(10, Math.ceil(analyses.length / CALIBRATION_SENTENCES))
    : Infinity;
  let heldOutFrom = 0;
  for (const heldOut of [false, true]) {
    heldOutFrom = labels.length;
    for (let index = 0; index < analyses.length; index++) {
      if ((index % every === every - 1) !== heldOut) continue;
      const { sentence } = analyses[index];
      const extract = extractor(analyses[index]);
      for (const { question, positive } of lesson.examples(sentence)) {
        extract(question);
        encoder.endRow();
        labels.push(positive ? 1 : -1);
      }
      if (encoder.rows.features.length > MOST_FEATURE_ENTRIES) throw tooLarge(sentence);
      if (index % 4096 === 0 && !heldOut) await pause((PREPARATION * index) / analyses.length);
    }
  }
  // An inherited support vector that lost a feature would no longer give the old scores.
  const { dictionary, rows } = rankFeatures(encoder, from ? 1 : lesson.minCount);
  const { degree, cost } = lesson;
  const options = { degree, cost, templates: dictionary.templates, heldOutFrom, start };
  return {
    problem: makeProblem(rows, Int8Array.from(labels.view()), options),
    dictionary,
    examples: labels.length,
  };
}

function tooLarge(sentence: Sentence): KakariError {
  const most = MOST_FEATURE_ENTRIES.toLocaleString('en-US');
  const remedy = 'Train on a part with --size, or split the corpus with --algorithm committee --shards N';
  return new KakariError(`the examples up to here hold more than ${most} features in all`, remedy, sentence);
}

/** Makes an earlier classifier's support vectors the first examples, and returns their α. */
function inherit(from: Classifier, encoder: Encoder, labels: IntList): Float64Array {
  const { dictionary } = from;
  // The model has this run's algorithm, so this classifier is an SVM too.
  const machine = kernelMachineOf(from.machine)!;
  const templates = dictionary.templateNames.map((name) => encoder.template(name));
  const symbols = dictionary.valueTexts.map((text) => encoder.lexicon.symbol(text));
  const rows = expand(machine.support);
  machine.coefficients.forEach((coefficient, sv) => {
    for (const id of rowAt(rows, sv))
      encoder.add(templates[dictionary.templates[id]], symbols[dictionary.values[id]]);
    encoder.endRow();
    labels.push(Math.sign(coefficient));
  });
  return Float64Array.from(machine.coefficients, Math.abs);
}

/** Keeps the support vectors, and only the rare features that they have. */
function classifierOf(
  { problem, dictionary: all, examples }: Prepared,
  {
    alpha,
    heldOutScores,
    epochs,
  }: { alpha: Float64Array; heldOutScores: Float64Array; epochs: readonly unknown[] },
): Classifier {
  const { labels, degree } = problem;
  const chosen = new Int32Array(alpha.length)
    .map((_, index) => index)
    .filter((index) => Math.fround(alpha[index]) > 0);
  const support = select(problem.examples, chosen);
  const counts = countFeatures(support.rare, support.dimension);
  const kept = counts.map((_, id) => id).filter((id) => id < support.frequent || counts[id] > 0);
  const { dictionary, newIds } = keepFeatures(all, kept);
  const machine: KernelMachine = {
    kind: 'kernel',
    degree,
    support: { ...support, dimension: kept.length, rare: renumber(support.rare, newIds) },
    coefficients: Float32Array.from(chosen, (index) => alpha[index] * labels[index]),
  };
  return {
    dictionary,
    machine,
    calibration: fitSigmoid(heldOutScores, labels.subarray(problem.heldOutFrom)),
    report: {
      examples,
      features: all.templates.length,
      epochs: epochs.length,
      supportVectors: exampleCount(support),
    },
  };
}
