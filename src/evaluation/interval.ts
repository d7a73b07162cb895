/* How far an accuracy might lie from that on other text of the same kind. */

/** The ends of a 95% confidence interval, as percentages. */
export type Interval = readonly [low: number, high: number];

const Z = 1.959964;

/**
 * Wilson's interval for the share of right answers, given in clusters. Errors within a document go
 * together, so the sample is shrunk by the design effect of the clusters (Kish 1965).
 */
export function clusteredInterval(clusters: readonly { correct: number; total: number }[]): Interval {
  const used = clusters.filter(({ total }) => total > 0);
  const size = used.reduce((sum, { total }) => sum + total, 0);
  if (size === 0) return [0, 100];
  const share = used.reduce((sum, { correct }) => sum + correct, 0) / size;
  const squares = used.reduce((sum, { correct, total }) => sum + (correct - share * total) ** 2, 0);
  const effect = (squares * used.length) / (used.length - 1) / (size * share * (1 - share));
  const spread = (Z * Z * Math.max(1, effect || 1)) / size;
  const centre = (share + spread / 2) / (1 + spread);
  const half = Math.sqrt(spread * share * (1 - share) + spread ** 2 / 4) / (1 + spread);
  return [100 * Math.max(0, centre - half), 100 * Math.min(1, centre + half)];
}
