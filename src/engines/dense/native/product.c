/*
 * The product of ../assembly/product.ts in AVX-512 (VECTOR = 64), AVX2 (32) or NEON (16), as a Node addon.
 * It fuses multiplies and adds, so its last bits differ from WebAssembly's.
 */
#if VECTOR == 64
#define INSTRUCTIONS "avx512f"
#else
#define INSTRUCTIONS "fma"
#endif
#include "../../native/addon.h"

typedef float Floats __attribute__((vector_size(VECTOR), may_alias, aligned(4)));

#define LANES (VECTOR / 4)
/* Six rows of two vectors fill twelve of AVX2's sixteen registers. */
#define TILE 6
#define header(word) ((usize)((const u32 *)memory)[word])
#define least(a, b) ((a) < (b) ? (a) : (b))

/* Kept apart from its caller, or GCC leaves some of the sums in memory. */
__attribute__((noinline)) HOT void multiply_tile(const float *const a[TILE], usize step, const Floats *b, usize depth, Floats out[TILE][2]) {
  Floats sums[TILE][2];
  UNROLL for (int i = 0; i < TILE; i++) sums[i][0] = sums[i][1] = (Floats){0};
  for (usize at = 0; depth > 0; depth--, at += step, b += 2) {
    UNROLL for (int i = 0; i < TILE; i++) {
      sums[i][0] += a[i][at] * b[0];
      sums[i][1] += a[i][at] * b[1];
    }
  }
  UNROLL for (int i = 0; i < 2 * TILE; i++) out[i / 2][i % 2] = sums[i / 2][i % 2];
}

HOT void add_panel(u8 *memory, usize first) {
  const float *left = (float *)(memory + header(LEFT)), *right = (float *)(memory + header(RIGHT));
  float *out = (float *)(memory + header(OUT)) + first;
  const usize rows = header(ROWS), columns = header(COLUMNS), width = least(PANEL, columns - first);
  const usize step = header(LEFT_COLUMN_STEP), down = header(RIGHT_ROW_STEP), across = header(RIGHT_COLUMN_STEP);
  float packed[PANEL / (2 * LANES)][SLICE][2 * LANES] __attribute__((aligned(64)));
  for (usize start = 0; start < header(DEPTH); start += SLICE) {
    const usize depth = least(SLICE, header(DEPTH) - start);
    for (usize strip = 0; strip * 2 * LANES < width; strip++) {
      for (usize k = 0; k < depth; k++) {
        const float *from = right + (start + k) * down + (first + strip * 2 * LANES) * across;
        const usize lanes = least(2 * LANES, width - strip * 2 * LANES);
        UNROLL for (usize lane = 0; lane < 2 * LANES; lane++) packed[strip][k][lane] = from[least(lane, lanes - 1) * across];
      }
    }
    for (usize row = 0; row < rows; row += TILE) {
      const float *a[TILE];
      UNROLL for (int i = 0; i < TILE; i++) a[i] = left + least(row + i, rows - 1) * header(LEFT_ROW_STEP) + start * step;
      for (usize strip = 0; strip * 2 * LANES < width; strip++) {
        Floats sums[TILE][2];
        UNROLL for (int i = 0; i < TILE; i++) __builtin_prefetch(out + (row + i) * columns + strip * 2 * LANES);
        multiply_tile(a, step, (Floats *)packed[strip], depth, sums);
        const usize lanes = width - strip * 2 * LANES;
        UNROLL for (int i = 0; i < TILE; i++) {
          if (row + i >= rows) break;
          float *to = out + (row + i) * columns + strip * 2 * LANES;
          if (lanes >= 2 * LANES) {
            ((Floats *)to)[0] += sums[i][0];
            ((Floats *)to)[1] += sums[i][1];
          } else {
            for (usize lane = 0; lane < lanes; lane++) to[lane] += sums[i][lane / LANES][lane % LANES];
          }
        }
      }
    }
  }
}

#if VECTOR == 32
#include "rounded.h"
#endif

/* run(memory, first column) adds a panel. With (from, to, values) or (from, to, rows, depth), it rounds a factor. */
static void run(u8 *memory, const u32 *numbers, usize count) {
#if VECTOR == 32
  if (count == 1 && header(ROUNDED)) add_rounded_panel(memory, numbers[0]);
  if (count == 3) round_rows((float *)(memory + numbers[0]), (RowRun *)(memory + numbers[1]), numbers[2]);
  if (count == 4) round_strips((float *)(memory + numbers[0]), (StripRun *)(memory + numbers[1]), numbers[2], numbers[3]);
#endif
  if (count == 1 && !header(ROUNDED)) add_panel(memory, numbers[0]);
}
