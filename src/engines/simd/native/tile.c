/*
 * The two hot loops of ../assembly/tile.ts in AVX-512 (VECTOR = 64), AVX2 (32) or NEON (16), as a
 * Node addon. They work on the WebAssembly memory, whose layout is in ../layout.ts, and round as
 * WebAssembly does, so models do not depend on which ran. scripts/build-kernels.js passes the layout's
 * constants as macros.
 */
#if VECTOR == 64
#define INSTRUCTIONS "avx512bw"
#else
#define INSTRUCTIONS "avx2"
#endif
#include "../../native/addon.h"

typedef unsigned short u16;
typedef u8 Bytes __attribute__((vector_size(VECTOR), may_alias));
typedef u32 Words __attribute__((vector_size(VECTOR)));
typedef int Ints __attribute__((vector_size(VECTOR)));
typedef float Floats __attribute__((vector_size(VECTOR)));

#define INLINE HOT inline __attribute__((always_inline))

/* Vectors in a row. Widened to bytes, it takes twice as many. */
#define ROW (ROW_BYTES / VECTOR)
#define header(word) (((const u32 *)memory)[word])
#define array(word) ((const u32 *)(memory + header(word)))

HOT void sum_parts(u8 *memory, u8 *space) {
  const u8 *rows = space + header(FEATURE_ROWS);
  const u32 *next = array(ROW_FEATURES), *end = next + header(ROW_FEATURE_COUNT);
  Bytes *out = (Bytes *)(space + header(PART_ROWS)) + ROW;
  Bytes sum[ROW] = {0};
  /* Entries are read two turns early, so that no load waits for the address of a store. */
  for (u32 entry = next[0], second = next[1], third; next < end; next++, entry = second, second = third) {
    third = next[2];
    const u32 is_last = entry & 1;
    const Bytes *row = (const Bytes *)(rows + (entry - is_last));
    UNROLL for (int v = 0; v < ROW; v++) {
      out[v] = sum[v] += row[v];
      sum[v] = (Bytes)((Words)sum[v] & (is_last - 1));
    }
    out += is_last * ROW;
  }
}

INLINE void add_widened(Bytes *low, Bytes *high, Bytes halves) {
  *low += halves & 15;
  *high += (Bytes)((Words)halves >> 4) & 15;
}

/* Adds a batch's spills and matches to EXTRA_DOTS, or puts back the ones. */
INLINE void mark_extras(u8 *memory, u8 *space, u32 batch, int undo) {
  u8 *extra = space + header(EXTRA_DOTS);
  const Bytes *rows = (Bytes *)(space + header(PART_ROWS));
  const u32 *spills = array(SPILLS), *starts = (u32 *)(space + header(MATCH_STARTS));
  for (u32 at = array(SPILL_STARTS)[batch], end = array(SPILL_STARTS)[batch + 1]; at < end; at++) {
    const Bytes *row = rows + (usize)(spills[at] >> BATCH_BITS) * ROW;
    Bytes *out = (Bytes *)(extra + spills[at] % BATCH * LANES);
    UNROLL for (int v = 0; v < ROW; v++) {
      if (undo) out[v] = out[ROW + v] = (Bytes){0} + 1;
      else add_widened(out + v, out + ROW + v, row[v]);
    }
  }
  const u16 *matches = (u16 *)(space + header(MATCHES));
  for (const u16 *next = matches + starts[batch], *end = matches + starts[batch + 1]; next < end; next += 4) {
    const u16 four[4] = {next[0], next[1], next[2], next[3]};
    UNROLL for (int i = 0; i < 4; i++) extra[four[i]] = undo ? 1 : extra[four[i]] + 1;
  }
}

INLINE Floats term(Words dots, float coefficient, int degree) {
  const Floats dot = __builtin_convertvector((Ints)dots, Floats), square = dot * dot;
  if (degree == 1) return dot * coefficient;
  if (degree == 2) return square * coefficient;
  return square * ((degree == 3 ? dot : square) * coefficient);
}

/* A vector of bytes has four vectors of sums: one for each byte of a word. */
INLINE void add_terms(Floats *sums, Bytes dots, float coefficient, int degree) {
  const Words words = (Words)dots;
  sums[0] += term(words & 0xff, coefficient, degree);
  sums[1] += term(words & 0xff00, coefficient, degree);
  sums[2] += term(words & 0xff0000, coefficient, degree);
  sums[3] += term(words >> 24, coefficient, degree);
}

/*
 * Registers hold the sums of two vectors of lanes. The first two are taken while the rows load, and
 * the others wait in DOTS. Unless `wide`, there is only one.
 */
INLINE void score_batch(u8 *memory, u8 *space, Floats *sums, u32 first, u32 last, int lanes, int wide, int degree) {
  const int vectors = wide ? ROW : 1;
  const Bytes *extra = (Bytes *)(space + header(EXTRA_DOTS));
  Bytes *const dots = (Bytes *)(space + header(DOTS));
  const float *coefficients = (const float *)array(COEFFICIENTS) + first;
  const usize stride = header(BUNDLES) * BUNDLE_ROWS, count = last - first;
  const u16 *next = (const u16 *)array(SUPPORT_ROWS) + first * stride;
  const u8 *columns[ROW];
  UNROLL for (int v = 0; v < ROW; v++) {
    columns[v] = space + header(PART_ROWS) + v * VECTOR;
    /* Hides how the address was made, or GCC spends an addition on every row. */
    __asm__("" : "+r"(columns[v]));
  }
  Floats s[8];
  UNROLL for (int i = 0; i < 8; i++) s[i] = sums[i];
  for (usize sv = 0; sv < count; sv++) {
    Bytes dot[2 * ROW];
    UNROLL for (int v = 0; v < 2 * ROW; v++) dot[v] = extra[sv * 2 * ROW + v];
    const u16 *end = next + stride;
    do {
      Bytes bundle[ROW] = {0};
      UNROLL for (int at = 0; at < BUNDLE_ROWS; at++) {
        const usize offset = (usize)next[at] * ROW_BYTES;
        UNROLL for (int v = 0; v < vectors; v++) bundle[v] += *(const Bytes *)(columns[v] + offset);
      }
      if (!wide) dot[0] += bundle[0];
      else UNROLL for (int v = 0; v < ROW; v++) add_widened(dot + v, dot + ROW + v, bundle[v]);
    } while ((next += BUNDLE_ROWS) < end);
    add_terms(s, dot[0], coefficients[sv], degree);
    if (!wide) continue;
    add_terms(s + 4, dot[1], coefficients[sv], degree);
    UNROLL for (int v = 2; v < 2 * ROW; v++) dots[sv * 2 * ROW + v] = dot[v];
  }
  UNROLL for (int i = 0; i < 8; i++) sums[i] = s[i];

  for (int v = 2; wide && v * VECTOR < lanes; v += 2) {
    UNROLL for (int i = 0; i < 8; i++) s[i] = sums[4 * v + i];
    for (usize sv = 0; sv < count; sv++) {
      add_terms(s, dots[sv * 2 * ROW + v], coefficients[sv], degree);
      add_terms(s + 4, dots[sv * 2 * ROW + v + 1], coefficients[sv], degree);
    }
    UNROLL for (int i = 0; i < 8; i++) sums[4 * v + i] = s[i];
  }
}

/* Where `laneSum` expects a sum: by 16 lanes, then by byte, then by word. */
static inline int place(int i, int word) {
  return i / 4 * VECTOR + word / 4 * 16 + i % 4 * 4 + word % 4;
}

/* Adds the terms of support vectors `first` up to `last` to `out`. */
HOT void score_chunk(u8 *memory, u8 *space, float *out, u32 first, u32 last, int lanes) {
  Floats sums[8 * ROW];
  for (int i = 0; i < 8 * ROW; i++) {
    for (int word = 0; word < VECTOR / 4; word++) sums[i][word] = out[place(i, word)];
  }
  for (u32 start = first; start < last; start += BATCH) {
    const u32 end = start + BATCH < last ? start + BATCH : last;
    mark_extras(memory, space, start / BATCH, 0);
    if (header(DEGREE) == 3 && lanes <= VECTOR) score_batch(memory, space, sums, start, end, lanes, 0, 3);
    else if (header(DEGREE) == 3) score_batch(memory, space, sums, start, end, lanes, 1, 3);
    else if (header(DEGREE) == 2) score_batch(memory, space, sums, start, end, lanes, 1, 2);
    else if (header(DEGREE) == 1) score_batch(memory, space, sums, start, end, lanes, 1, 1);
    else score_batch(memory, space, sums, start, end, lanes, 1, 4);
    mark_extras(memory, space, start / BATCH, 1);
  }
  for (int i = 0; i < 8 * ROW; i++) {
    for (int word = 0; word < VECTOR / 4; word++) out[place(i, word)] = sums[i][word];
  }
}

/* run(memory, space) sums the parts' rows; run(memory, space, sums, first, last, lanes) scores a chunk. */
static void run(u8 *memory, const u32 *numbers, usize count) {
  if (count == 1) sum_parts(memory, memory + numbers[0]);
  if (count == 5) score_chunk(memory, memory + numbers[0], (float *)(memory + numbers[1]), numbers[2], numbers[3], numbers[4]);
}
