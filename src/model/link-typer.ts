import type { Analysis } from '../features/analysis.js';
import type { Vectorizer } from '../features/numbering/vectorizer.js';
import type { Extractor, FeatureSet, Question } from '../features/feature-set.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { linkTypeFeatures } from '../features/sets/common/link-types.js';
import type { Ask } from '../parsers/algorithm.js';
import type { LinkType } from '../sentence/sentence.js';
import type { BatchScorer, OpenScorer } from './batch-scorer.js';
import type { Settings } from './settings.js';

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

export function typerFeatures({ features }: Settings): (vectorizer: Vectorizer) => Extractor<Question> {
  const set: FeatureSet = FEATURE_SETS[features];
  return set.types ?? linkTypeFeatures;
}

function linksOfType(heads: readonly number[], types: readonly LinkType[], type: LinkType): Question[] {
  const links: Question[] = [];
  for (let dependent = 0; dependent < heads.length - 1; dependent++)
    if (types[dependent] === type) links.push({ dependent, candidate: heads[dependent], heads });
  return links;
}

function plainTypes({ length }: readonly number[]): LinkType[] {
  const types = new Array<LinkType>(length);
  for (let at = 0; at < length; at++) types[at] = 'D';
  return types;
}

/** One sentence's links, where a classifier needs no batch. */
function retype(
  scorer: BatchScorer<Question>,
  analysis: Analysis,
  heads: readonly number[],
  types: LinkType[],
  from: LinkType,
  to: LinkType,
): void {
  let ask: Ask | undefined;
  for (let dependent = 0; dependent < heads.length - 1; dependent++) {
    if (types[dependent] !== from) continue;
    ask ??= scorer.asker(analysis);
    if (ask({ dependent, candidate: heads[dependent], heads }) > 0) types[dependent] = to;
  }
}

/** A treebank that lacks a type gives no classifier for it. */
export function openLinkTyper(settings: Settings, roles: readonly string[], open: OpenScorer): LinkTyper {
  const tests = TYPE_TESTS.filter(({ role }) => roles.includes(role)).map(({ role, type }) => ({
    scorer: open(role, typerFeatures(settings)),
    from: type === 'P' ? ('D' as const) : ('P' as const),
    type,
  }));
  return (analyses, trees) => {
    const types = trees.map(plainTypes);
    for (const { scorer, from, type } of tests) {
      if (scorer.immediate) {
        for (let index = 0; index < trees.length; index++)
          retype(scorer, analyses[index], trees[index], types[index], from, type);
        continue;
      }
      const asked = trees.map((heads, index) => linksOfType(heads, types[index], from));
      scorer
        .score(analyses, (_, index) => asked[index])
        .forEach((scores, index) => {
          for (let at = 0; at < scores.length; at++)
            if (scores[at] > 0) types[index][asked[index][at].dependent] = type;
        });
    }
    return types;
  };
}
