/*
 * The memory that the host and the WebAssembly threads share. This file is compiled by both
 * TypeScript and AssemblyScript, and its numbers become the macros of native/tile.c.
 *
 * Queries are lanes, 128 to a tile. A row has four bits for each: the low halves of its 64 bytes are
 * the first 64 lanes. A feature's row has a 1 where the query has the feature, and a part's row is the
 * sum of its features' rows. A support vector's parts are dealt into bundles of 15 features at most,
 * so a bundle's rows add without a carry. The bundles' sums, widened to bytes, add up to its dot
 * product with all 128 queries at once. Rare features have an inverted index in place of rows.
 *
 * Memory opens with the header below, in 32-bit words. The host places every array after it.
 */
export const LANES = 128;
export const ROW_BYTES = 64;
/** The most rows in a bundle, and the most features in those. */
export const BUNDLE_ROWS = 6;
export const BUNDLE_FEATURES = 15;
/** A byte holds the dot product plus one, so a query with more features than this takes a slow path. */
export const LONGEST_QUERY = 254;
/** Support vectors whose dot products are held at once. */
export const BATCH = 32;
export const BATCH_BITS = 5;
/** Support vectors in one task. It is fixed, so sums do not depend on the number of threads. */
export const CHUNK = 1024;
export const MOST_TILES = 16;
/** The matches that a thread holds at once. One batch can have `BATCH` × `LANES` × `LONGEST_QUERY`. */
export const MOST_MATCHES = 1048576;
export const MOST_MATCHED_BATCHES = 65536;

// The problem.
export const DEGREE = 16;
export const FREQUENT = 17;
/** For each support vector. */
export const BUNDLES = 18;
/** The parts of an example. */
export const WIDTH = 19;
/** i32 for each part, and one more: where its features start in `PART_FEATURES`. */
export const PART_STARTS = 20;
export const PART_FEATURES = 21;
// A few examples on their way in, as in `Factored`.
export const STAGED_PARTS = 22;
export const STAGED_RARE_STARTS = 23;
export const STAGED_RARE = 24;
/** For the support vector being written: a byte for each bundle, and an i32 for each part. */
export const BUNDLE_STATES = 25;
export const FOUND_PLACES = 26;
// The support vectors.
export const SUPPORT_COUNT = 27;
export const PART_ROW_COUNT = 28;
export const ROW_FEATURE_COUNT = 29;
/** i32 for each part: its rows; 0 until a support vector uses it. */
export const PART_PLACES = 30;
/** i32: the features of part rows 1 onwards, as byte offsets of their rows, plus 1 on a row's last. */
export const ROW_FEATURES = 31;
/** u16, `BUNDLE_ROWS` for each bundle: part rows. Row 0 is zeros. */
export const SUPPORT_ROWS = 32;
/** i32 for each batch, and one more: where it starts in `SPILLS`. */
export const SPILL_STARTS = 33;
/** i32: a part row that fits no bundle, shifted left past its support vector's place in the batch. */
export const SPILLS = 34;
/** Two i32 for each feature: where its list in `POSTINGS` starts and ends. */
export const POSTING_RANGES = 35;
/** i32: for each rare feature, the support vectors that have it. */
export const POSTINGS = 36;
/** f32 for each support vector: α·y. */
export const COEFFICIENTS = 37;
// The job.
export const QUERY_COUNT = 38;
export const QUERY_STARTS = 39;
export const QUERY_FEATURES = 40;
/** f32, a tile of lanes for each task: its share of the scores. */
export const PARTIAL_SUMS = 41;
/** f64 for each query. */
export const SCORES = 42;
/** f32, `GRAM_STRIDE` to a row: the kernel values among the queries. */
export const GRAM = 43;
/** 0 when the job wants no Gram matrix. */
export const GRAM_STRIDE = 44;
// Each thread's own space, and the byte offsets of the arrays in it.
export const SPACES = 45;
export const SPACE_SIZE = 46;
/** A row for each frequent feature, then a row for each rare feature that the tile has. */
export const FEATURE_ROWS = 47;
export const PART_ROWS = 48;
/** u16 for each feature: for a rare one that the tile has, its place among those, from 1. */
export const RARE_SLOTS = 49;
/** A byte for each lane and support vector of a batch: 1, plus what its matches and spills add. */
export const EXTRA_DOTS = 50;
/** The same with its bundles added: x·sv + 1. */
export const DOTS = 51;
/** i32 for each batch, and two more: where it starts in `MATCHES`, once they are listed. */
export const MATCH_STARTS = 52;
/** i32: the matches as they are found. */
export const UNSORTED_MATCHES = 53;
/**
 * u16 for each rare feature that a query and a support vector share: their place in `DOTS`. Each batch's
 * are padded to fours with the place after the last.
 */
export const MATCHES = 54;
/** 1 when the native loops stand in for those in WebAssembly. */
export const NATIVE = 55;
// Synchronisation, away from the cache lines above.
/** Odd while a job is open; -1 tells the threads to end. */
export const GENERATION = 64;
export const BUSY_THREADS = 80;
/** For each tile, 16 words apart: its next task. */
export const NEXT_TASKS = 96;
export const HEADER_WORDS = NEXT_TASKS + 16 * MOST_TILES;
