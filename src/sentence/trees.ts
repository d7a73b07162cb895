/** Checks on a sentence's links. */
import { NO_HEAD, type Sentence } from './sentence.js';

/** Why a sentence is not a tree whose links all run rightward to one root, the last bunsetsu. */
export function treeFault({ morphemes, bunsetsu }: Sentence): string | undefined {
  if (morphemes.length === 0) return 'the sentence is empty';
  if (bunsetsu.length === 0) return 'the sentence is not divided into bunsetsu';
  const last = bunsetsu.length - 1;
  for (let index = 0; index < last; index++) {
    const { head } = bunsetsu[index];
    if (head === NO_HEAD) return `bunsetsu ${index} has no head, so it is a second root`;
    if (head === index) return `bunsetsu ${index} is its own head`;
    if (head < index) return `the head of bunsetsu ${index} points backward`;
    if (head > last) return `the head of bunsetsu ${index} is past the end of the sentence`;
  }
  return bunsetsu[last].head === NO_HEAD ? undefined : 'there is no root: the last bunsetsu has a head';
}

export function hasCrossingLinks({ bunsetsu }: Sentence): boolean {
  return bunsetsu.some(({ head }, index) =>
    bunsetsu.slice(index + 1, Math.max(head, 0)).some((under) => under.head > head),
  );
}
