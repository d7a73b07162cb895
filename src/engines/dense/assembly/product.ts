/* A matrix product, shared among threads a panel of columns at a time. */
import * as at from '../layout';

declare function nativePanel(first: u32): void;
/** `Atomics.wait`: ../../simd/assembly/kernel.ts says why. */
declare function wait(word: i32, value: i32): void;

function header(word: i32): usize {
  return load<u32>(4 * word);
}

function addPanel(first: usize, width: usize, packed: usize): void {
  const rows = header(at.ROWS);
  const step: usize = 4 * header(at.LEFT_COLUMN_STEP);
  const rowStep: usize = 4 * header(at.LEFT_ROW_STEP);
  for (let start: usize = 0; start < header(at.DEPTH); start += at.SLICE) {
    const depth = min<usize>(at.SLICE, header(at.DEPTH) - start);
    for (let strip: usize = 0; strip < width; strip += 16) {
      const lanes = min<usize>(16, width - strip);
      for (let k: usize = 0; k < depth; k++) {
        const from = header(at.RIGHT) + 4 * (start + k) * header(at.RIGHT_ROW_STEP);
        for (let lane: usize = 0; lane < lanes; lane++) {
          const column = first + strip + lane;
          store<f32>(packed + 64 * k + 4 * lane, load<f32>(from + 4 * column * header(at.RIGHT_COLUMN_STEP)));
        }
      }
      for (let row: usize = 0; row < rows; row += 2) {
        const upper = header(at.LEFT) + row * rowStep + start * step;
        const lower = row + 1 < rows ? upper + rowStep : upper;
        const sums = packed + 64 * at.SLICE;
        multiplyTile(upper, lower, step, packed, packed + 64 * depth, sums);
        for (let line: usize = 0; line < min<usize>(2, rows - row); line++) {
          const to = header(at.OUT) + 4 * ((row + line) * header(at.COLUMNS) + first + strip);
          for (let lane: usize = 0; lane < 4 * lanes; lane += 4)
            store<f32>(to + lane, load<f32>(to + lane) + load<f32>(sums + 64 * line + lane));
        }
      }
    }
  }
}

/** Two rows by sixteen columns. */
function multiplyTile(upper: usize, lower: usize, step: usize, from: usize, end: usize, sums: usize): void {
  const zero = f32x4.splat(0);
  // prettier-ignore
  let u0 = zero, u1 = zero, u2 = zero, u3 = zero, l0 = zero, l1 = zero, l2 = zero, l3 = zero;
  for (; from < end; from += 64, upper += step, lower += step) {
    const u = v128.load32_splat(upper);
    const l = v128.load32_splat(lower);
    u0 = f32x4.add(u0, f32x4.mul(u, v128.load(from)));
    l0 = f32x4.add(l0, f32x4.mul(l, v128.load(from)));
    u1 = f32x4.add(u1, f32x4.mul(u, v128.load(from, 16)));
    l1 = f32x4.add(l1, f32x4.mul(l, v128.load(from, 16)));
    u2 = f32x4.add(u2, f32x4.mul(u, v128.load(from, 32)));
    l2 = f32x4.add(l2, f32x4.mul(l, v128.load(from, 32)));
    u3 = f32x4.add(u3, f32x4.mul(u, v128.load(from, 48)));
    l3 = f32x4.add(l3, f32x4.mul(l, v128.load(from, 48)));
  }
  v128.store(sums, u0);
  v128.store(sums, u1, 16);
  v128.store(sums, u2, 32);
  v128.store(sums, u3, 48);
  v128.store(sums, l0, 64);
  v128.store(sums, l1, 80);
  v128.store(sums, l2, 96);
  v128.store(sums, l3, 112);
}

/** The header is read only once a panel is taken, so a late thread cannot work on an old product. */
function takePanels(scratch: usize): void {
  for (let left = atomic.load<i32>(4 * at.WAITING); left > 0; left = atomic.load<i32>(4 * at.WAITING)) {
    if (atomic.cmpxchg<i32>(4 * at.WAITING, left, left - 1) != left) continue;
    const first = <usize>(left - 1) * at.PANEL;
    const width = min<usize>(at.PANEL, header(at.COLUMNS) - first);
    for (let row: usize = 0; row < header(at.ROWS); row++) {
      const to = header(at.OUT) + 4 * (row * header(at.COLUMNS) + first);
      for (let lane: usize = 0; lane < 4 * width; lane += 4)
        store<f32>(to + lane, header(at.BIAS) ? load<f32>(header(at.BIAS) + 4 * first + lane) : 0);
    }
    if (header(at.NATIVE)) nativePanel(<u32>first);
    else addPanel(first, width, scratch);
    atomic.add<i32>(4 * at.FINISHED, 1);
    atomic.notify(4 * at.FINISHED, 1);
  }
}

export function multiply(scratch: usize): void {
  const panels = <i32>((header(at.COLUMNS) + at.PANEL - 1) / at.PANEL);
  atomic.store<i32>(4 * at.FINISHED, 0);
  atomic.store<i32>(4 * at.WAITING, panels);
  atomic.notify(4 * at.WAITING, -1);
  takePanels(scratch);
  for (let done = atomic.load<i32>(4 * at.FINISHED); done < panels; done = atomic.load<i32>(4 * at.FINISHED))
    wait(at.FINISHED, done);
}

/** A helper thread's whole life. */
export function serve(scratch: usize): void {
  while (atomic.load<i32>(4 * at.WAITING) >= 0) {
    takePanels(scratch);
    wait(at.WAITING, 0);
  }
}
