/* What each of a model's classifiers learns from. */
import type { FeatureSet, Question } from '../features/feature-set.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { chunkerFeatures } from '../model/chunker.js';
import { TYPE_TESTS, typerFeatures } from '../model/link-typer.js';
import { NEAR_LINKS } from '../model/linkers.js';
import { simpleAlgorithm, type AlgorithmName } from '../parsers/algorithms.js';
import { isRanker, type Settings } from '../model/settings.js';
import { chunksAsItLinks, singleScanFeatures, votersOf } from '../model/single-scan.js';
import type { Algorithm } from '../parsers/algorithm.js';
import { cascaded } from '../parsers/cascaded.js';
import { preference } from '../parsers/preference.js';
import { goldPairs } from '../parsers/single-scan.js';
import { headsOf, type LinkType } from '../sentence/sentence.js';
import { epochsBesideLinks } from './options/epochs.js';
import type { TrainingSet } from './steps/training-set.js';
import { networkStep } from './steps/network.js';
import { onlineStep } from './steps/online.js';
import { rankerStep } from './steps/ranker.js';
import type { Step, StepContext } from './steps/step.js';
import { svmStep } from './steps/svm.js';
import { workloadOf } from './steps/workload.js';
import { certaintyOf } from './teacher.js';

/** A teacher's sentences for a classifier that has an example for each morpheme. */
const LABELLED_SENTENCES = 30_000;
/** With an encoder of the usual size: its weights, a bunsetsu's vectors, and an epoch's time for a bunsetsu. */
const [ENCODER_BYTES, VECTOR_BYTES, BUNSETSU_SECONDS] = [200e6, 1600, 55e-6];
/** One word often settles a boundary, where a link has many signs. */
export const BOUNDARY_DROPOUT = [0.05, 0.2] as const;

export function linksTrainingSet(
  settings: Settings,
  algorithm: Algorithm,
  role = 'links',
): TrainingSet<Question> {
  const set: FeatureSet = FEATURE_SETS[settings.features];
  return {
    role,
    weight: 1,
    degree: settings.degree,
    cost: settings.cost,
    minCount: set.minCount,
    calibrated: true,
    mostLabelled: Infinity,
    certainty: certaintyOf,
    features: (vectorizer) => set.links(vectorizer, settings.dynamic),
    examples: (gold) => algorithm.examples(headsOf(gold), set.reachable),
  };
}

function boundariesTrainingSet(settings: Settings): TrainingSet<number> {
  return {
    role: 'boundaries',
    weight: 0.4,
    supportShare: 0.04,
    degree: 2,
    // J.DepP's chunker has a third as many features, and so smaller kernel values.
    cost: settings.features === 'jdepp' ? 0.01 : 0.0013,
    minCount: settings.features === 'jdepp' ? 1 : 2,
    tolerance: Math.min(settings.tolerance, 0.03),
    dropout: BOUNDARY_DROPOUT,
    mostLabelled: LABELLED_SENTENCES,
    features: chunkerFeatures(settings),
    *examples({ bunsetsu }) {
      for (const { start, end } of bunsetsu) {
        for (let at = Math.max(start, 1); at < end; at++) yield { question: at, positive: at === start };
      }
    },
  };
}

export function typeTrainingSet(
  settings: Settings,
  role: string,
  among: readonly LinkType[],
  accepts: readonly LinkType[],
): TrainingSet<Question> {
  return {
    role,
    weight: among.includes('D') ? 0.06 : 0.01,
    degree: 2,
    cost: 0.006,
    supportShare: 0.1,
    minCount: 2,
    optional: true,
    features: typerFeatures(settings),
    *examples(gold) {
      const heads = headsOf(gold);
      for (let dependent = 0; dependent < heads.length - 1; dependent++) {
        const { type, head } = gold.bunsetsu[dependent];
        if (among.includes(type)) {
          yield { question: { dependent, candidate: head, heads }, positive: accepts.includes(type) };
        }
      }
    },
  };
}

function linksStep(settings: Settings, algorithm: Algorithm, role?: string): Step {
  const trainingSet = linksTrainingSet(settings, algorithm, role);
  if (settings.encoder) {
    const examples: typeof trainingSet.examples = (gold) => algorithm.examples(headsOf(gold), false);
    const allPairs = { ...trainingSet, calibrated: false, examples };
    const learn: Step['learn'] = async (context) =>
      (await import('./steps/encoder.js')).learnWithEncoder(allPairs, context);
    const demand: Step['demand'] = (survey) => {
      const { entries } = workloadOf(allPairs, survey);
      const bunsetsu = survey.samples.reduce(
        (sum, each) => sum + each.gold * each.analysis.sentence.bunsetsu.length,
        0,
      );
      const bytes = ENCODER_BYTES + VECTOR_BYTES * bunsetsu + 4 * entries;
      const seconds = settings.maxEpochs * bunsetsu * BUNSETSU_SECONDS;
      return { seconds, bytes, entries, remedy: 'Train on a part with --size' };
    };
    return { role: allPairs.role, weight: 40, needsMainThread: true, demand, learn };
  }
  const { reachable } = FEATURE_SETS[settings.features];
  if (isRanker(settings)) return rankerStep(trainingSet, reachable);
  if (!algorithm.online && settings.learner === 'network') return networkStep(trainingSet);
  if (!algorithm.online) return { ...svmStep(trainingSet), needsMainThread: true };
  return onlineStep({
    ...trainingSet,
    weight: 0.3,
    teach: algorithm.online.teach,
    reachable,
    epochs: settings.maxEpochs,
  });
}

/** The options are the SVM's. The preference model follows them only as far as it can. */
function combinationSteps(settings: Settings): Step[] {
  const { costs, epochs } = preference.online;
  const degree = Math.min(settings.degree, costs.length);
  const own = {
    ...settings,
    degree,
    cost: costs[degree - 1],
    maxEpochs: Math.min(settings.maxEpochs, epochs),
  };
  return [linksStep(settings, cascaded, NEAR_LINKS), linksStep(own, preference)];
}

function singleScanSteps(settings: Settings): Step[] {
  return votersOf(settings).map(({ role, positive, negative }) => ({
    needsMainThread: role === 'links',
    ...svmStep({
      role,
      weight: { links: 2, 'boundaries B/D': 0.3, 'boundaries B/O': 0.7 }[role],
      degree: settings.degree,
      cost: settings.cost,
      minCount: 2,
      mostLabelled: LABELLED_SENTENCES,
      features: singleScanFeatures(settings),
      *examples({ bunsetsu }) {
        const lasts = new Set(bunsetsu.map(({ end }) => end - 1));
        for (const { pair, answer } of goldPairs(bunsetsu)) {
          // Only the pairs on which this classifier's vote is ever taken.
          const asked =
            positive === 'B'
              ? pair.candidate === pair.dependent + 1
              : settings.chunker || lasts.has(pair.candidate);
          if (asked && (answer === positive || answer === negative))
            yield { question: pair, positive: answer === positive };
        }
      },
    }),
  }));
}

/** The parsers that do not learn their links as one classifier. */
const OWN_STEPS: Partial<Record<AlgorithmName, (settings: Settings) => Step[]>> = {
  combination: combinationSteps,
  'single-scan': singleScanSteps,
  committee: () => [],
};

/** The steps that train a model, but for a committee's members. */
export function stepsFor(settings: Settings): Step[] {
  const steps = OWN_STEPS[settings.algorithm]?.(settings) ?? [
    linksStep(settings, simpleAlgorithm(settings.algorithm)!),
  ];
  const set: FeatureSet = FEATURE_SETS[settings.features];
  const learner = set.allNetworks ? settings.learner : 'svm';
  const maxEpochs = epochsBesideLinks(settings, learner);
  function step<Q>(trainingSet: TrainingSet<Q>): Step {
    const own = (learner === 'network' ? networkStep : svmStep)(trainingSet);
    async function learn(context: StepContext): ReturnType<Step['learn']> {
      const { from } = context;
      // The large model has networks where its settings would give SVMs, and its chunker reads the encoder.
      const chosen = from?.machine.kind === 'network' ? networkStep(trainingSet) : own;
      const classifier = await chosen.learn({ ...context, settings: { ...context.settings, maxEpochs } });
      return classifier && from?.encoder && settings.encoder
        ? { ...classifier, encoder: from.encoder }
        : classifier;
    }
    return { ...own, learn };
  }
  if (settings.chunker && !chunksAsItLinks(settings)) steps.push(step(boundariesTrainingSet(settings)));
  if (settings.linkTypes) {
    for (const { role, among, accepts } of TYPE_TESTS)
      steps.push(step(typeTrainingSet(settings, role, among, accepts)));
  }
  return steps;
}
