/* The arithmetic of a network that learns from rows in parts. The memory layout is in ../layout.ts. */
import * as at from '../layout';
import { header, word } from '../../../engines/assembly/memory';
import { addRows, rectified, sumLanes } from './rows';

/** A slope whose squared length is under this is not worth a step. */
const LEAST_WEAR: f32 = 2.5e-5;

function rowAt(row: usize): usize {
  return header(at.HIDDEN) + row * (header(at.UNITS) << 2);
}

/**
 * Copies `ROW` from `start` up to `end` to `KEPT` from `to`, and gives where the copy ends. A feature before `common`
 * is dropped with a chance of `first` in 1024, and a later one with `second`. A sum always stays.
 */
export function keep(
  start: usize,
  end: usize,
  to: usize,
  seed: u32,
  common: u32,
  first: u32,
  second: u32,
): usize {
  const kept = header(at.KEPT);
  for (let i = start; i < end && to < <usize>at.MOST_KEPT; i++) {
    const feature = <u32>word(header(at.ROW), i);
    seed = (seed ^ (seed >>> 15)) * 0x2c1b3c6d + 0x9e3779b9;
    const chance = feature < common ? first : second;
    store<u32>(kept + (to << 2), feature);
    to += <usize>((seed >>> 22 >= chance) | (feature >= <u32>header(at.DIMENSION)));
  }
  return to;
}

/** Sets a row of `HIDDEN` to the sum of those that `KEPT` names from `start` up to `end`, and gives its score. */
export function sumKept(start: usize, end: usize, row: usize): f32 {
  const addresses = header(at.SCRATCH);
  for (let i = start; i < end; i++)
    store<u32>(addresses + ((i - start) << 2), rowAt(word(header(at.KEPT), i)));
  addRows(addresses, end - start, rowAt(row));
  return rectified(rowAt(row));
}

/** Turns a row of sums into the loss's slope in each, given its slope in the score. */
export function differentiate(row: usize, error: f32): void {
  const half = header(at.UNITS) << 1;
  const zero = f32x4.splat(0);
  for (let unit = rowAt(row), end = unit + half; unit < end; unit += 16) {
    v128.store(unit, v128.and(f32x4.gt(v128.load(unit), zero), f32x4.splat(error)));
    v128.store(unit + half, v128.and(f32x4.gt(v128.load(unit + half), zero), f32x4.splat(-error)));
  }
}

/**
 * A step of Adagrad against the slopes in `row`, for the kept features from `start` up to `end`. A sum collects
 * the slopes, for one step of its own features later. The row is left as zeros.
 */
export function descend(start: usize, end: usize, row: usize, rate: f32): void {
  const stride = header(at.UNITS) << 2;
  const slopes = rowAt(row);
  let squares = f32x4.splat(0);
  for (let unit = slopes; unit < slopes + stride; unit += 16)
    squares = f32x4.add(squares, f32x4.mul(v128.load(unit), v128.load(unit)));
  const fresh = sumLanes(squares) * 2;
  for (let i = start; i < end && fresh >= LEAST_WEAR; i++) {
    let feature = word(header(at.KEPT), i);
    let size: f32 = 1;
    if (feature < header(at.DIMENSION)) {
      const wear = load<f32>(header(at.WEAR) + (feature << 2)) + fresh;
      store<f32>(header(at.WEAR) + (feature << 2), wear);
      size = -rate / sqrt(wear + 1);
    } else feature += at.MOST_SUMS;
    const step = f32x4.splat(size);
    for (let out = rowAt(feature), unit = slopes; unit < slopes + stride; unit += 64, out += 64) {
      v128.store(out, f32x4.add(v128.load(out), f32x4.mul(step, v128.load(unit))));
      v128.store(out, f32x4.add(v128.load(out, 16), f32x4.mul(step, v128.load(unit, 16))), 16);
      v128.store(out, f32x4.add(v128.load(out, 32), f32x4.mul(step, v128.load(unit, 32))), 32);
      v128.store(out, f32x4.add(v128.load(out, 48), f32x4.mul(step, v128.load(unit, 48))), 48);
    }
  }
  for (let unit = slopes; unit < slopes + stride; unit += 16) v128.store(unit, f32x4.splat(0));
}
