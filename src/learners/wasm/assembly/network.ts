/* One hidden layer of rectified units over binary features. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header, word } from '../../../engines/assembly/memory';
import { addRows, rectified, storeEight, sumLanes } from './rows';

/** Lists the address of each feature's hidden weights, and returns the sum of the direct ones. */
function locate(length: usize, addresses: usize, stride: usize): f32 {
  const row = header(at.ROW);
  const hidden = header(at.HIDDEN);
  const direct = header(at.DIRECT);
  const embedded = header(at.EMBEDDED);
  let score: f32 = 0;
  for (let i: usize = 0; i < length; i++) {
    const feature = word(row, i);
    score += load<f32>(direct + (feature << 2));
    store<u32>(addresses + (i << 2), hidden + min(feature, embedded) * stride);
  }
  return score;
}

/** The address of the n-th of `SUMS`. */
function sumAt(n: usize): usize {
  return header(at.SUMS) + n * ((header(at.UNITS) << 1) + 16);
}

/** Adds up a part of the row, from weights in bytes. More than 258 features may saturate. */
export function keepSum(start: usize, end: usize, n: usize): void {
  const units = header(at.UNITS);
  const row = header(at.ROW);
  const directs = header(at.DIRECT);
  const embedded = header(at.EMBEDDED);
  const dimension = header(at.DIMENSION);
  const out = sumAt(n);
  const zero = i16x8.splat(0);
  for (let column: usize = 0; column < units; column += 64) {
    const hidden = header(at.HIDDEN) + column;
    let direct: f32 = 0;
    let s0 = zero;
    let s1 = zero;
    let s2 = zero;
    let s3 = zero;
    let s4 = zero;
    let s5 = zero;
    let s6 = zero;
    let s7 = zero;
    for (let i = start; i < end; i++) {
      const feature = word(row, i);
      if (feature < dimension) {
        const weights = hidden + min(feature, embedded) * units;
        direct += load<f32>(directs + (feature << 2));
        s0 = i16x8.add_sat_s(s0, v128.load8x8_s(weights, 0));
        s1 = i16x8.add_sat_s(s1, v128.load8x8_s(weights, 8));
        s2 = i16x8.add_sat_s(s2, v128.load8x8_s(weights, 16));
        s3 = i16x8.add_sat_s(s3, v128.load8x8_s(weights, 24));
        s4 = i16x8.add_sat_s(s4, v128.load8x8_s(weights, 32));
        s5 = i16x8.add_sat_s(s5, v128.load8x8_s(weights, 40));
        s6 = i16x8.add_sat_s(s6, v128.load8x8_s(weights, 48));
        s7 = i16x8.add_sat_s(s7, v128.load8x8_s(weights, 56));
      } else {
        const sum = inline.always(sumAt(feature - dimension));
        const weights = sum + (column << 1);
        direct += load<f32>(sum + (units << 1));
        s0 = i16x8.add_sat_s(s0, v128.load(weights, 0));
        s1 = i16x8.add_sat_s(s1, v128.load(weights, 16));
        s2 = i16x8.add_sat_s(s2, v128.load(weights, 32));
        s3 = i16x8.add_sat_s(s3, v128.load(weights, 48));
        s4 = i16x8.add_sat_s(s4, v128.load(weights, 64));
        s5 = i16x8.add_sat_s(s5, v128.load(weights, 80));
        s6 = i16x8.add_sat_s(s6, v128.load(weights, 96));
        s7 = i16x8.add_sat_s(s7, v128.load(weights, 112));
      }
    }
    inline.always(storeEight(out + (column << 1), s0, s1, s2, s3, s4, s5, s6, s7));
    store<f32>(out + (units << 1), direct);
  }
}

/** The score of the row, from weights in bytes. */
export function infer(length: usize, scale: f32): f32 {
  keepSum(0, length, at.MOST_SUMS);
  const units = header(at.UNITS);
  const sums = sumAt(at.MOST_SUMS);
  const direct = load<f32>(sums + (units << 1));
  const zero = i16x8.splat(0);
  let total = zero;
  for (let offset: usize = 0; offset < units; offset += 16) {
    const difference = i16x8.sub(
      i16x8.max_s(v128.load(sums + offset), zero),
      i16x8.max_s(v128.load(sums + units + offset), zero),
    );
    total = i32x4.add(total, i32x4.extadd_pairwise_i16x8_s(difference));
  }
  return direct + scale * f32(at.OUTPUT) * sumLanes(f32x4.convert_i32x4_s(total));
}

/** The row's score while the network learns. It leaves the units' sums in `SCRATCH`. */
export function forward(length: usize): f32 {
  const stride = header(at.UNITS) << 2;
  const sums = header(at.SCRATCH);
  const direct = inline.always(locate(length, sums + stride, stride));
  addRows(sums + stride, length, sums);
  return direct + f32(at.OUTPUT) * rectified(sums);
}

/** After `forward`: a step of Adagrad (Duchi et al. 2011) against `error`, with one rate for each feature. */
export function backward(length: usize, error: f32, rate: f32, directRate: f32): void {
  const stride = header(at.UNITS) << 2;
  const gradient = header(at.SCRATCH);
  for (let unit: usize = 0; unit < stride; unit += 16) {
    const active = f32x4.gt(v128.load(gradient + unit), f32x4.splat(0));
    const output = f32x4.splat(f32(unit < stride >> 1 ? at.OUTPUT : -at.OUTPUT));
    v128.store(gradient + unit, v128.and(active, output));
  }
  for (let i: usize = 0; i < length; i++) {
    const feature = word(header(at.ROW), i);
    const wear = load<f32>(header(at.WEAR) + (feature << 2)) + error * error;
    store<f32>(header(at.WEAR) + (feature << 2), wear);
    const size = -error / sqrt(wear + 1);
    const direct = header(at.DIRECT) + (feature << 2);
    store<f32>(direct, load<f32>(direct) + directRate * size);
    if (feature >= header(at.EMBEDDED)) continue;
    const step = f32x4.splat(rate * size);
    const weights = header(at.HIDDEN) + feature * stride;
    for (let unit: usize = 0; unit < stride; unit += 32) {
      const out = weights + unit;
      v128.store(out, f32x4.add(v128.load(out), f32x4.mul(step, v128.load(gradient + unit))));
      v128.store(out, f32x4.add(v128.load(out, 16), f32x4.mul(step, v128.load(gradient + unit, 16))), 16);
    }
  }
}
