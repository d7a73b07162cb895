/*
 * The two hot loops of ../assembly/tile.ts in AVX-512 (VECTOR = 64) or AVX2 (VECTOR = 32), as a Node
 * addon. They work on the WebAssembly memory, whose layout is in ../layout.ts, and round as
 * WebAssembly does, so models do not depend on which ran. scripts/build-native.js passes the layout's
 * constants as macros. It needs no header and no C library, so one binary serves every Linux.
 */
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned u32;
typedef unsigned long usize;
typedef u8 Bytes __attribute__((vector_size(VECTOR), may_alias));
typedef u32 Words __attribute__((vector_size(VECTOR)));
typedef int Ints __attribute__((vector_size(VECTOR)));
typedef float Floats __attribute__((vector_size(VECTOR)));

#if VECTOR == 64
#define INSTRUCTIONS "avx512bw"
#else
#define INSTRUCTIONS "avx2"
#endif
#define HOT __attribute__((target(INSTRUCTIONS))) static
#define INLINE HOT inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")

/* Vectors in a row. */
#define ROW (LANES / VECTOR)
#define header(word) (((const u32 *)memory)[word])
#define array(word) ((const u32 *)(memory + header(word)))

HOT void sum_parts(u8 *memory, u8 *space) {
  const Bytes *rows = (Bytes *)(space + header(FEATURE_ROWS));
  const u32 *starts = array(PART_STARTS), *features = array(PART_FEATURES);
  Bytes *out = (Bytes *)(space + header(PART_ROWS));
  for (u32 part = 0, count = header(PART_COUNT); part < count; part++, out += ROW) {
    Bytes sum[ROW] = {0};
    for (u32 at = starts[part], end = starts[part + 1]; at < end; at++) {
      UNROLL for (int v = 0; v < ROW; v++) sum[v] += rows[(usize)features[at] * ROW + v];
    }
    UNROLL for (int v = 0; v < ROW; v++) out[v] = sum[v];
  }
}

/* Fills DOTS with 1, plus the rare features that each support vector of a batch shares with each lane. */
INLINE void rare_dots(u8 *memory, u8 *space, u32 first, u32 last) {
  const u16 *slots = (u16 *)(space + header(RARE_SLOTS));
  const Bytes *rows = (Bytes *)(space + header(FEATURE_ROWS)) + header(FREQUENT) * ROW;
  const u32 *rare = array(SUPPORT_RARE), *end = rare + array(RARE_STARTS)[last];
  Bytes *dots = (Bytes *)(space + header(DOTS));
  u32 *matches = (u32 *)(space + header(MATCHES));
  usize count = 0;
  UNROLL for (int v = 0; v < BATCH * ROW; v++) dots[v] = (Bytes){0} + 1;
  UNROLL for (const u32 *next = rare + array(RARE_STARTS)[first]; next < end; next++) {
    const u32 entry = *next;
    matches[count] = entry;
    count += slots[entry >> BATCH_BITS] != 0;
  }
  for (usize at = 0; at < count; at++) {
    const Bytes *row = rows + (usize)slots[matches[at] >> BATCH_BITS] * ROW;
    Bytes *out = dots + (matches[at] % BATCH) * ROW;
    UNROLL for (int v = 0; v < ROW; v++) out[v] += row[v];
  }
}

INLINE Floats term(Words dots, float coefficient, int degree) {
  const Floats dot = __builtin_convertvector((Ints)dots, Floats), square = dot * dot;
  if (degree == 1) return dot * coefficient;
  if (degree == 2) return square * coefficient;
  return square * ((degree == 3 ? dot : square) * coefficient);
}

/* One or two vectors of lanes at a time, so that their sums stay in registers. */
INLINE void accumulate(u8 *memory, u8 *space, Floats *sums, int column, int vectors, u32 first, u32 last, int degree) {
  const u8 *part_rows = space + header(PART_ROWS) + column * VECTOR;
  const Bytes *dots = (Bytes *)(space + header(DOTS)) + column;
  const float *coefficients = (const float *)array(COEFFICIENTS);
  const usize width = header(WIDTH);
  const u32 *parts = array(SUPPORT_PARTS) + first * width;
  Floats s[8];
  /* Hides how the address was made, or GCC adds its pieces again for every row. */
  __asm__("" : "+r"(part_rows));
  UNROLL for (int i = 0; i < 8; i++) s[i] = sums[i];
  for (u32 sv = first; sv < last; sv++, dots += ROW, parts += width) {
    Bytes sum[2] = {dots[0], dots[1]};
    UNROLL for (usize group = 0; group < width; group++) {
      const Bytes *row = (const Bytes *)(part_rows + parts[group]);
      UNROLL for (int v = 0; v < vectors; v++) sum[v] += row[v];
    }
    UNROLL for (int v = 0; v < vectors; v++) {
      const Words words = (Words)sum[v];
      s[4 * v] += term(words & 0xff, coefficients[sv], degree);
      s[4 * v + 1] += term(words & 0xff00, coefficients[sv], degree);
      s[4 * v + 2] += term(words & 0xff0000, coefficients[sv], degree);
      s[4 * v + 3] += term(words >> 24, coefficients[sv], degree);
    }
  }
  UNROLL for (int i = 0; i < 8; i++) sums[i] = s[i];
}

HOT void score_chunk(u8 *memory, u8 *space, float *out, u32 first, u32 last, int lanes) {
  Floats sums[4 * ROW];
  UNROLL for (int i = 0; i < 4 * ROW; i++) sums[i] = (Floats){0};
  for (u32 start = first; start < last; start += BATCH) {
    const u32 end = start + BATCH < last ? start + BATCH : last;
    rare_dots(memory, space, start, end);
    for (int column = 0; column * VECTOR < lanes; column += 2) {
      if (header(DEGREE) == 3 && lanes <= (column + 1) * VECTOR) accumulate(memory, space, sums + 4 * column, column, 1, start, end, 3);
      else if (header(DEGREE) == 3) accumulate(memory, space, sums + 4 * column, column, 2, start, end, 3);
      else if (header(DEGREE) == 2) accumulate(memory, space, sums + 4 * column, column, 2, start, end, 2);
      else if (header(DEGREE) == 1) accumulate(memory, space, sums + 4 * column, column, 2, start, end, 1);
      else accumulate(memory, space, sums + 4 * column, column, 2, start, end, 4);
    }
  }
  /* Into the order that `laneSum` expects: by 16 lanes, then by byte, then by word. */
  for (int i = 0; i < 4 * ROW; i++) {
    for (int word = 0; word < VECTOR / 4; word++) {
      out[i / 4 * VECTOR + word / 4 * 16 + i % 4 * 4 + word % 4] = sums[i][word];
    }
  }
}

/* The few calls of Node-API that are needed. Its ABI is stable. */
typedef void *Handle;
int napi_get_cb_info(Handle env, Handle info, usize *count, Handle *arguments, Handle *self, void **data);
int napi_get_value_uint32(Handle env, Handle value, u32 *result);
int napi_get_typedarray_info(Handle env, Handle array, int *type, usize *length, void **data, Handle *buffer, usize *offset);
int napi_create_function(Handle env, const char *name, usize length, Handle (*call)(Handle, Handle), void *data, Handle *result);

/* run(memory, space) sums the parts' rows; run(memory, space, sums, first, last, lanes) scores a chunk. */
static Handle run(Handle env, Handle info) {
  Handle arguments[6];
  usize count = 6;
  u32 numbers[6];
  u8 *memory;
  napi_get_cb_info(env, info, &count, arguments, 0, 0);
  if (napi_get_typedarray_info(env, arguments[0], 0, 0, (void **)&memory, 0, 0) != 0) return 0;
  for (usize at = 1; at < count && at < 6; at++) napi_get_value_uint32(env, arguments[at], numbers + at);
  if (count == 2) sum_parts(memory, memory + numbers[1]);
  if (count == 6) score_chunk(memory, memory + numbers[1], (float *)(memory + numbers[2]), numbers[3], numbers[4], numbers[5]);
  return 0;
}

/* The addon is the function `run`, or an empty object on a processor that lacks the instructions. */
Handle napi_register_module_v1(Handle env, Handle exports) {
  __builtin_cpu_init();
  if (__builtin_cpu_supports(INSTRUCTIONS)) napi_create_function(env, "run", 3, run, 0, &exports);
  return exports;
}
