/* Learns a classifier as an SVM. */
import { IntList } from '../base/int-list.js';
import { keepFeatures, type Dictionary } from '../features/dictionary.js';
import { Encoder } from '../features/encoder.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { rankFeatures } from '../features/ranking.js';
import type { Classifier } from '../model/model.js';
import { exampleCount, expand, select } from '../sparse/factored.js';
import { kernelMachineOf, type KernelMachine } from '../learners/machine.js';
import { fitSigmoid } from '../learners/svm/platt.js';
import { makeProblem, type Problem } from '../engines/problem.js';
import { CERTAIN, countFeatures, keepRows, renumber, rowAt } from '../sparse/rows.js';
import { MOST_UNSAMPLED, sampleExamples, sampleSize } from '../learners/svm/sample.js';
import { solve } from '../learners/svm/solver.js';
import { encodeExamples, labelledFor, PREPARATION, type TrainingSet } from './training-set.js';
import type { Step, StepContext } from './step.js';

export function svmStep<Q>(trainingSet: TrainingSet<Q>): Step {
  return {
    role: trainingSet.role,
    weight: trainingSet.weight,
    learn: (context) => learn(trainingSet, context),
  };
}

interface Prepared {
  readonly problem: Problem;
  readonly dictionary: Dictionary;
  /** Before identical ones were merged. */
  readonly examples: number;
  readonly sampled?: number;
}

async function learn<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Classifier | undefined> {
  const prepared = await prepare(trainingSet, context);
  const { problem } = prepared;
  if (trainingSet.optional && !problem.labels.includes(1)) return undefined;
  const { tolerance, maxEpochs, seed, features } = context.settings;
  const solution = await solve(problem, context.engine, {
    tolerance: trainingSet.tolerance ?? tolerance,
    maxEpochs,
    seed,
    averaged: FEATURE_SETS[features].averaged,
    resume: context.resume,
    onPause: (state, done) => context.pause(PREPARATION + (1 - PREPARATION) * done, state),
    onEpoch: (state, report) =>
      context.epoch(
        report,
        () => classifierOf(prepared, { ...state, alpha: state.mean ?? state.alpha }),
        state,
      ),
  });
  const classifier = classifierOf(prepared, solution);
  const { objective, gap, converged, kernelValues } = solution;
  return { ...classifier, report: { ...classifier.report, objective, gap, converged, kernelValues } };
}

/** A training set's examples as an SVM problem. The calibration sentences come last. */
async function prepare<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Prepared> {
  const { analyses, from, settings, resume } = context;
  const encoder = new Encoder(analyses[0].lexicon);
  const answers = new IntList();
  const start = from && inherit(from, encoder, answers);
  const end = await encodeExamples(trainingSet, encoder, answers, context, labelledFor(trainingSet, context));
  // An inherited support vector that lost a feature would no longer give the old scores.
  const { dictionary, rows } = rankFeatures(encoder, from ? 1 : trainingSet.minCount);
  const labels = answers.view();
  const examples = labels.length;

  const first = start?.length ?? 0;
  // The papers learn from every example.
  const size =
    settings.maxExamples ??
    (examples > MOST_UNSAMPLED && settings.features !== 'paper' ? sampleSize(examples) : Infinity);
  const pause = (): Promise<void> => context.pause(0.6 * PREPARATION);
  const sampling = { dimension: dictionary.templates.length, first, end, size, seed: settings.seed, pause };
  let counts = size < end - first ? await sampleExamples(rows, labels, sampling) : undefined;
  let sampled = counts?.reduce((sum, count) => sum + Number(count > 0), 0);
  // A checkpoint from version 0.1.0 is of all the examples.
  if (sampled && resume && resume.alpha.length > sampled) counts = sampled = undefined;
  if (sampled) {
    const [kept, all] = [sampled, examples].map((count) => count.toLocaleString('en-US'));
    context.note?.(
      `learning from a weighted sample of ${kept} of the ${all} examples; --max-examples sets how many`,
    );
  }

  const wanted = (row: number): boolean => counts?.[row] !== 0;
  const chosen = labels.map((_, row) => row).filter(wanted);
  const problem = makeProblem(
    counts ? keepRows(rows, wanted) : rows,
    chosen.map((row) => Math.sign(labels[row])),
    {
      degree: trainingSet.degree,
      cost: trainingSet.cost,
      weights: new Float32Array(chosen).map(
        (_, at) => ((counts?.[chosen[at]] ?? 1) * Math.abs(labels[chosen[at]])) / CERTAIN,
      ),
      templates: dictionary.templates,
      heldOutFrom: chosen.length - (examples - end),
      start,
    },
  );
  return { problem, dictionary, examples, sampled };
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
    labels.push(CERTAIN * Math.sign(coefficient));
  });
  return Float64Array.from(machine.coefficients, Math.abs);
}

/** Keeps the support vectors, and only the rare features that they have. */
function classifierOf(
  { problem, dictionary: all, examples, sampled }: Prepared,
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
      ...(sampled && { sampled }),
      features: all.templates.length,
      epochs: epochs.length,
      supportVectors: exampleCount(support),
    },
  };
}
