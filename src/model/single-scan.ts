/* The single-scan parser's three classifiers. */
import type { Vectorizer } from '../features/numbering/vectorizer.js';
import type { Extractor } from '../features/feature-set.js';
import { morphemePairFeatures, type MorphemePair } from '../features/sets/common/morpheme-pairs.js';
import { byVote, scan, withinBunsetsu } from '../parsers/single-scan.js';
import type { Linker, OpenScorer } from './batch-scorer.js';
import type { Settings } from './settings.js';

/** One classifier for each two classes. A model without a chunker has only the first. */
const VOTERS = [
  { role: 'links', positive: 'D', negative: 'O' },
  { role: 'boundaries B/D', positive: 'B', negative: 'D' },
  { role: 'boundaries B/O', positive: 'B', negative: 'O' },
] as const;

export function votersOf({ chunker }: Settings): (typeof VOTERS)[number][] {
  return VOTERS.slice(0, chunker ? VOTERS.length : 1);
}

/** Whether the model's linker takes sentences that have no bunsetsu yet. */
export function chunksAsItLinks({ algorithm, chunker }: Settings): boolean {
  return algorithm === 'single-scan' && chunker;
}

export function singleScanFeatures({
  features,
}: Settings): (vectorizer: Vectorizer) => Extractor<MorphemePair> {
  return (vectorizer) => morphemePairFeatures(vectorizer, features === 'rich' || features === 'general');
}

export function openSingleScan(settings: Settings, open: OpenScorer): Linker {
  const [links, ...inside] = votersOf(settings).map(({ role }) => open(role, singleScanFeatures(settings)));
  return (analyses) => {
    // The scan asks about every morpheme and the next, whatever it has decided, so these go in one batch.
    const [overD, overO] = inside.map((scorer) =>
      scorer.score(analyses, ({ sentence, words }) =>
        sentence.bunsetsu.length > 0
          ? []
          : words.slice(1).map((_, at) => ({ dependent: at, candidate: at + 1 })),
      ),
    );
    return links.decode(analyses, function* ({ sentence, words }, index) {
      const given = sentence.bunsetsu.length > 0;
      const classify = given
        ? withinBunsetsu(sentence.bunsetsu)
        : byVote({ overD: overD[index], overO: overO[index] });
      const bunsetsu = yield* scan(words.length, classify);
      return [{ heads: bunsetsu.map(({ head }) => head), ...(!given && { bunsetsu }) }];
    });
  };
}
