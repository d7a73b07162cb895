/*
 * Finds the rare features that a tile's queries share with the support vectors, and sorts them by batch.
 * The loops load four matches before they store any: where a virtual machine forbids speculative store
 * bypass, a load waits for the address of every store before it.
 */
import * as at from '../layout';
import { header, word } from '../../assembly/memory';

/** A match is a support vector times `LANES`, plus a lane. These bits are its place in a batch. */
const PLACE_BITS: u32 = at.BATCH_BITS + 7;
/** The place after a batch's last, which nothing reads. */
const NOWHERE: u32 = 1 << PLACE_BITS;

// Each thread has its own globals.
let firstQuery: usize = 0;
let lastQuery: usize = 0;
/** The matches of the support vectors before this one have been listed. */
let listedTo: usize = 0;

export function startMatches(first: usize, last: usize): void {
  firstQuery = first;
  lastQuery = last;
  listedTo = 0;
}

/** Has `MATCHES` hold support vector `from` and as many after it as fit. Returns the first that it lacks. */
export function listMatches(space: usize, from: usize): usize {
  if (from < listedTo) return listedTo;
  const unsorted = space + header(at.UNSORTED_MATCHES);
  let batches = min((header(at.SUPPORT_COUNT) - from + at.BATCH - 1) / at.BATCH, at.MOST_MATCHED_BATCHES);
  let end: usize;
  while ((end = gather(unsorted, from, from + batches * at.BATCH)) == 0) batches /= 2;
  // Fills the last four with matches of one more batch.
  v128.store(end, i32x4.splat(u32(batches) << PLACE_BITS));
  const starts = space + header(at.MATCH_STARTS) + ((from / at.BATCH) << 2);
  sort(unsorted, end, starts, batches, space + header(at.MATCHES));
  return (listedTo = from + batches * at.BATCH);
}

/** Writes the matches of support vectors `from` up to `to`. Returns their end, or 0 if they are too many. */
function gather(out: usize, from: usize, to: usize): usize {
  const frequent = header(at.FREQUENT);
  const starts = header(at.QUERY_STARTS);
  const features = header(at.QUERY_FEATURES);
  const ranges = header(at.POSTING_RANGES);
  const postings = header(at.POSTINGS);
  const all = from == 0 && to >= header(at.SUPPORT_COUNT);
  const limit = out + 4 * at.MOST_MATCHES;
  for (let query = firstQuery; query < lastQuery; query++) {
    const lane = i32x4.splat(i32(query - firstQuery) - i32(from) * at.LANES);
    for (let i = word(starts, query), end = word(starts, query + 1); i < end; i++) {
      const feature = word(features, i);
      if (feature < frequent) continue;
      let next = postings + (word(ranges, 2 * feature) << 2);
      let stop = postings + (word(ranges, 2 * feature + 1) << 2);
      if (!all) stop = search((next = search(next, stop, from)), stop, to);
      const size = stop - next;
      if (size > limit - out) return 0;
      for (let done: usize = 0; done < size; done += 32) {
        v128.store(out + done, i32x4.add(i32x4.shl(v128.load(next + done), 7), lane));
        v128.store(out + done, i32x4.add(i32x4.shl(v128.load(next + done, 16), 7), lane), 16);
      }
      out += size;
    }
  }
  return out;
}

/** The first of the postings `low` up to `high` that is `sv` or more. */
function search(low: usize, high: usize, sv: usize): usize {
  while (low < high) {
    const middle = low + (((high - low) >> 3) << 2);
    if (usize(load<u32>(middle)) < sv) low = middle + 4;
    else high = middle;
  }
  return low;
}

/** Adds one to the counter of a match's batch, and returns what it was. */
function count(counters: usize, match: u32): usize {
  const counter = counters + ((match >> PLACE_BITS) << 2);
  const before = load<u32>(counter);
  store<u32>(counter, before + 1);
  return before;
}

/** A counting sort. It works up from each batch's start in the next one's cell, and so leaves the starts. */
function sort(from: usize, to: usize, starts: usize, batches: usize, out: usize): void {
  const counters = starts + 4;
  memory.fill(starts, 0, (batches + 2) << 2);
  for (let next = from; next < to; next += 16) {
    const a = load<u32>(next, 0);
    const b = load<u32>(next, 4);
    const c = load<u32>(next, 8);
    const d = load<u32>(next, 12);
    inline.always(count(counters, a));
    inline.always(count(counters, b));
    inline.always(count(counters, c));
    inline.always(count(counters, d));
  }
  for (let batch: usize = 0, end: usize = 0; batch <= batches; batch++) {
    const size = word(counters, batch);
    const padded = (size + 3) & ~3;
    store<u64>(out + (end << 1), u64(NOWHERE) * 0x0001_0001_0001_0001);
    store<u32>(counters + (batch << 2), end + padded - size);
    end += padded;
  }
  for (let next = from; next < to; next += 16) {
    const a = load<u32>(next, 0);
    const b = load<u32>(next, 4);
    const c = load<u32>(next, 8);
    const d = load<u32>(next, 12);
    const placeA = inline.always(count(counters, a));
    const placeB = inline.always(count(counters, b));
    const placeC = inline.always(count(counters, c));
    const placeD = inline.always(count(counters, d));
    store<u16>(out + (placeA << 1), a % NOWHERE);
    store<u16>(out + (placeB << 1), b % NOWHERE);
    store<u16>(out + (placeC << 1), c % NOWHERE);
    store<u16>(out + (placeD << 1), d % NOWHERE);
  }
}
