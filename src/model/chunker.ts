import type { EncoderScorers } from '../encoder/records.js';
import type { Analysis } from '../features/analysis.js';
import { boundaryFeatures } from '../features/sets/common/boundaries.js';
import type { Vectorizer } from '../features/numbering/vectorizer.js';
import type { Extractor, FeatureSet } from '../features/feature-set.js';
import { FEATURE_SETS } from '../features/feature-sets.js';
import { NO_HEAD, type Bunsetsu } from '../sentence/sentence.js';
import type { OpenScorer } from './batch-scorer.js';
import type { Settings } from './settings.js';

/** Divides each sentence's morphemes into bunsetsu, with no heads yet. */
export type Chunker = (analyses: readonly Analysis[]) => Bunsetsu[][];

export function chunkerFeatures({ features }: Settings): (vectorizer: Vectorizer) => Extractor<number> {
  const set: FeatureSet = FEATURE_SETS[features];
  return set.boundaries ?? boundaryFeatures;
}

/** Asks of each morpheme but the first whether a bunsetsu starts there. An encoder's scores are added. */
export function openChunker(
  settings: Settings,
  open: OpenScorer,
  scoreBoundaries?: EncoderScorers['scoreBoundaries'],
): Chunker {
  const scorer = open('boundaries', chunkerFeatures(settings));
  if (!scoreBoundaries) return (analyses) => scorer.score(analyses, boundariesOf).map(bunsetsuOf);
  return (analyses) => {
    const encoded = scoreBoundaries(analyses.map(({ sentence }) => sentence));
    return scorer
      .score(analyses, boundariesOf)
      .map((scores, index) => bunsetsuOf(scores.map((score, at) => score + encoded[index][at])));
  };
}

function boundariesOf({ sentence }: Analysis): number[] {
  const starts = new Array<number>(sentence.morphemes.length - 1);
  for (let at = 0; at < starts.length; at++) starts[at] = at + 1;
  return starts;
}

function bunsetsuOf(scores: readonly number[]): Bunsetsu[] {
  const bunsetsu: Bunsetsu[] = [];
  for (let start = 0, end = 1; end <= scores.length + 1; end++) {
    if (end <= scores.length && scores[end - 1] <= 0) continue;
    bunsetsu.push({ start, end, head: NO_HEAD, type: 'D' });
    start = end;
  }
  return bunsetsu;
}
