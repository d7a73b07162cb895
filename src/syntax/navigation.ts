/* Walking a parsed sentence. Bunsetsu are named by their index, as in `head`. */
import { KakariError } from '../base/errors.js';

/** A `JsonSentence` or a `Sentence`. */
export interface Linked {
  readonly bunsetsu: readonly { readonly head: number }[];
}

export function checkIndex({ bunsetsu }: Linked, index: number): void {
  if (Number.isInteger(index) && index >= 0 && index < bunsetsu.length) return;
  const given = typeof index === 'number' ? index : `of type ${typeof index}`;
  throw new KakariError(
    `the sentence has ${bunsetsu.length} bunsetsu, and the index is ${given}`,
    'Give the index of one, from 0',
  );
}

/** The bunsetsu that modify this one, from left to right. */
export function dependentsOf(sentence: Linked, index: number): number[] {
  checkIndex(sentence, index);
  return sentence.bunsetsu.flatMap(({ head }, dependent) => (head === index ? [dependent] : []));
}

/** This bunsetsu, its head, that one's head, and so on to the root. */
export function pathToRoot(sentence: Linked, index: number): number[] {
  checkIndex(sentence, index);
  const { bunsetsu } = sentence;
  const path = [index];
  // A treebank's heads are kept as written, sound or not.
  for (let { head } = bunsetsu[index]; head !== -1; { head } = bunsetsu[head]) {
    if (bunsetsu[head] === undefined || path.push(head) > bunsetsu.length) {
      throw new KakariError(`the heads from bunsetsu ${index} never reach a root`, 'Mend the tree');
    }
  }
  return path;
}
