/* One thread's work on one tile of queries. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { listMatches, startMatches } from './matches';
import { header, word } from '../../assembly/memory';

const ROW: usize = at.ROW_BYTES;
const LANES: usize = at.LANES;

declare function nativeParts(space: usize): void;
declare function nativeChunk(space: usize, sums: usize, first: usize, last: usize, lanes: usize): void;

/** Writes the feature rows and part rows of queries `first` up to `last`. */
export function loadTile(space: usize, first: usize, last: usize): void {
  const frequent = header(at.FREQUENT);
  const rows = space + header(at.FEATURE_ROWS);
  const slots = space + header(at.RARE_SLOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  const withGram = header(at.GRAM_STRIDE) != 0;
  memory.fill(rows, 0, frequent * ROW);
  memory.fill(space + header(at.EXTRA_DOTS), 1, at.BATCH * at.LANES);
  let rareCount: usize = 0;
  for (let query = first; query < last; query++) {
    const column = rows + ((query - first) % ROW);
    const one: u8 = query - first < ROW ? 1 : 16;
    for (let i = word(starts, query), end = word(starts, query + 1); i < end; i++) {
      let row = word(features, i);
      if (row >= frequent) {
        if (!withGram) continue;
        const slot = slots + (row << 1);
        if (load<u16>(slot) == 0) {
          store<u16>(slot, ++rareCount);
          fillRow(rows + (frequent + rareCount) * ROW, 0);
        }
        row = frequent + load<u16>(slot);
      }
      store<u8>(column + row * ROW, load<u8>(column + row * ROW) | one);
    }
  }
  startMatches(first, last);
  if (header(at.NATIVE) != 0) nativeParts(space);
  else if (last - first > 16) inline.always(sumParts(space, true));
  else inline.always(sumParts(space, false));
}

/** Forgets the tile's rare features. */
export function unloadTile(space: usize, first: usize, last: usize): void {
  if (header(at.GRAM_STRIDE) == 0) return;
  const slots = space + header(at.RARE_SLOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  for (let i = word(starts, first), end = word(starts, last); i < end; i++) {
    store<u16>(slots + (word(features, i) << 1), 0);
  }
}

function fillRow(out: usize, value: i8): void {
  const bytes = i8x16.splat(value);
  v128.store(out, bytes, 0);
  v128.store(out, bytes, 16);
  v128.store(out, bytes, 32);
  v128.store(out, bytes, 48);
}

/**
 * Parts differ in length, so a loop over each would be mispredicted: this stores every running sum.
 * Unless `wide`, only the first 16 lanes count, since a lone sentence asks few questions at a time.
 */
function sumParts(space: usize, wide: bool): void {
  const rows = space + header(at.FEATURE_ROWS);
  const end = header(at.ROW_FEATURES) + (header(at.ROW_FEATURE_COUNT) << 2);
  let out = space + header(at.PART_ROWS) + ROW;
  let s0 = i8x16.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let next = header(at.ROW_FEATURES); next < end; next += 4) {
    const isLast: usize = load<u32>(next) & 1;
    const row = rows + load<u32>(next) - isLast;
    const kept = i32x4.splat(i32(isLast) - 1);
    v128.store(out, (s0 = i8x16.add(s0, v128.load(row, 0))), 0);
    s0 = v128.and(s0, kept);
    if (wide) {
      v128.store(out, (s1 = i8x16.add(s1, v128.load(row, 16))), 16);
      v128.store(out, (s2 = i8x16.add(s2, v128.load(row, 32))), 32);
      v128.store(out, (s3 = i8x16.add(s3, v128.load(row, 48))), 48);
      s1 = v128.and(s1, kept);
      s2 = v128.and(s2, kept);
      s3 = v128.and(s3, kept);
    }
    out += isLast * ROW;
  }
}

/** Adds 16 bytes of a row to the 32 lanes that they stand for. */
function addWidened(out: usize, halves: v128, mask: v128): void {
  const high = v128.and(i32x4.shr_u(halves, 4), mask);
  v128.store(out, i8x16.add(v128.load(out), v128.and(halves, mask)));
  v128.store(out + ROW, i8x16.add(v128.load(out + ROW), high));
}

/** Fills `DOTS` with x·sv + 1 for support vectors `first` up to `last`, one batch. */
function dotProducts(space: usize, first: usize, last: usize, lanes: usize): void {
  const dots = space + header(at.DOTS);
  const partRows = space + header(at.PART_ROWS);
  const stride = header(at.BUNDLES) * at.BUNDLE_ROWS * 2;
  const end = dots + (last - first) * LANES;
  // Derived from a variable, so that the compiler keeps them in registers.
  const ones = i8x16.splat(i8(lanes != 0));
  const mask = i8x16.splat(i8(lanes != 0) * 15);
  let next = header(at.SUPPORT_ROWS) + first * stride;
  for (let out = dots; out < end; out += LANES) {
    const stop = next + stride;
    if (lanes > 16) {
      inline.always(sumBundles(out, partRows, next, stop, ones, mask));
      inline.always(sumBundles(out + 32, partRows + 32, next, stop, ones, mask));
      next = stop;
    } else {
      let sum = ones;
      for (; next < stop; next += 2) sum = i8x16.add(sum, v128.load(partRows + usize(load<u16>(next)) * ROW));
      v128.store(out, sum);
    }
  }

  const batch = first >> at.BATCH_BITS;
  const spillStarts = header(at.SPILL_STARTS);
  for (let i = word(spillStarts, batch), stop = word(spillStarts, batch + 1); i < stop; i++) {
    const spill = word(header(at.SPILLS), i);
    const row = partRows + (spill >> at.BATCH_BITS) * ROW;
    for (let column: usize = 0; column < ROW; column += 16) {
      addWidened(dots + (spill % at.BATCH) * LANES + column, v128.load(row + column), mask);
    }
  }
  const matchStarts = space + header(at.MATCH_STARTS);
  const matches = space + header(at.MATCHES);
  for (let i = word(matchStarts, batch), stop = word(matchStarts, batch + 1); i < stop; i++) {
    const dot = dots + load<u16>(matches + (i << 1));
    store<u8>(dot, load<u8>(dot) + 1);
  }
}

/** Half a row at a time, so that its sums stay in registers. */
function sumBundles(out: usize, rows: usize, from: usize, to: usize, ones: v128, mask: v128): void {
  let low0 = ones;
  let low1 = ones;
  let high0 = ones;
  let high1 = ones;
  for (; from < to; from += 2 * at.BUNDLE_ROWS) {
    let row = rows + usize(load<u16>(from, 0)) * ROW;
    let s0 = v128.load(row, 0);
    let s1 = v128.load(row, 16);
    row = rows + usize(load<u16>(from, 2)) * ROW;
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    row = rows + usize(load<u16>(from, 4)) * ROW;
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    row = rows + usize(load<u16>(from, 6)) * ROW;
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    row = rows + usize(load<u16>(from, 8)) * ROW;
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    row = rows + usize(load<u16>(from, 10)) * ROW;
    s0 = i8x16.add(s0, v128.load(row, 0));
    s1 = i8x16.add(s1, v128.load(row, 16));
    low0 = i8x16.add(low0, v128.and(s0, mask));
    low1 = i8x16.add(low1, v128.and(s1, mask));
    high0 = i8x16.add(high0, v128.and(i32x4.shr_u(s0, 4), mask));
    high1 = i8x16.add(high1, v128.and(i32x4.shr_u(s1, 4), mask));
  }
  v128.store(out, low0, 0);
  v128.store(out, low1, 16);
  v128.store(out, high0, 64);
  v128.store(out, high1, 80);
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
    for (let next = from, row = dots + column; next < to; next += 4, row += LANES) {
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
  for (let i: usize = 0; i < count; i++, next += LANES << 2) total += load<f32>(next);
  const scale: f64 = byte == 1 ? 256 : byte == 2 ? 65536 : 1;
  for (let i: usize = 0; i < header(at.DEGREE); i++) total /= scale;
  return total;
}

/** Scores the loaded tile against support vectors `first` up to `last`. */
export function scoreChunk(space: usize, sums: usize, first: usize, last: usize, lanes: usize): void {
  memory.fill(sums, 0, LANES << 2);
  while (first < last) {
    const end = min(listMatches(space, first), last);
    if (header(at.NATIVE) != 0) nativeChunk(space, sums, first, end, lanes);
    else scoreBatches(space, sums, first, end, lanes);
    first = end;
  }
}

function scoreBatches(space: usize, sums: usize, first: usize, last: usize, lanes: usize): void {
  const dots = space + header(at.DOTS);
  const degree = header(at.DEGREE);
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
  const rows = space + header(at.FEATURE_ROWS);
  const dots = space + header(at.DOTS);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  const degree = i32(header(at.DEGREE));
  const one = f32x4.splat(1);
  const mask = i8x16.splat(15);
  for (let query: usize = 0; query < header(at.QUERY_COUNT); query++) {
    fillRow(dots, 1);
    fillRow(dots + ROW, 1);
    for (let i = word(starts, query), end = word(starts, query + 1); i < end;) {
      let s0 = i8x16.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      for (const stop = min(i + at.BUNDLE_FEATURES, end); i < stop; i++) {
        const feature = word(features, i);
        // Slot 0, of the rare features that the tile lacks, is a row of zeros.
        const row = rows + (min(feature, frequent) + load<u16>(slots + (feature << 1))) * ROW;
        s0 = i8x16.add(s0, v128.load(row, 0));
        s1 = i8x16.add(s1, v128.load(row, 16));
        s2 = i8x16.add(s2, v128.load(row, 32));
        s3 = i8x16.add(s3, v128.load(row, 48));
      }
      inline.always(addWidened(dots, s0, mask));
      inline.always(addWidened(dots + 16, s1, mask));
      inline.always(addWidened(dots + 32, s2, mask));
      inline.always(addWidened(dots + 48, s3, mask));
    }
    const out = header(at.GRAM) + ((query * header(at.GRAM_STRIDE) + first) << 2);
    for (let lane: usize = 0; lane < LANES; lane += 4) {
      const widened = i32x4.extend_low_i16x8_u(v128.load8x8_u(dots + lane));
      v128.store(out + (lane << 2), inline.always(term(widened, one, degree)));
    }
  }
}
