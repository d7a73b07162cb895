/* Learns the large model's second opinion on boundaries, from the encoder's vectors of the words on each side. */
import { Random } from '../src/base/random.js';
import { encodedText, VECTORS_EACH, writeWords } from '../src/encoder/bunsetsu-vectors.js';
import { BiaffineLearner, untrainedBiaffine, type Biaffine } from '../src/learners/network/biaffine.js';
import type { Sentence } from '../src/sentence/sentence.js';
import type { RunVectors } from '../src/training/vectors.js';

/** Words in a batch, and in the longest sentence that is learnt. */
const BATCH = 300;
const EPOCHS = 2;
const SMOOTHING = 0.02;
/** The sentences whose vectors give the inputs' means and scales. */
const SAMPLE = 200;

export function learnEncoderChunker(
  given: readonly Sentence[],
  { record: { width }, vectors }: RunVectors,
  seed: number,
): Biaffine {
  const random = new Random(seed);
  const sentences = random.shuffle(given.filter(({ morphemes }) => morphemes.length <= BATCH));
  const size = VECTORS_EACH * width;
  const write = (sentence: Sentence, out: Float32Array): void =>
    writeWords(sentence, 0, sentence.morphemes.length, vectors.get(encodedText(sentence))!, width, out);
  const sample = sentences.slice(0, SAMPLE).flatMap((sentence) => {
    const rows = new Float32Array(sentence.morphemes.length * size);
    write(sentence, rows);
    return sentence.morphemes.map((_, at) => rows.subarray(at * size, (at + 1) * size));
  });
  const learner = new BiaffineLearner(untrainedBiaffine(sample, random), 2 * BATCH, 1);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    random.shuffle(sentences);
    for (let next = 0; next < sentences.length;) {
      // For each word of the batch, whether it starts a bunsetsu. A sentence's first has no answer.
      const answers: (boolean | undefined)[] = [];
      while (answers.length < BATCH && next < sentences.length) {
        const sentence = sentences[next++];
        write(sentence, learner.inputs.values.subarray(answers.length * size));
        for (const { start, end } of sentence.bunsetsu)
          for (let at = start; at < end; at++) answers.push(at === 0 ? undefined : at === start);
      }
      learner.forward(answers.length, random.below(2 ** 31));
      answers.forEach((starts, at) => {
        if (starts === undefined) return;
        const belief = 1 / (1 + Math.exp(-learner.score(at - 1, at)));
        learner.blame(at - 1, at, (belief - (starts ? 1 - SMOOTHING : SMOOTHING)) / BATCH);
      });
      const done = (epoch + (next - 0.5) / sentences.length) / EPOCHS;
      learner.update(answers.length, Math.min(20 * done, 1 - done));
    }
  }
  learner.close();
  return learner.biaffine();
}
