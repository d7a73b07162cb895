import { reachableHeads } from '../../src/parsers/trees.js';
import { NO_HEAD } from '../../src/sentence/sentence.js';

/** Whether each bunsetsu but the last has a head to its right, and no links cross. */
export function isProjective(heads: readonly number[]): boolean {
  for (let dependent = heads.length - 2; dependent >= 0; dependent--) {
    if (!reachableHeads(heads, dependent).includes(heads[dependent])) return false;
  }
  return heads.length === 0 || heads.at(-1) === NO_HEAD;
}
