/* One thread's work on one tile of queries. The memory layout is in ../layout.ts. */
import * as at from '../layout';

const ROW: usize = at.LANES;

declare function nativeParts(space: usize): void;
declare function nativeChunk(space: usize, sums: usize, first: usize, last: usize, lanes: usize): void;

export function header(word: i32): usize {
  return load<u32>(word << 2);
}

function word(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}

/** Writes the feature rows and part rows of queries `first` up to `last`. */
export function loadTile(space: usize, first: usize, last: usize): void {
  const frequent = header(at.FREQUENT);
  const rows = space + header(at.FEATURE_ROWS);
  const slots = space + header(at.RARE_SLOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  memory.fill(rows, 0, frequent * ROW);
  let rareCount: usize = 0;
  for (let query = first; query < last; query++) {
    for (let i = word(starts, query), end = word(starts, query + 1); i < end; i++) {
      let row = word(features, i);
      if (row >= frequent) {
        const slot = slots + (row << 1);
        if (load<u16>(slot) == 0) {
          store<u16>(slot, ++rareCount);
          sumRows(rows + (frequent + rareCount) * ROW, 0, 0, 0, 0, 0);
        }
        row = frequent + load<u16>(slot);
      }
      store<u8>(rows + row * ROW + query - first, 1);
    }
  }

  if (header(at.NATIVE) != 0) return nativeParts(space);
  const partRows = space + header(at.PART_ROWS);
  const partStarts = header(at.PART_STARTS);
  const partFeatures = header(at.PART_FEATURES);
  for (let part: usize = 0, count = header(at.PART_COUNT); part < count; part++) {
    const from = partFeatures + (word(partStarts, part) << 2);
    const to = partFeatures + (word(partStarts, part + 1) << 2);
    if (last - first > 16) inline.always(sumRows(partRows + part * ROW, rows, from, to, 7, 0));
    else inline.always(sumColumn(partRows + part * ROW, rows, from, to, 7, 0));
  }
}

/** Forgets the tile's rare features. */
export function unloadTile(space: usize, first: usize, last: usize): void {
  const slots = space + header(at.RARE_SLOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  for (let i = word(starts, first), end = word(starts, last); i < end; i++) {
    store<u16>(slots + (word(features, i) << 1), 0);
  }
}

/** out = initial + Σ the rows at `rows + (entry << shift)`, for the entries at `from` up to `to`. */
function sumRows(out: usize, rows: usize, from: usize, to: usize, shift: usize, initial: i8): void {
  let s0 = i8x16.splat(initial);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (; from < to; from += 4) {
    const row = rows + (load<u32>(from) << u32(shift));
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    s2 = i8x16.add(s2, v128.load(row, 32));
    s3 = i8x16.add(s3, v128.load(row, 48));
    s4 = i8x16.add(s4, v128.load(row, 64));
    s5 = i8x16.add(s5, v128.load(row, 80));
    s6 = i8x16.add(s6, v128.load(row, 96));
    s7 = i8x16.add(s7, v128.load(row, 112));
  }
  v128.store(out, s0, 0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
  v128.store(out, s5, 80);
  v128.store(out, s6, 96);
  v128.store(out, s7, 112);
}

/** `sumRows` for the first 16 lanes only: a lone sentence asks few questions at a time. */
function sumColumn(out: usize, rows: usize, from: usize, to: usize, shift: usize, initial: i8): void {
  let sum = i8x16.splat(initial);
  for (; from < to; from += 4) sum = i8x16.add(sum, v128.load(rows + (load<u32>(from) << u32(shift))));
  v128.store(out, sum);
}

function addRow(out: usize, row: usize): void {
  v128.store(out, i8x16.add(v128.load(out, 0), v128.load(row, 0)), 0);
  v128.store(out, i8x16.add(v128.load(out, 16), v128.load(row, 16)), 16);
  v128.store(out, i8x16.add(v128.load(out, 32), v128.load(row, 32)), 32);
  v128.store(out, i8x16.add(v128.load(out, 48), v128.load(row, 48)), 48);
  v128.store(out, i8x16.add(v128.load(out, 64), v128.load(row, 64)), 64);
  v128.store(out, i8x16.add(v128.load(out, 80), v128.load(row, 80)), 80);
  v128.store(out, i8x16.add(v128.load(out, 96), v128.load(row, 96)), 96);
  v128.store(out, i8x16.add(v128.load(out, 112), v128.load(row, 112)), 112);
}

/** Fills `DOTS` with x·sv + 1 for support vectors `first` up to `last`, one batch. */
function dotProducts(space: usize, first: usize, last: usize, lanes: usize): void {
  const dots = space + header(at.DOTS);
  const partRows = space + header(at.PART_ROWS);
  const stride = header(at.WIDTH) << 2;
  let parts = header(at.SUPPORT_PARTS) + first * stride;
  const end = dots + (last - first) * ROW;
  if (lanes > 16) {
    for (let out = dots; out < end; out += ROW, parts += stride) {
      inline.always(sumRows(out, partRows, parts, parts + stride, 0, 1));
    }
  } else {
    for (let out = dots; out < end; out += ROW, parts += stride) {
      inline.always(sumColumn(out, partRows, parts, parts + stride, 0, 1));
    }
  }

  // Most rare features match no lane. Sift them without a branch, which would be mispredicted.
  const slots = space + header(at.RARE_SLOTS);
  const matches = space + header(at.MATCHES);
  const rare = header(at.SUPPORT_RARE);
  const rareEnd = rare + (word(header(at.RARE_STARTS), last) << 2);
  let match = matches;
  for (let next = rare + (word(header(at.RARE_STARTS), first) << 2); next < rareEnd; next += 4) {
    const entry = load<u32>(next);
    store<u32>(match, entry);
    match += ((u32(load<u16>(slots + ((entry >> at.BATCH_BITS) << 1))) + 0xffff) >> 16) << 2;
  }
  const rareRows = space + header(at.FEATURE_ROWS) + header(at.FREQUENT) * ROW;
  for (let next = matches; next < match; next += 4) {
    const entry = load<u32>(next);
    const slot: usize = load<u16>(slots + ((entry >> at.BATCH_BITS) << 1));
    inline.always(addRow(dots + usize(entry & (at.BATCH - 1)) * ROW, rareRows + slot * ROW));
  }
}

/** coefficient · dot^degree */
function term(dots: v128, coefficient: v128, degree: i32): v128 {
  const dot = f32x4.convert_i32x4_s(dots);
  if (degree == 1) return f32x4.mul(dot, coefficient);
  const square = f32x4.mul(dot, dot);
  if (degree == 2) return f32x4.mul(square, coefficient);
  if (degree == 3) return f32x4.mul(square, f32x4.mul(dot, coefficient));
  return f32x4.mul(square, f32x4.mul(square, coefficient));
}

/**
 * Adds a batch's terms to `sums`. Bytes are picked out of 32-bit words with masks, which is cheaper
 * than widening them, and leaves each 16 lanes transposed and scaled: `laneSum` undoes both.
 */
function accumulate(sums: usize, dots: usize, from: usize, to: usize, lanes: usize, degree: i32): void {
  // Derived from a variable, so that the compiler keeps the masks in registers.
  const byte0 = i32x4.splat(i32(lanes != 0) * 0xff);
  const byte1 = i32x4.shl(byte0, 8);
  const byte2 = i32x4.shl(byte0, 16);
  for (let column: usize = 0; column < lanes; column += 16) {
    const out = sums + (column << 2);
    let s0 = v128.load(out, 0);
    let s1 = v128.load(out, 16);
    let s2 = v128.load(out, 32);
    let s3 = v128.load(out, 48);
    for (let next = from, row = dots + column; next < to; next += 4, row += ROW) {
      const coefficient = v128.load32_splat(next);
      const bytes = v128.load(row);
      s0 = f32x4.add(s0, inline.always(term(v128.and(bytes, byte0), coefficient, degree)));
      s1 = f32x4.add(s1, inline.always(term(v128.and(bytes, byte1), coefficient, degree)));
      s2 = f32x4.add(s2, inline.always(term(v128.and(bytes, byte2), coefficient, degree)));
      s3 = f32x4.add(s3, inline.always(term(i32x4.shr_u(bytes, 24), coefficient, degree)));
    }
    v128.store(out, s0, 0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
  }
}

/** A lane's total over `count` partial sums, in their order. */
export function laneSum(sums: usize, count: usize, lane: usize): f64 {
  const byte = lane & 3;
  let next = sums + (((lane & ~15) + (byte << 2) + ((lane >> 2) & 3)) << 2);
  let total: f64 = 0;
  for (let i: usize = 0; i < count; i++, next += ROW << 2) total += load<f32>(next);
  const scale: f64 = byte == 1 ? 256 : byte == 2 ? 65536 : 1;
  for (let i: usize = 0; i < header(at.DEGREE); i++) total /= scale;
  return total;
}

/** Scores the loaded tile against support vectors `first` up to `last`. */
export function scoreChunk(space: usize, sums: usize, first: usize, last: usize, lanes: usize): void {
  if (header(at.NATIVE) != 0) return nativeChunk(space, sums, first, last, lanes);
  const dots = space + header(at.DOTS);
  const degree = header(at.DEGREE);
  memory.fill(sums, 0, ROW << 2);
  for (let start = first; start < last; start += at.BATCH) {
    const end = min(start + at.BATCH, last);
    dotProducts(space, start, end, lanes);
    const from = header(at.COEFFICIENTS) + (start << 2);
    const to = header(at.COEFFICIENTS) + (end << 2);
    if (degree == 3) inline.always(accumulate(sums, dots, from, to, lanes, 3));
    else if (degree == 2) inline.always(accumulate(sums, dots, from, to, lanes, 2));
    else if (degree == 1) inline.always(accumulate(sums, dots, from, to, lanes, 1));
    else inline.always(accumulate(sums, dots, from, to, lanes, 4));
  }
}

/** Writes the Gram matrix's columns for the loaded tile, whose first query is `first`. */
export function gramColumns(space: usize, first: usize): void {
  const frequent = header(at.FREQUENT);
  const slots = space + header(at.RARE_SLOTS);
  const matches = space + header(at.MATCHES);
  const dots = space + header(at.DOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  const degree = i32(header(at.DEGREE));
  const one = f32x4.splat(1);
  for (let query: usize = 0; query < header(at.QUERY_COUNT); query++) {
    let match = matches;
    for (let i = word(starts, query), end = word(starts, query + 1); i < end; i++, match += 4) {
      const feature = word(features, i);
      // Slot 0, of the rare features that the tile lacks, is a row of zeros.
      store<u32>(match, select(feature, frequent + load<u16>(slots + (feature << 1)), feature < frequent));
    }
    inline.always(sumRows(dots, space + header(at.FEATURE_ROWS), matches, match, 7, 1));
    const out = header(at.GRAM) + ((query * header(at.GRAM_STRIDE) + first) << 2);
    for (let lane: usize = 0; lane < ROW; lane += 4) {
      const widened = i32x4.extend_low_i16x8_u(v128.load8x8_u(dots + lane));
      v128.store(out + (lane << 2), inline.always(term(widened, one, degree)));
    }
  }
}
