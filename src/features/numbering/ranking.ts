/* Numbers features by falling frequency, and drops the rare ones. */
import { countFeatures, renumber, type Rows } from '../../sparse/rows.js';
import { keepFeatures, type Dictionary } from './dictionary.js';
import type { Vectorizer } from './vectorizer.js';

/**
 * Takes the rows that a vectorizer has written, with their features renumbered by falling frequency.
 * Features in fewer than `minCount` rows are dropped. The vectorizer is spent.
 */
export function rankFeatures(
  vectorizer: Vectorizer,
  minCount: number,
): { dictionary: Dictionary; rows: Rows } {
  const rows = vectorizer.rows.view();
  const { dictionary, newIds } = rankByCount(
    vectorizer,
    countFeatures(rows, vectorizer.index.size),
    minCount,
  );
  return { dictionary, rows: renumber(rows, newIds) };
}

/** A vectorizer's features that have a count of `minCount` or more, the highest first. */
export function rankByCount(
  { index, templateNames, lexicon }: Vectorizer,
  counts: Int32Array,
  minCount: number,
): { dictionary: Dictionary; newIds: Int32Array } {
  const ranked = counts
    .map((_, id) => id)
    .filter((id) => counts[id] >= minCount)
    .sort((a, b) => counts[b] - counts[a] || a - b);
  const all = {
    templateNames,
    valueTexts: lexicon.texts,
    templates: index.firsts.view(),
    values: index.seconds.view(),
  };
  return keepFeatures(all, ranked);
}
