/* Dividing a corpus into folds, by document. */
import { Random } from '../base/random.js';
import type { Corpus } from '../treebank/corpus.js';
import type { Sentence } from '../sentence/sentence.js';

/**
 * Each sentence's fold. Documents are shuffled by the seed and dealt whole, each to the fold that
 * has the fewest sentences so far.
 */
export function assignFolds(sentences: readonly Sentence[], folds: number, seed: number): Int32Array {
  const documents = new Map<string | number, number[]>();
  sentences.forEach(({ document }, index) => {
    const members = documents.get(document ?? index);
    if (members) members.push(index);
    else documents.set(document ?? index, [index]);
  });
  const sizes = new Array<number>(folds).fill(0);
  const assigned = new Int32Array(sentences.length);
  for (const members of new Random(seed).shuffle([...documents.values()])) {
    const fold = sizes.indexOf(Math.min(...sizes));
    sizes[fold] += members.length;
    for (const index of members) assigned[index] = fold;
  }
  return assigned;
}

export function splitFold(
  corpus: Corpus,
  assigned: Int32Array,
  fold: number,
): { training: Corpus; heldOut: Corpus } {
  const part = (heldOut: boolean): Corpus => ({
    ...corpus,
    sentences: corpus.sentences.filter((_, index) => (assigned[index] === fold) === heldOut),
  });
  return { training: part(false), heldOut: part(true) };
}
