/* Learns a classifier as a network. */
import { IntList } from '../../base/int-list.js';
import { Random } from '../../base/random.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import { FEATURE_SETS } from '../../features/feature-sets.js';
import { rankFeatures } from '../../features/numbering/ranking.js';
import { NetworkFitter, ROWS_BETWEEN_PAUSES } from '../../learners/network/fit.js';
import { fitSigmoid } from '../../learners/svm/platt.js';
import type { Classifier } from '../../model/model.js';
import type { Step, StepContext } from './step.js';
import { workloadOf } from './workload.js';
import { addExamples, ENTRY_SECONDS, PREPARATION, type TrainingSet } from './training-set.js';

/** An epoch takes the treebank and at most this many of a teacher's sentences, so that memory stays flat. */
const LABELLED_PER_EPOCH = 125_000;

export function networkStep<Q>(trainingSet: TrainingSet<Q>): Step {
  return {
    role: trainingSet.role,
    weight: 0.5 * trainingSet.weight,
    demand(survey, { maxEpochs }) {
      const labelled = Math.min(survey.labelledSentences, trainingSet.mostLabelled ?? 0);
      const slices = Math.ceil(labelled / LABELLED_PER_EPOCH);
      const { entries } = workloadOf(trainingSet, survey, Math.min(labelled, LABELLED_PER_EPOCH));
      const passes = Math.max(maxEpochs, slices) * (slices > 1 ? 1.6 : 0.6);
      const remedy = 'Train on a part with --size, or give the larger corpus as --labels';
      return { seconds: ENTRY_SECONDS * entries * (1 + passes), bytes: 8 * entries, entries, remedy };
    },
    learn: (context) => learn(trainingSet, context),
  };
}

async function learn<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Classifier | undefined> {
  const { analyses, settings, from } = context;
  const labelled = trainingSet.mostLabelled ? context.labelled : undefined;
  const { lexicon } = analyses[0];
  const thinning = Math.max(1, Math.ceil((labelled?.count ?? 0) / (trainingSet.mostLabelled ?? 1)));
  const slices = Math.max(1, Math.ceil((labelled?.count ?? 0) / thinning / LABELLED_PER_EPOCH));
  const epochs = Math.max(settings.maxEpochs, slices);
  let vectorizer = new Vectorizer(lexicon, from?.dictionary);
  const answers = new IntList();
  let heldOutFrom = await addExamples(
    trainingSet,
    vectorizer,
    answers,
    context,
    labelled?.every(thinning * slices),
  );
  if (trainingSet.optional && !answers.view().some((sign) => sign > 0)) return undefined;
  const dictionary = from?.dictionary ?? rankFeatures(vectorizer, trainingSet.minCount).dictionary;
  let examples = answers.length;
  const features = dictionary.templates.length;
  const random = new Random(settings.seed);
  const learner = new NetworkFitter(features, random, trainingSet.dropout);
  if (from?.machine.kind === 'network') learner.startFrom(from.machine);

  let calibration = { slope: 1, offset: 0 };
  const classifier = (): Classifier => ({
    dictionary,
    machine: learner.network(FEATURE_SETS[settings.features]),
    calibration,
    report: { examples, features, epochs },
  });
  // The held-out examples are scored once the network has nearly settled, and join after that.
  const joining = Math.floor(0.7 * epochs);
  for (let epoch = 0; epoch < epochs; epoch++) {
    if (epoch > 0 && slices > 1) {
      if (epoch === 1) vectorizer = new Vectorizer(lexicon, dictionary, vectorizer.rows);
      vectorizer.rows.clear();
      answers.length = 0;
      heldOutFrom = await addExamples(
        trainingSet,
        vectorizer,
        answers,
        context,
        labelled!.every(thinning * slices, thinning * (epoch % slices)),
      );
      if (epoch < slices) examples += answers.length - goldExamples(trainingSet, context);
    }
    const [rows, signs] = [vectorizer.rows.view(), answers.view()];
    const everyone = signs.map((_, index) => index);
    if (epoch === joining && epoch > 0) {
      const score = (row: number): number =>
        learner.score(rows.features, rows.starts[row], rows.starts[row + 1]);
      calibration = fitSigmoid(
        Array.from(everyone.subarray(heldOutFrom), score),
        signs.subarray(heldOutFrom).map(Math.sign),
      );
    }
    const order = random.shuffle(everyone.subarray(0, epoch < joining ? heldOutFrom : signs.length));
    let loss = 0;
    for (let first = 0; first < order.length; first += ROWS_BETWEEN_PAUSES) {
      const chosen = order.subarray(first, first + ROWS_BETWEEN_PAUSES);
      loss += learner.fit(rows, signs, chosen, 1 - epoch / epochs, random.below(2 ** 31));
      await context.pause(PREPARATION + ((1 - PREPARATION) * (epoch + first / order.length)) / epochs);
    }
    const violation = loss / Math.max(1, order.length);
    await context.epoch(
      { epoch: epoch + 1, examples: order.length, supportVectors: 0, objective: loss, violation },
      classifier,
    );
  }
  return classifier();
}

function goldExamples<Q>(trainingSet: TrainingSet<Q>, { analyses }: StepContext): number {
  return analyses.reduce((sum, { sentence }) => sum + [...trainingSet.examples(sentence)].length, 0);
}
