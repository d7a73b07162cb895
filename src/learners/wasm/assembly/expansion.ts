/* The exact score of an expanded machine. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header, word } from '../../../engines/assembly/memory';

const RECORD: usize = at.RECORD;

/** The row's score, less the machine's constant. */
export function expanded(length: usize, degree: i32): f32 {
  const row = header(at.ROW);
  const bits = header(at.SCRATCH);
  for (let offset: usize = 0; offset < RECORD; offset += 16) v128.store(bits + offset, i32x4.splat(0));
  // Paired features become bits; the others move to the front of the row.
  let rare: usize = 0;
  for (let i: usize = 0; i < length; i++) {
    const feature = word(row, i);
    if (feature < usize(at.PAIRED)) {
      const address = bits + (feature >> 3);
      store<u8>(address, load<u8>(address) | (1 << u8(feature & 7)));
    } else store<u32>(row + (rare++ << 2), feature);
  }
  return sumPairs(bits) + sumRare(bits, rare, degree);
}

function sumPairs(bits: usize): f32 {
  const sorted = bits + at.RECORD;
  let end = sorted;
  let s0: f32 = 0;
  let s1: f32 = 0;
  let s2: f32 = 0;
  let s3: f32 = 0;
  for (let offset: usize = 0; offset < RECORD; offset += 8) {
    for (let rest = load<u64>(bits + offset); rest != 0; rest &= rest - 1) {
      const feature = (offset << 3) + usize(ctz(rest));
      const weights = header(at.PAIRS) + ((feature * (feature + 1)) << 1);
      store<u32>(end, feature << 2);
      end += 4;
      let next = sorted;
      for (; next + 16 <= end; next += 16) {
        s0 += load<f32>(weights + load<u32>(next, 0));
        s1 += load<f32>(weights + load<u32>(next, 4));
        s2 += load<f32>(weights + load<u32>(next, 8));
        s3 += load<f32>(weights + load<u32>(next, 12));
      }
      for (; next < end; next += 4) s0 += load<f32>(weights + load<u32>(next));
    }
  }
  return s0 + s1 + s2 + s3;
}

/** Each rare feature that a support vector shares raises (x·sv + 1)² from k² to (k + 1)². */
function sumRare(bits: usize, count: usize, degree: i32): f32 {
  const row = header(at.ROW);
  const starts = header(at.POSTING_STARTS);
  const postings = header(at.POSTINGS);
  const shared = header(at.SHARED);
  const records = header(at.RECORDS);
  let sum: f32 = 0;
  for (let i: usize = 0; i < count; i++) {
    for (let next = word(starts, word(row, i)), end = word(starts, word(row, i) + 1); next < end; next++) {
      const sv = word(postings, next);
      const record = records + sv * RECORD;
      const before = word(shared, sv);
      store<u32>(shared + (sv << 2), before + 1);
      const k = f32(i32(before + inline.always(countShared(bits, record)) + 1));
      sum += load<f32>(record, at.RECORD - 4) * (degree == 1 ? 1 : 2 * k + 1);
    }
  }
  for (let i: usize = 0; i < count; i++) {
    for (let next = word(starts, word(row, i)), end = word(starts, word(row, i) + 1); next < end; next++) {
      store<u32>(shared + (word(postings, next) << 2), 0);
    }
  }
  return sum;
}

function countShared(a: usize, b: usize): usize {
  let count: u64 = 0;
  for (let offset: usize = 0; offset < RECORD; offset += 32) {
    count += popcnt(load<u64>(a + offset, 0) & load<u64>(b + offset, 0));
    count += popcnt(load<u64>(a + offset, 8) & load<u64>(b + offset, 8));
    count += popcnt(load<u64>(a + offset, 16) & load<u64>(b + offset, 16));
    count += popcnt(load<u64>(a + offset, 24) & load<u64>(b + offset, 24));
  }
  return usize(count);
}
