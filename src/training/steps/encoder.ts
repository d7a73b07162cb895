/* Learns links from a pretrained encoder's vectors, together with a network over the features. */
import { KakariError } from '../../base/errors.js';
import { IntList } from '../../base/int-list.js';
import { coreCount } from '../../base/platform.js';
import { Random } from '../../base/random.js';
import { encodedText, VECTORS_EACH, writeBunsetsu } from '../../encoder/bunsetsu-vectors.js';
import { Vectorizer } from '../../features/numbering/vectorizer.js';
import type { Question } from '../../features/feature-set.js';
import { rankFeatures } from '../../features/numbering/ranking.js';
import { BiaffineLearner, untrainedBiaffine } from '../../learners/network/biaffine.js';
import { NetworkFitter } from '../../learners/network/fit.js';
import type { Classifier } from '../../model/model.js';
import { logSoftmax } from '../../parsers/probability.js';
import { LIMITS } from '../../sentence/limits.js';
import type { Sentence } from '../../sentence/sentence.js';
import type { Rows } from '../../sparse/rows.js';
import type { StepContext } from './step.js';
import { addExamples, type TrainingSet } from './training-set.js';

/** Bunsetsu in a batch. */
const BATCH = 200;
/** Of the rate at which the network learns alone. */
const NETWORK_PACE = 0.5;
const SMOOTHING = 0.02;
/** The share of the time that goes on the vectors, unless they are stored. */
const ENCODING = 0.85;
/** The sentences whose vectors give the inputs' means and scales. */
const SAMPLE = 300;

/** A sentence with a choice to make, and the row of its first pair. */
interface Item {
  readonly sentence: Sentence;
  readonly firstRow: number;
}

/** `trainingSet` must give every pair of a sentence, by dependent and then by candidate. */
export async function learnWithEncoder(
  trainingSet: TrainingSet<Question>,
  context: StepContext,
): Promise<Classifier> {
  const { settings, from } = context;
  const analyses = context.analyses.filter(
    ({ sentence }) => !sentence.lacksSurfaces && sentence.bunsetsu.length > 2,
  );
  if (analyses.length === 0)
    throw new KakariError(
      'an encoder reads text, and the treebank has no surfaces',
      'Add a treebank that has, or leave out --encoder',
    );
  if (context.analyses.some(({ sentence }) => sentence.lacksSurfaces))
    context.note?.('the encoder leaves out the sentences that have no surfaces');
  let spent = 0;
  const { record, vectors } = await context.vectors!((done) => context.pause((spent = ENCODING * done)));
  if (from?.encoder && from.encoder.record.digest !== record.digest)
    throw new KakariError(
      'the model to start from has another encoder',
      `Give --encoder ${from.encoder.record.name}`,
    );

  const vectorizer = new Vectorizer(analyses[0].lexicon, from?.dictionary);
  await addExamples(trainingSet, vectorizer, new IntList(), { analyses, pause: () => context.pause(spent) });
  const dictionary = from?.dictionary ?? rankFeatures(vectorizer, trainingSet.minCount).dictionary;
  let examples = 0;
  const items = analyses.map(({ sentence }): Item => {
    const [{ length }, firstRow] = [sentence.bunsetsu, examples];
    examples += (length * (length - 1)) / 2;
    return { sentence, firstRow };
  });

  const random = new Random(settings.seed);
  const write = (sentence: Sentence, out: Float32Array): void =>
    writeBunsetsu(sentence, vectors.get(encodedText(sentence))!, record.width, out);
  const inputsOf = ({ sentence }: Item): Float32Array[] => {
    const size = VECTORS_EACH * record.width;
    const rows = new Float32Array(sentence.bunsetsu.length * size);
    write(sentence, rows);
    return sentence.bunsetsu.map((_, at) => rows.subarray(at * size, (at + 1) * size));
  };
  const first =
    from?.encoder?.scorer ??
    untrainedBiaffine(random.shuffle(items).slice(0, SAMPLE).flatMap(inputsOf), random);
  const features = dictionary.templates.length;
  const network = new NetworkFitter(features, random);
  if (from?.machine.kind === 'network') network.startFrom(from.machine);
  const biaffine = new BiaffineLearner(first, BATCH + LIMITS.bunsetsu, context.threads ?? coreCount());
  const learners = { biaffine, network, rows: vectorizer.rows.view(), write };

  const epochs = settings.maxEpochs;
  const classifier = (): Classifier => ({
    dictionary,
    machine: network.network({ inParts: true }),
    calibration: { slope: 1, offset: 0 },
    report: { examples, features, epochs },
    encoder: { record, scorer: biaffine.biaffine() },
  });
  try {
    for (let epoch = 0; epoch < epochs; epoch++) {
      const batches = batchesOf(random.shuffle(items));
      let loss = 0;
      for (const [index, batch] of batches.entries()) {
        const done = (epoch + (index + 0.5) / batches.length) / epochs;
        // The rate rises through the first twentieth, and then falls to nothing.
        loss += fit(batch, learners, Math.min(20 * done, 1 - done), random.below(2 ** 31));
        await context.pause(spent + (1 - spent) * done);
      }
      const report = {
        epoch: epoch + 1,
        examples,
        supportVectors: 0,
        objective: loss,
        violation: loss / examples,
      };
      await context.epoch(report, classifier);
    }
    return classifier();
  } finally {
    biaffine.close();
  }
}

function batchesOf(items: readonly Item[]): Item[][] {
  const batches: Item[][] = [];
  let size = BATCH;
  for (const item of items) {
    if (size >= BATCH) {
      batches.push([]);
      size = 0;
    }
    batches.at(-1)!.push(item);
    size += item.sentence.bunsetsu.length;
  }
  return batches;
}

interface Learners {
  readonly biaffine: BiaffineLearner;
  readonly network: NetworkFitter;
  readonly rows: Rows;
  write(sentence: Sentence, out: Float32Array): void;
}

/** One step on the softmax of each dependent's candidates. Gives the sum of its errors. */
function fit(
  batch: readonly Item[],
  { biaffine, network, rows, write }: Learners,
  pace: number,
  seed: number,
): number {
  const { values, columns } = biaffine.inputs;
  let count = 0;
  for (const { sentence } of batch) {
    write(sentence, values.subarray(count * columns));
    count += sentence.bunsetsu.length;
  }
  biaffine.forward(count, seed);
  let [loss, item] = [0, 0];
  for (const { sentence, firstRow } of batch) {
    let row = firstRow;
    sentence.bunsetsu.forEach(({ head }, dependent, { length }) => {
      const scores: number[] = [];
      for (let at = 0; dependent + 1 + at < length; at++)
        scores.push(biaffine.score(item, item + 1 + at) + network.scoreSome(rows, row + at, seed));
      logSoftmax(scores).forEach((logProbability, at) => {
        const target = (1 - SMOOTHING) * Number(dependent + 1 + at === head) + SMOOTHING / scores.length;
        const error = Math.exp(logProbability) - target;
        biaffine.blame(item, item + 1 + at, error / BATCH);
        network.improve(error, NETWORK_PACE * pace, () => network.scoreSome(rows, row + at, seed));
        loss += Math.abs(error);
      });
      row += scores.length;
      item++;
    });
  }
  biaffine.update(count, pace);
  return loss;
}
