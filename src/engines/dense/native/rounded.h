/*
 * The product on 16-bit whole numbers, of which AVX2 multiplies twice as many at once as floats.
 * Each run of RUN values has its own scale. That keeps its length under 2^15.5, so that the sum of
 * a run's products fits in 32 bits, and one huge value costs only its neighbours their precision.
 */
#define AVX2 __attribute__((target("avx2,fma"))) static
#define LONGEST 46000.0f
#define LARGEST 32767.0f
/* So many values of a panel's rows stay in the second-level cache. */
#define BLOCK 1024
#define STRIP (2 * LANES)

typedef int Words __attribute__((vector_size(VECTOR), may_alias, aligned(4)));
typedef short Shorts __attribute__((vector_size(VECTOR), may_alias, aligned(4)));

/* A run of one row, or of a strip of rows, two values to a word. */
typedef struct { float scale; int pairs[RUN / 2]; } RowRun;
typedef struct { Floats scales[2]; Words pairs[RUN / 2][2]; } StripRun;

AVX2 void round_run(const float *values, RowRun *out) {
  const Floats *from = (const Floats *)values;
  Floats squares = {0}, most = {0};
  for (int at = 0; at < RUN / LANES; at++) {
    squares += from[at] * from[at];
    most = __builtin_ia32_maxps256(most, from[at] * from[at]);
  }
  float sum = 0, square = 1e-30f;
  UNROLL for (int lane = 0; lane < LANES; lane++) {
    sum += squares[lane];
    if (most[lane] / (LARGEST * LARGEST) > square) square = most[lane] / (LARGEST * LARGEST);
  }
  if (sum / (LONGEST * LONGEST) > square) square = sum / (LONGEST * LONGEST);
  const Floats scale = __builtin_ia32_sqrtps256((Floats){0} + square), inverse = 1 / scale;
  out->scale = scale[0];
  /* Both factors are paired alike, so which two values share a word does not matter. */
  for (int at = 0; at < RUN / LANES; at += 2) {
    const Words low = __builtin_ia32_cvtps2dq256(from[at] * inverse), high = __builtin_ia32_cvtps2dq256(from[at + 1] * inverse);
    ((Shorts *)out->pairs)[at / 2] = __builtin_ia32_packssdw256(low, high);
  }
}

AVX2 void round_rows(const float *from, RowRun *to, usize count) {
  for (usize run = 0; run < count / RUN; run++) round_run(from + run * RUN, to + run);
}

AVX2 void round_strips(const float *from, StripRun *to, usize rows, usize depth) {
  for (usize row = 0; row < rows; row++) {
    for (usize run = 0; run < depth / RUN; run++) {
      RowRun rounded;
      round_run(from + row * depth + run * RUN, &rounded);
      StripRun *strip = to + row / STRIP * (depth / RUN) + run;
      ((float *)strip->scales)[row % STRIP] = rounded.scale;
      for (int at = 0; at < RUN / 2; at++) ((int *)strip->pairs[at])[row % STRIP] = rounded.pairs[at];
    }
  }
}

__attribute__((noinline)) AVX2 void add_run(const RowRun *const a[TILE], usize run, const StripRun *b, Floats out[TILE][2]) {
  Words sums[TILE][2];
  UNROLL for (int i = 0; i < TILE; i++) sums[i][0] = sums[i][1] = (Words){0};
  for (int at = 0; at < RUN / 2; at++) {
    const Shorts right[2] = {(Shorts)b->pairs[at][0], (Shorts)b->pairs[at][1]};
    UNROLL for (int i = 0; i < TILE; i++) {
      const Shorts left = (Shorts)((Words){0} + a[i][run].pairs[at]);
      UNROLL for (int half = 0; half < 2; half++) {
        sums[i][half] += __builtin_ia32_pmaddwd256(left, right[half]);
        /* Or GCC makes all the products first, and runs out of registers. */
        __asm__("" : "+x"(sums[i][half]));
      }
    }
  }
  UNROLL for (int i = 0; i < TILE; i++) {
    UNROLL for (int half = 0; half < 2; half++)
      out[i][half] += __builtin_convertvector(sums[i][half], Floats) * a[i][run].scale * b->scales[half];
  }
}

AVX2 void add_rounded_panel(u8 *memory, usize first) {
  const usize rows = header(ROWS), columns = header(COLUMNS), runs = header(DEPTH) / RUN;
  const usize end = least(first + PANEL, columns);
  for (usize start = 0; start < runs; start += BLOCK / RUN) {
    for (usize row = 0; row < rows; row += TILE) {
      const RowRun *a[TILE];
      UNROLL for (int i = 0; i < TILE; i++) a[i] = (RowRun *)(memory + header(LEFT)) + least(row + i, rows - 1) * runs;
      for (usize column = first; column < end; column += STRIP) {
        const StripRun *b = (StripRun *)(memory + header(RIGHT)) + column / STRIP * runs;
        float *out = (float *)(memory + header(OUT)) + row * columns + column;
        Floats sums[TILE][2];
        UNROLL for (int i = 0; i < TILE; i++) {
          sums[i][0] = sums[i][1] = (Floats){0};
          __builtin_prefetch(out + i * columns);
        }
        for (usize run = start; run < least(runs, start + BLOCK / RUN); run++) add_run(a, run, b + run, sums);
        for (usize i = 0; i < least(TILE, rows - row); i++) {
          ((Floats *)(out + i * columns))[0] += sums[i][0];
          ((Floats *)(out + i * columns))[1] += sums[i][1];
        }
      }
    }
  }
}
