/*
 * The memory of the machines that score a row at a time. This file is compiled by both TypeScript and
 * AssemblyScript. Memory opens with the header below, in 32-bit words: mostly the addresses of arrays.
 */

/** Features whose pairs have explicit weights: as many bits as fit in `RECORD` bytes beside a float. */
export const PAIRED = 992;
/** A support vector: a bit for each paired feature, then its coefficient. */
export const RECORD = 128;

/** i32: the features of the row to score. */
export const ROW = 16;
/** Working space. */
export const SCRATCH = 17;
// An expanded machine.
/** f32: the weight of features a ≥ b is at a·(a + 1)/2 + b. */
export const PAIRS = 18;
export const RECORDS = 19;
/** i32 for each feature, and one more: where the support vectors that have it start in `POSTINGS`. */
export const POSTING_STARTS = 20;
export const POSTINGS = 21;
/** i32 for each support vector: the rare features that it shares with the row. 0 between rows. */
export const SHARED = 22;
// A network.
/** The number of hidden units, a multiple of 64. The first half speak for the positive class. */
export const UNITS = 23;
/** The number of features with a weight for each unit. The others have only a direct one. */
export const EMBEDDED = 24;
/** `UNITS` weights for each embedded feature, then a row of zeros: f32 while it learns, and i8 after. */
export const HIDDEN = 25;
/** f32 for each feature. */
export const DIRECT = 26;
/** f32 for each feature: the sum of its squared errors so far, which slows its learning. */
export const WEAR = 27;
/** The number of features. Feature `DIMENSION` + n stands for the n-th of `SUMS`. */
export const DIMENSION = 28;
/** Sums of features, and one more for the row: an i16 for each unit, then the direct weights' f32 in 16 bytes. */
export const SUMS = 29;
export const MOST_SUMS = 512;
/** i32, while a ranker learns: the features that dropout has left in one sentence's parts and rows. */
export const KEPT = 30;
export const MOST_KEPT = 1 << 20;
/** The fixed weight of each unit in the score. */
export const OUTPUT = 0.125;
export const HEADER_WORDS = 32;
