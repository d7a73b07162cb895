/* The heads that a bunsetsu can take in a projective tree. */
import { NO_HEAD } from '../sentence/sentence.js';

export function unattached(length: number): number[] {
  const heads = new Array<number>(length);
  for (let index = 0; index < length; index++) heads[index] = NO_HEAD;
  return heads;
}

/** The next bunsetsu and its ancestors: the heads that `dependent` can take without crossing a link. */
export function reachableHeads(heads: readonly number[], dependent: number): number[] {
  let count = 0;
  for (let head = dependent + 1; head !== NO_HEAD; head = heads[head]) count++;
  const chain = new Array<number>(count);
  for (let at = 0, head = dependent + 1; at < count; at++, head = heads[head]) chain[at] = head;
  return chain;
}

export interface Choice {
  readonly dependent: number;
  /** Ascending; the gold head is always among them. */
  readonly candidates: number[];
  /** The gold links to the right of `dependent`: what a backward decoder would know. */
  readonly heads: readonly number[];
}

/** The choices of head in a gold tree, as a decoder that works from right to left would meet them. */
export function* goldChoices(gold: readonly number[], reachable: boolean): Iterable<Choice> {
  const heads = [...gold];
  for (let dependent = 0; dependent < gold.length - 1; dependent++) {
    heads[dependent] = NO_HEAD;
    const chain = reachable ? reachableHeads(heads, dependent) : undefined;
    const candidates: number[] = [];
    for (let candidate = dependent + 1; candidate < gold.length; candidate++) {
      if (!chain || candidate === gold[dependent] || chain.includes(candidate)) candidates.push(candidate);
    }
    yield { dependent, candidates, heads };
  }
}
