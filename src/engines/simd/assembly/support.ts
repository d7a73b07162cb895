/* Turns the staged examples into support vectors, or into queries. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header, setHeader, word } from '../../assembly/memory';

/** A bundle names its rows in 16 bits. */
const LAST_BUNDLED_ROW: usize = 0xffff;
/** A part's entry in `PART_PLACES` is its first row, shifted past the size of that row and this flag. */
const SIZE_BITS: usize = 5;
const MORE_ROWS: usize = 16;
/** A bundle's state is its features, shifted past its rows. */
const ROW_BITS: usize = 3;

/** Gives each of `dimension` features room for its occurrences among the `count` that lie in `POSTINGS`. */
export function reservePostings(count: usize, dimension: usize): void {
  const ranges = header(at.POSTING_RANGES);
  const features = header(at.POSTINGS);
  for (let i: usize = 0, feature = word(features, 0), second = word(features, 1); i < count; i++) {
    const range = ranges + (feature << 3);
    feature = second;
    second = word(features, i + 2);
    store<u32>(range, load<u32>(range) + 1);
  }
  for (let range = ranges, start: u32 = 0; range < ranges + (dimension << 3); range += 8) {
    const size = load<u32>(range);
    store<u32>(range, start);
    store<u32>(range, start, 4);
    start += size;
  }
}

export function clearSupport(partCount: usize, dimension: usize): void {
  setHeader(at.SUPPORT_COUNT, 0);
  setHeader(at.PART_ROW_COUNT, 0);
  setHeader(at.ROW_FEATURE_COUNT, 0);
  memory.fill(header(at.PART_PLACES), 0, partCount << 2);
  const ranges = header(at.POSTING_RANGES);
  for (let range = ranges; range < ranges + (dimension << 3); range += 8)
    store<u32>(range, load<u32>(range), 4);
}

/** Gives a part a row for each `BUNDLE_FEATURES` of its features, and returns its place. */
function placePart(part: usize): usize {
  const start = word(header(at.PART_STARTS), part);
  const size = word(header(at.PART_STARTS), part + 1) - start;
  const first = header(at.PART_ROW_COUNT) + 1;
  const out = header(at.ROW_FEATURES) + (header(at.ROW_FEATURE_COUNT) << 2);
  for (let i: usize = 0; i < size; i++) {
    const isLast = usize((i + 1) % at.BUNDLE_FEATURES == 0 || i + 1 == size);
    store<u32>(out + (i << 2), word(header(at.PART_FEATURES), start + i) * at.ROW_BYTES + isLast);
  }
  setHeader(at.ROW_FEATURE_COUNT, header(at.ROW_FEATURE_COUNT) + size);
  setHeader(at.PART_ROW_COUNT, first - 1 + (size + at.BUNDLE_FEATURES - 1) / at.BUNDLE_FEATURES);
  const place = (first << SIZE_BITS) | (size > usize(at.BUNDLE_FEATURES) ? MORE_ROWS : size);
  store<u32>(header(at.PART_PLACES) + (part << 2), place);
  return place;
}

function spill(sv: usize, row: usize): void {
  const end = header(at.SPILL_STARTS) + ((sv / at.BATCH + 1) << 2);
  store<u32>(header(at.SPILLS) + (load<u32>(end) << 2), row * at.BATCH + (sv % at.BATCH));
  store<u32>(end, load<u32>(end) + 1);
}

/** Deals the parts at `from` up to `to` to the bundles in turn. The last are the longest, and go first. */
function dealParts(sv: usize, from: usize, to: usize): void {
  const bundles = header(at.BUNDLES);
  const places = header(at.PART_PLACES);
  const states = header(at.BUNDLE_STATES);
  const out = header(at.SUPPORT_ROWS) + sv * bundles * at.BUNDLE_ROWS * 2;
  for (let bundle: usize = 0; bundle < bundles; bundle++) {
    store<u8>(states + bundle, 0);
    store<u64>(out + bundle * at.BUNDLE_ROWS * 2, 0);
    store<u32>(out + bundle * at.BUNDLE_ROWS * 2, 0, 8);
  }
  // Looked up in one sweep, without the empty part, so that the look-ups overlap.
  const found = header(at.FOUND_PLACES);
  let count: usize = 0;
  for (let next = from; next < to; next += 4) {
    const part = word(next, 0);
    let place = word(places, part);
    if (place == 0) place = placePart(part);
    store<u32>(found + (count << 2), place);
    count += usize(place % (1 << SIZE_BITS) != 0);
    if ((place & MORE_ROWS) == 0) continue;
    count--;
    const size = word(header(at.PART_STARTS), part + 1) - word(header(at.PART_STARTS), part);
    for (let i: usize = 0; i * at.BUNDLE_FEATURES < size; i++) spill(sv, (place >> SIZE_BITS) + i);
  }
  for (let bundle: usize = 0; count > 0;) {
    const place = word(found, --count);
    const row = place >> SIZE_BITS;
    let tries: usize = row > LAST_BUNDLED_ROW ? 0 : bundles;
    for (; tries > 0; tries--) {
      bundle = select<usize>(0, bundle + 1, bundle + 1 == bundles);
      const state = usize(load<u8>(states + bundle));
      const slot = state % (1 << ROW_BITS);
      const after = state + ((place % MORE_ROWS) << ROW_BITS) + 1;
      if (slot == at.BUNDLE_ROWS || after >> ROW_BITS > usize(at.BUNDLE_FEATURES)) continue;
      store<u8>(states + bundle, after);
      store<u16>(out + (bundle * at.BUNDLE_ROWS + slot) * 2, row);
      break;
    }
    if (tries == 0) spill(sv, row);
  }
}

/** Appends `count` staged examples to the support vectors. */
export function appendStaged(count: usize): void {
  const first = header(at.SUPPORT_COUNT);
  const stride = header(at.WIDTH) << 2;
  for (let sv = first, parts = header(at.STAGED_PARTS); sv < first + count; sv++, parts += stride) {
    const batch = header(at.SPILL_STARTS) + ((sv / at.BATCH) << 2);
    if (sv % at.BATCH == 0) store<u32>(batch, load<u32>(batch), 4);
    dealParts(sv, parts, parts + stride);
  }
  // Three sweeps, so that the cache misses of each overlap: see matches.ts.
  const starts = header(at.STAGED_RARE_STARTS);
  const rare = header(at.STAGED_RARE);
  const ranges = header(at.POSTING_RANGES);
  const postings = header(at.POSTINGS);
  const end = rare + (word(starts, count) << 2);
  let touched: u32 = 0;
  for (let next = rare; next < end; next += 4) touched |= load<u32>(ranges + (load<u32>(next) << 3));
  store<u32>(end, touched);
  for (let next = rare; next < end; next += 4) {
    const range = ranges + (load<u32>(next) << 3);
    const place = load<u32>(range, 4);
    store<u32>(range, place + 1, 4);
    store<u32>(next, place);
  }
  for (let index: usize = 0, i: usize = 0; index < count; index++) {
    for (const stop = word(starts, index + 1); i < stop; i++) {
      store<u32>(postings + (word(rare, i) << 2), first + index);
    }
  }
  setHeader(at.SUPPORT_COUNT, first + count);
}

/** Copies `size` bytes, and up to 32 more. */
function copy(out: usize, from: usize, size: usize): void {
  let done: usize = 0;
  do {
    v128.store(out + done, v128.load(from + done));
    v128.store(out + done, v128.load(from + done, 16), 16);
  } while ((done += 32) < size);
}

/** Makes `count` staged examples the queries. Returns false if one is longer than `LONGEST_QUERY`. */
export function expandStaged(count: usize): bool {
  const width = header(at.WIDTH);
  const partStarts = header(at.PART_STARTS);
  const partFeatures = header(at.PART_FEATURES);
  const rareStarts = header(at.STAGED_RARE_STARTS);
  const features = header(at.QUERY_FEATURES);
  let out = features;
  for (let query: usize = 0, next = header(at.STAGED_PARTS); query < count; query++) {
    const limit = out + 4 * at.LONGEST_QUERY;
    for (const stop = next + (width << 2); next < stop; next += 4) {
      const start = word(partStarts, word(next, 0));
      const size = (word(partStarts, word(next, 0) + 1) - start) << 2;
      if (size > limit - out) return false;
      inline.always(copy(out, partFeatures + (start << 2), size));
      out += size;
    }
    const size = (word(rareStarts, query + 1) - word(rareStarts, query)) << 2;
    if (size > limit - out) return false;
    inline.always(copy(out, header(at.STAGED_RARE) + (word(rareStarts, query) << 2), size));
    out += size;
    store<u32>(header(at.QUERY_STARTS) + ((query + 1) << 2), (out - features) >> 2);
  }
  return true;
}
