/*
 * The memory that the host and the WebAssembly threads share. This file is compiled by both
 * TypeScript and AssemblyScript, and its numbers become the macros of native/tile.c.
 *
 * Queries are byte lanes, 128 to a tile. A row is 128 bytes, one for each lane: a feature's row has
 * a 1 where the query has the feature, and a part's row is the sum of its features' rows. Adding a
 * support vector's rows gives its dot product with all 128 queries at once.
 *
 * Memory opens with the header below, in 32-bit words. The host places every array after it.
 */
export const LANES = 128;
/** A byte holds the dot product plus one, so a query with more features than this takes a slow path. */
export const LONGEST_QUERY = 254;
/** Support vectors whose dot products are held at once. */
export const BATCH = 32;
export const BATCH_BITS = 5;
/** Support vectors in one task. It is fixed, so sums do not depend on the number of threads. */
export const CHUNK = 1024;
export const MOST_TILES = 16;

// The problem.
export const DEGREE = 16;
export const FREQUENT = 17;
export const WIDTH = 18;
// The support vectors.
export const PART_COUNT = 19;
export const SUPPORT_COUNT = 20;
/** i32 for each part, and one more: where its features start in `PART_FEATURES`. */
export const PART_STARTS = 21;
/** i32: feature ids. */
export const PART_FEATURES = 22;
/** i32, `WIDTH` for each support vector: byte offsets into a thread's part rows. */
export const SUPPORT_PARTS = 23;
/** i32 for each support vector, and one more: where its rare features start in `SUPPORT_RARE`. */
export const RARE_STARTS = 24;
/** i32: a feature id, shifted left past the support vector's place in its batch. */
export const SUPPORT_RARE = 25;
/** f32 for each support vector: α·y. */
export const COEFFICIENTS = 26;
// The job.
export const QUERY_COUNT = 27;
export const QUERY_STARTS = 28;
export const QUERY_FEATURES = 29;
/** f32, a tile of lanes for each task: its share of the scores. */
export const PARTIAL_SUMS = 30;
/** f64 for each query. */
export const SCORES = 31;
/** f32, `GRAM_STRIDE` to a row: the kernel values among the queries. */
export const GRAM = 32;
/** 0 when the job wants no Gram matrix. */
export const GRAM_STRIDE = 33;
// Each thread's own space, and the byte offsets of the arrays in it.
export const SPACES = 34;
export const SPACE_SIZE = 35;
/** A row for each frequent feature, then a row for each rare feature that the tile has. */
export const FEATURE_ROWS = 36;
export const PART_ROWS = 37;
/** u16 for each feature: for a rare one that the tile has, its place among those, from 1. */
export const RARE_SLOTS = 38;
/** `BATCH` rows of dot products. */
export const DOTS = 39;
/** i32: the rare features of a batch that the tile has. */
export const MATCHES = 40;
/** 1 when the native loops stand in for those in WebAssembly. */
export const NATIVE = 41;
// Synchronisation, away from the cache lines above.
/** Odd while a job is open; -1 tells the threads to end. */
export const GENERATION = 64;
export const BUSY_THREADS = 80;
/** For each tile, 16 words apart: its next task. */
export const NEXT_TASKS = 96;
export const HEADER_WORDS = NEXT_TASKS + 16 * MOST_TILES;
