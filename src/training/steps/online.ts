/* Trains a weight vector a sentence at a time. Features are made as they are asked for, so memory stays flat. */
import { IntList } from '../../base/int-list.js';
import { Random } from '../../base/random.js';
import { Analysis } from '../../features/analysis.js';
import type { Dictionary } from '../../features/numbering/dictionary.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import type { Question } from '../../features/feature-set.js';
import { rankByCount } from '../../features/numbering/ranking.js';
import type { Classifier } from '../../model/model.js';
import type { Learner, OnlineTraining } from '../../parsers/algorithm.js';
import { UNCALIBRATED } from '../../parsers/oracle.js';
import { OnlineWeights } from '../../learners/online/learner.js';
import { sortRow } from '../../learners/online/weights.js';
import { headsOf } from '../../sentence/sentence.js';
import { ENTRY_SECONDS, labelledFor, PREPARATION, type TrainingSet } from './training-set.js';
import type { Step, StepContext } from './step.js';
import { workloadOf } from './workload.js';

export interface OnlineTrainingSet extends TrainingSet<Question> {
  readonly teach: OnlineTraining['teach'];
  readonly reachable: boolean;
  readonly epochs: number;
}

/** About a tenth of a second's work. */
const VECTORS_BETWEEN_PAUSES = 10_000;
/** Most candidates are hopeless, and a step on them would take time and change nothing. */
const LEAST_GRADIENT = 0.01;

export function onlineStep(trainingSet: OnlineTrainingSet): Step {
  return {
    role: trainingSet.role,
    weight: trainingSet.weight,
    demand(survey, { degree }) {
      const { entries } = workloadOf(trainingSet, survey);
      // It keeps no example, and at degree 2 it weighs pairs of features.
      const seconds = ENTRY_SECONDS * entries * (1 + trainingSet.epochs * (degree > 1 ? 6 : 1.5));
      return { seconds, bytes: 150e6, remedy: 'Train on a part with --size' };
    },
    learn: (context) => learn(trainingSet, context),
  };
}

async function learn(trainingSet: OnlineTrainingSet, context: StepContext): Promise<Classifier> {
  const { settings, from } = context;
  const labelled = Array.from(
    labelledFor(trainingSet, context),
    (sentence) => new Analysis(sentence, context.analyses[0].lexicon),
  );
  const analyses = [...context.analyses, ...labelled];
  const certainties = new Map(
    labelled.map((analysis) => [
      analysis,
      Math.min(...analysis.sentence.bunsetsu.map(({ confidence = 1 }) => confidence)),
    ]),
  );
  const dictionary = await chooseFeatures(trainingSet, { ...context, analyses });
  const features = dictionary.templates.length;
  const start = from?.machine.kind === 'weights' ? from.machine : undefined;
  const weights = new OnlineWeights(trainingSet.degree, features, start);
  const vectorizer = new Vectorizer(analyses[0].lexicon, dictionary);
  const extractor = trainingSet.features(vectorizer);
  const random = new Random(settings.seed);
  const order = [...analyses];
  const links = analyses.reduce((sum, { sentence }) => sum + sentence.bunsetsu.length - 1, 0);

  let epochs = 0;
  let examples = 0;
  const classifier = (): Classifier => ({
    dictionary,
    machine: weights.machine(),
    calibration: UNCALIBRATED.calibration,
    report: { examples, features, epochs },
  });
  for (let violation = Infinity; epochs < trainingSet.epochs && violation > settings.tolerance;) {
    let loss = 0;
    let pausedAt = (examples = 0);
    for (const [index, analysis] of random.shuffle(order).entries()) {
      // A teacher's sentence counts for as much as its least certain link.
      const cost = trainingSet.cost * (certainties.get(analysis) ?? 1);
      const learner = learnerOf(weights, vectorizer, extractor(analysis), cost);
      loss += trainingSet.teach(headsOf(analysis.sentence), learner, trainingSet.reachable);
      weights.endRound();
      examples += vectorizer.rows.count;
      vectorizer.rows.clear();
      if (examples - pausedAt < VECTORS_BETWEEN_PAUSES) continue;
      pausedAt = examples;
      await context.pause(
        PREPARATION + ((1 - PREPARATION) * (epochs + index / order.length)) / trainingSet.epochs,
      );
    }
    violation = loss / Math.max(1, links);
    await context.epoch(
      { epoch: ++epochs, examples, supportVectors: 0, objective: loss, violation },
      classifier,
    );
    await context.pause(PREPARATION + ((1 - PREPARATION) * epochs) / trainingSet.epochs);
  }
  return classifier();
}

function learnerOf(
  weights: OnlineWeights,
  vectorizer: Vectorizer,
  extract: (question: Question) => void,
  cost: number,
): Learner {
  const { rows } = vectorizer;
  return {
    vector(question) {
      const start = rows.features.length;
      extract(question);
      vectorizer.endRow();
      sortRow(rows.features.items, start, rows.features.length);
      return rows.count - 1;
    },
    score: (vector) => weights.score(rows.view(), vector),
    passiveAggressive: (up, down, loss) => weights.passiveAggressive(rows.view(), up, down, loss, cost),
    ascend(vector, gradient) {
      if (Math.abs(gradient) >= LEAST_GRADIENT) weights.add(rows.view(), vector, cost * gradient);
    },
  };
}

/** The features of the training set's examples, by falling frequency, after those of the model to start from. */
async function chooseFeatures(
  trainingSet: OnlineTrainingSet,
  { analyses, from, pause }: StepContext,
): Promise<Dictionary> {
  const vectorizer = new Vectorizer(analyses[0].lexicon);
  const extractor = trainingSet.features(vectorizer);
  if (from) {
    const { templateNames, valueTexts, templates, values } = from.dictionary;
    const known = templateNames.map((name) => vectorizer.template(name));
    templates.forEach((template, id) =>
      vectorizer.add(known[template], vectorizer.lexicon.symbol(valueTexts[values[id]])),
    );
    vectorizer.endRow();
    vectorizer.rows.clear();
  }
  const inherited = vectorizer.index.size;
  const counts = new IntList();
  const { features } = vectorizer.rows;
  let seen = 0;
  for (const [index, analysis] of analyses.entries()) {
    const extract = extractor(analysis);
    for (const { question } of trainingSet.examples(analysis.sentence)) {
      extract(question);
      vectorizer.endRow();
      while (counts.length < vectorizer.index.size) counts.push(0);
      for (let at = 0; at < features.length; at++) counts.items[features.items[at]]++;
      vectorizer.rows.clear();
      if (++seen % (5 * VECTORS_BETWEEN_PAUSES) === 0) await pause((PREPARATION * index) / analyses.length);
    }
  }
  // Equal counts keep their order, so the inherited features keep their ids.
  const ranks = new Int32Array(vectorizer.index.size);
  ranks.set(counts.view());
  return rankByCount(vectorizer, ranks.fill(seen + trainingSet.minCount, 0, inherited), trainingSet.minCount)
    .dictionary;
}
