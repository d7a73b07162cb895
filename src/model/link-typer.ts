import type { Analysis } from '../features/analysis.js';
import type { Question } from '../features/feature-set.js';
import { linkTypeFeatures } from '../features/link-types.js';
import type { LinkType } from '../sentence/sentence.js';
import type { OpenScorer } from './batch-scorer.js';

/**
 * A link starts as D and takes each of these types whose classifier accepts it. P stands for any
 * type but D, so only the few links that it accepts are put to the others.
 */
export const TYPE_TESTS = [
  { role: 'type P', type: 'P', among: ['D', 'P', 'A', 'I'], accepts: ['P', 'A', 'I'] },
  { role: 'type A', type: 'A', among: ['P', 'A', 'I'], accepts: ['A'] },
  { role: 'type I', type: 'I', among: ['P', 'I'], accepts: ['I'] },
] as const satisfies { role: string; type: LinkType; among: LinkType[]; accepts: LinkType[] }[];

/** Gives the type of each link of finished trees. */
export type LinkTyper = (
  analyses: readonly Analysis[],
  trees: readonly (readonly number[])[],
) => LinkType[][];

/** A treebank that lacks a type gives no classifier for it. */
export function openLinkTyper(roles: readonly string[], open: OpenScorer): LinkTyper {
  const tests = TYPE_TESTS.filter(({ role }) => roles.includes(role)).map(({ role, type }) => ({
    scorer: open(role, linkTypeFeatures),
    from: type === 'P' ? 'D' : 'P',
    type,
  }));
  return (analyses, trees) => {
    const types = trees.map((heads) => heads.map((): LinkType => 'D'));
    for (const { scorer, from, type } of tests) {
      scorer.decode(analyses, function* (_, index) {
        const heads = trees[index];
        const questions: Question[] = [];
        for (let dependent = 0; dependent < heads.length - 1; dependent++) {
          if (types[index][dependent] === from)
            questions.push({ dependent, candidate: heads[dependent], heads });
        }
        const scores = questions.length > 0 ? yield questions : [];
        for (let at = 0; at < scores.length; at++)
          if (scores[at] > 0) types[index][questions[at].dependent] = type;
      });
    }
    return types;
  };
}
