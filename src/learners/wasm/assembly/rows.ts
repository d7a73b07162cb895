/* Sums over a network's rows of weights. */
import * as at from '../layout';
import { header, word } from '../../../engines/assembly/memory';

export function storeEight(
  out: usize,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
  s4: v128,
  s5: v128,
  s6: v128,
  s7: v128,
): void {
  v128.store(out, s0, 0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
  v128.store(out, s5, 80);
  v128.store(out, s6, 96);
  v128.store(out, s7, 112);
}

export function sumLanes(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    f32x4.extract_lane(lanes, 2) +
    f32x4.extract_lane(lanes, 3)
  );
}

/** Adds up the rows of floats that `addresses` lists. */
export function addRows(addresses: usize, length: usize, sums: usize): void {
  const stride = header(at.UNITS) << 2;
  const zero = f32x4.splat(0);
  for (let column: usize = 0; column < stride; column += 128) {
    let s0 = zero;
    let s1 = zero;
    let s2 = zero;
    let s3 = zero;
    let s4 = zero;
    let s5 = zero;
    let s6 = zero;
    let s7 = zero;
    for (let i: usize = 0; i < length; i++) {
      const weights = word(addresses, i) + column;
      s0 = f32x4.add(s0, v128.load(weights, 0));
      s1 = f32x4.add(s1, v128.load(weights, 16));
      s2 = f32x4.add(s2, v128.load(weights, 32));
      s3 = f32x4.add(s3, v128.load(weights, 48));
      s4 = f32x4.add(s4, v128.load(weights, 64));
      s5 = f32x4.add(s5, v128.load(weights, 80));
      s6 = f32x4.add(s6, v128.load(weights, 96));
      s7 = f32x4.add(s7, v128.load(weights, 112));
    }
    inline.always(storeEight(sums + column, s0, s1, s2, s3, s4, s5, s6, s7));
  }
}

/** The rectified sums of the first half of the units, less those of the second. */
export function rectified(sums: usize): f32 {
  const zero = f32x4.splat(0);
  let total = zero;
  for (let offset: usize = 0, half = header(at.UNITS) << 1; offset < half; offset += 16) {
    total = f32x4.add(total, f32x4.pmax(v128.load(sums + offset), zero));
    total = f32x4.sub(total, f32x4.pmax(v128.load(sums + half + offset), zero));
  }
  return sumLanes(total);
}
