/* Learns a classifier as an SVM. */
import { keepFeatures } from '../../features/numbering/dictionary.js';
import { FEATURE_SETS } from '../../features/feature-sets.js';
import type { Classifier } from '../../model/model.js';
import type { Settings } from '../../model/settings.js';
import { exampleCount, select } from '../../sparse/factored.js';
import type { KernelMachine } from '../../learners/machine.js';
import { fitSigmoid } from '../../learners/svm/platt.js';
import { countFeatures, renumber } from '../../sparse/rows.js';
import { solve } from '../../learners/svm/solver.js';
import { examplesLearnt, PILOT_EXAMPLES, prepareProblem, type Prepared } from './svm-problem.js';
import { ENTRY_SECONDS, PREPARATION, type TrainingSet } from './training-set.js';
import type { Demand, Step, StepContext, Survey } from './step.js';
import { workloadOf } from './workload.js';

/** On a large corpus, the epochs that would halve the violation again cost more than they gain. */
const LARGE_TOLERANCE = 2;

export function svmStep<Q>(trainingSet: TrainingSet<Q>): Step {
  return {
    role: trainingSet.role,
    weight: trainingSet.weight,
    demand: (survey, settings) => demandOf(trainingSet, survey, settings),
    learn: (context) => learn(trainingSet, context),
  };
}

function demandOf<Q>(trainingSet: TrainingSet<Q>, survey: Survey, settings: Settings): Demand {
  const { examples, entries } = workloadOf(trainingSet, survey);
  const learnt = examplesLearnt(settings, examples);
  const held = (entries * Math.max(learnt, Math.min(examples, PILOT_EXAMPLES))) / Math.max(1, examples);
  // A sample keeps the hard examples, but most of those too are not support vectors.
  const support = Math.min((trainingSet.supportShare ?? 0.3) * examples, 0.6 * learnt);
  const passes = Math.min(settings.maxEpochs, learnt < examples ? 1.5 : 2);
  return {
    seconds: ENTRY_SECONDS * (held + entries * (learnt < examples ? 2 : 1)),
    kernelValues: passes * learnt * support,
    bytes: 15 * held,
    entries: held,
    remedy: 'Learn from fewer examples with --max-examples, or use --learner network',
  };
}

async function learn<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Classifier | undefined> {
  const prepared = await prepareProblem(trainingSet, context);
  const { problem } = prepared;
  if (trainingSet.optional && !problem.signs.includes(1)) return undefined;
  const { tolerance, maxEpochs, seed, features } = context.settings;
  const solution = await solve(problem, context.engine, {
    tolerance: (trainingSet.tolerance ?? tolerance) * (prepared.isLarge ? LARGE_TOLERANCE : 1),
    maxEpochs,
    seed,
    averaged: FEATURE_SETS[features].averaged,
    sharing: context.sharing,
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

/** Keeps the support vectors, and only the rare features that they have. */
function classifierOf(
  { problem, dictionary: all, examples, sampled }: Prepared,
  {
    alpha,
    heldOutScores,
    epochs,
  }: { alpha: Float64Array; heldOutScores: Float64Array; epochs: readonly unknown[] },
): Classifier {
  const { signs, degree } = problem;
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
    coefficients: Float32Array.from(chosen, (index) => alpha[index] * signs[index]),
  };
  return {
    dictionary,
    machine,
    calibration: fitSigmoid(heldOutScores, signs.subarray(problem.heldOutFrom)),
    report: {
      examples,
      ...(sampled && { sampled }),
      features: all.templates.length,
      epochs: epochs.length,
      supportVectors: exampleCount(support),
    },
  };
}
