/* Learns a classifier as a network. */
import { IntList } from '../base/int-list.js';
import { Random } from '../base/random.js';
import { Encoder } from '../features/encoder.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { rankFeatures } from '../features/ranking.js';
import { NetworkFitter, ROWS_BETWEEN_PAUSES } from '../learners/network/fit.js';
import { fitSigmoid } from '../learners/svm/platt.js';
import type { Classifier } from '../model/model.js';
import type { Step, StepContext } from './step.js';
import { encodeExamples, PREPARATION, type TrainingSet } from './training-set.js';

/** An epoch takes the treebank and at most this many of a teacher's sentences, so that memory stays flat. */
const LABELLED_PER_EPOCH = 125_000;

export function networkStep<Q>(trainingSet: TrainingSet<Q>): Step {
  return {
    role: trainingSet.role,
    weight: 0.5 * trainingSet.weight,
    learn: (context) => learn(trainingSet, context),
  };
}

async function learn<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Classifier | undefined> {
  const { analyses, settings, from } = context;
  const labelled = trainingSet.mostLabelled ? context.labelled : undefined;
  const { lexicon } = analyses[0];
  const slices = Math.max(1, Math.ceil((labelled?.count ?? 0) / LABELLED_PER_EPOCH));
  const epochs = Math.max(settings.maxEpochs, slices);
  let encoder = new Encoder(lexicon, from?.dictionary);
  const answers = new IntList();
  let heldOutFrom = await encodeExamples(trainingSet, encoder, answers, context, labelled?.every(slices));
  if (trainingSet.optional && !answers.view().some((label) => label > 0)) return undefined;
  const dictionary = from?.dictionary ?? rankFeatures(encoder, trainingSet.minCount).dictionary;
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
      if (epoch === 1) encoder = new Encoder(lexicon, dictionary, encoder.rows);
      encoder.rows.clear();
      answers.length = 0;
      heldOutFrom = await encodeExamples(
        trainingSet,
        encoder,
        answers,
        context,
        labelled!.every(slices, epoch % slices),
      );
      if (epoch < slices) examples += answers.length - goldExamples(trainingSet, context);
    }
    const [rows, labels] = [encoder.rows.view(), answers.view()];
    const everyone = labels.map((_, index) => index);
    if (epoch === joining && epoch > 0) {
      const score = (row: number): number =>
        learner.score(rows.features, rows.starts[row], rows.starts[row + 1]);
      calibration = fitSigmoid(
        Array.from(everyone.subarray(heldOutFrom), score),
        labels.subarray(heldOutFrom).map(Math.sign),
      );
    }
    const order = random.shuffle(everyone.subarray(0, epoch < joining ? heldOutFrom : labels.length));
    let loss = 0;
    for (let first = 0; first < order.length; first += ROWS_BETWEEN_PAUSES) {
      const chosen = order.subarray(first, first + ROWS_BETWEEN_PAUSES);
      loss += learner.fit(rows, labels, chosen, 1 - epoch / epochs, random.below(2 ** 31));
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
