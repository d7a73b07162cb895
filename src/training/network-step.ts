/* Trains a network on a training set: logistic loss, with features dropped at random (Srivastava et al. 2014). */
import { IntList } from '../base/int-list.js';
import { mix, Random } from '../base/random.js';
import { rankFeatures } from '../features/ranking.js';
import { Encoder } from '../features/encoder.js';
import type { Classifier } from '../model/model.js';
import { fitSigmoid } from '../learners/svm/platt.js';
import { NetworkLearner } from '../learners/network/network.js';
import type { Rows } from '../sparse/rows.js';
import { encodeExamples, PREPARATION, type TrainingSet } from './training-set.js';
import type { Step, StepContext } from './step.js';

const SHAPE = { units: 64, embedded: 16_384, spread: 0.3 };
const [RATE, DIRECT_RATE] = [2, 0.01];
/** Features past this rank are mostly words. They are dropped more often, or it would learn them by heart. */
const COMMON_FEATURES = 1000;
const [COMMON_DROPOUT, RARE_DROPOUT] = [0.15, 0.35].map((share) => Math.round(share * 1024));
/** Treebanks contradict themselves, so no label is taken as certain. */
const SMOOTHING = 0.03;
const LEAST_ERROR = 0.005;
const ROWS_BETWEEN_PAUSES = 30_000;

export function networkStep<Q>(trainingSet: TrainingSet<Q>): Step {
  return {
    role: trainingSet.role,
    weight: 0.5 * trainingSet.weight,
    learn: (context) => learn(trainingSet, context),
  };
}

async function learn<Q>(trainingSet: TrainingSet<Q>, context: StepContext): Promise<Classifier> {
  const { analyses, settings, from } = context;
  const encoder = new Encoder(analyses[0].lexicon, from?.dictionary);
  const answers = new IntList();
  const heldOutFrom = await encodeExamples(trainingSet, encoder, answers, context);
  const { dictionary, rows } = from
    ? { ...from, rows: encoder.rows.view() }
    : rankFeatures(encoder, trainingSet.minCount);
  const labels = answers.view();
  const features = dictionary.templates.length;
  const random = new Random(settings.seed);
  const learner = new NetworkLearner(features, SHAPE, random);
  if (from?.machine.kind === 'network') learner.startFrom(from.machine);

  const everyone = labels.map((_, index) => index);
  const epochs = settings.maxEpochs;
  let calibration = { slope: 1, offset: 0 };
  const classifier = (): Classifier => ({
    dictionary,
    machine: learner.network(),
    calibration,
    report: { examples: labels.length, features, epochs },
  });
  const teach = teacher(learner, rows, labels, features);
  // The held-out examples are scored once the network has nearly settled, and join after that.
  const joining = Math.floor(0.7 * epochs);
  for (let epoch = 0; epoch < epochs; epoch++) {
    if (epoch === joining && epoch > 0) {
      const score = (row: number): number =>
        learner.score(rows.features, rows.starts[row], rows.starts[row + 1]);
      calibration = fitSigmoid(
        Array.from(everyone.subarray(heldOutFrom), score),
        labels.subarray(heldOutFrom),
      );
    }
    const order = random.shuffle(everyone.slice(0, epoch < joining ? heldOutFrom : labels.length));
    let loss = 0;
    for (let first = 0; first < order.length; first += ROWS_BETWEEN_PAUSES) {
      loss += teach(
        order.subarray(first, first + ROWS_BETWEEN_PAUSES),
        1 - epoch / epochs,
        random.below(2 ** 31),
      );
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

/** The function returned learns from some rows, and gives the sum of its errors. */
function teacher(
  learner: NetworkLearner,
  { starts, features }: Rows,
  labels: Int32Array,
  dimension: number,
): (rows: Int32Array, pace: number, seed: number) => number {
  const kept = new Int32Array(dimension + 1);
  return (rows, pace, seed) => {
    let loss = 0;
    for (const row of rows) {
      let length = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        kept[length] = features[at];
        length += Number(
          mix(seed ^ at) >>> 22 >= (features[at] < COMMON_FEATURES ? COMMON_DROPOUT : RARE_DROPOUT),
        );
      }
      const error =
        1 / (1 + Math.exp(-learner.score(kept, 0, length))) - (labels[row] > 0 ? 1 - SMOOTHING : SMOOTHING);
      if (Math.abs(error) > LEAST_ERROR) learner.correct(error, pace * RATE, pace * DIRECT_RATE);
      loss += Math.abs(error);
    }
    return loss;
  };
}
