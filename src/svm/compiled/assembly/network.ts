/* One hidden layer of rectified units over binary features. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header, word } from './memory';

const STRIDE: usize = at.UNITS << 2;
const BIASES: usize = usize(at.EMBEDDED + 1) * STRIDE;
const OUTPUTS: usize = BIASES + STRIDE;

/** The row's score. It leaves the hidden units' sums in `SCRATCH`. */
export function forward(length: usize): f32 {
  const row = header(at.ROW);
  const hidden = header(at.HIDDEN);
  const sums = header(at.SCRATCH);
  const direct = header(at.DIRECT);
  const addresses = sums + STRIDE;
  let score: f32 = 0;
  for (let i: usize = 0; i < length; i++) {
    const feature = word(row, i);
    score += load<f32>(direct + (feature << 2));
    store<u32>(addresses + (i << 2), hidden + min<usize>(feature, at.EMBEDDED) * STRIDE);
  }
  for (let column: usize = 0; column < STRIDE; column += 128) {
    const bias = hidden + BIASES + column;
    let s0 = v128.load(bias, 0);
    let s1 = v128.load(bias, 16);
    let s2 = v128.load(bias, 32);
    let s3 = v128.load(bias, 48);
    let s4 = v128.load(bias, 64);
    let s5 = v128.load(bias, 80);
    let s6 = v128.load(bias, 96);
    let s7 = v128.load(bias, 112);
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
    v128.store(sums + column, s0, 0);
    v128.store(sums + column, s1, 16);
    v128.store(sums + column, s2, 32);
    v128.store(sums + column, s3, 48);
    v128.store(sums + column, s4, 64);
    v128.store(sums + column, s5, 80);
    v128.store(sums + column, s6, 96);
    v128.store(sums + column, s7, 112);
  }
  let total = f32x4.splat(0);
  for (let unit: usize = 0; unit < STRIDE; unit += 16) {
    const active = f32x4.pmax(v128.load(sums + unit), f32x4.splat(0));
    total = f32x4.add(total, f32x4.mul(active, v128.load(hidden + OUTPUTS + unit)));
  }
  score += f32x4.extract_lane(total, 0) + f32x4.extract_lane(total, 1);
  return score + f32x4.extract_lane(total, 2) + f32x4.extract_lane(total, 3);
}

/** After `forward`: a step of Adagrad (Duchi et al. 2011) against `error`, with one rate for each feature. */
export function backward(length: usize, error: f32, rate: f32, directRate: f32): void {
  const hidden = header(at.HIDDEN);
  const gradient = header(at.SCRATCH);
  for (let unit: usize = 0; unit < STRIDE; unit += 16) {
    const active = f32x4.gt(v128.load(gradient + unit), f32x4.splat(0));
    v128.store(gradient + unit, v128.and(active, v128.load(hidden + OUTPUTS + unit)));
  }
  for (let i: usize = 0; i < length; i++) {
    const feature = word(header(at.ROW), i);
    const wear = load<f32>(header(at.WEAR) + (feature << 2)) + error * error;
    store<f32>(header(at.WEAR) + (feature << 2), wear);
    const size = -error / sqrt(wear + 1);
    const direct = header(at.DIRECT) + (feature << 2);
    store<f32>(direct, load<f32>(direct) + directRate * size);
    if (feature >= usize(at.EMBEDDED)) continue;
    const step = f32x4.splat(rate * size);
    const weights = hidden + feature * STRIDE;
    for (let unit: usize = 0; unit < STRIDE; unit += 16) {
      v128.store(
        weights + unit,
        f32x4.add(v128.load(weights + unit), f32x4.mul(step, v128.load(gradient + unit))),
      );
    }
  }
}
