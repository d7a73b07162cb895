/* Numbers features by falling frequency, and drops the rare ones. */
import { countFeatures, renumber, type Rows } from '../sparse/rows.js';
import { keepFeatures, type Dictionary } from './dictionary.js';
import type { Encoder } from './encoder.js';

/**
 * Takes the rows that an encoder has written, with their features renumbered by falling frequency.
 * Features in fewer than `minCount` rows are dropped. The encoder is spent.
 */
export function rankFeatures(encoder: Encoder, minCount: number): { dictionary: Dictionary; rows: Rows } {
  const rows = encoder.rows.view();
  const { dictionary, newIds } = rankByCount(encoder, countFeatures(rows, encoder.index.size), minCount);
  return { dictionary, rows: renumber(rows, newIds) };
}

/** An encoder's features that have a count of `minCount` or more, the highest first. */
export function rankByCount(
  { index, templateNames, lexicon }: Encoder,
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
