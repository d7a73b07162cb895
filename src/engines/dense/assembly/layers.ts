/* What a network does between its products. Widths and counts are multiples of four floats. */

function total(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}

function timesPlus(a: v128, b: v128, c: f32): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.splat(c));
}

export function dot(a: usize, b: usize, width: usize): f32 {
  let sum = f32x4.splat(0);
  for (let at: usize = 0; at < 4 * width; at += 16)
    sum = f32x4.add(sum, f32x4.mul(v128.load(a + at), v128.load(b + at)));
  return total(sum);
}

export function addScaled(to: usize, from: usize, scale: f32, width: usize): void {
  const factor = f32x4.splat(scale);
  for (let at: usize = 0; at < 4 * width; at += 16)
    v128.store(to + at, f32x4.add(v128.load(to + at), f32x4.mul(factor, v128.load(from + at))));
}

/** x·Φ(x), with erf to 3e-7 by formula 7.1.28 of Abramowitz and Stegun. */
export function gelu(values: usize, count: usize): void {
  for (let at = values; at < values + 4 * count; at += 16) {
    const x = v128.load(at);
    const size = f32x4.abs(x);
    const z = f32x4.mul(size, f32x4.splat(Mathf.SQRT1_2));
    let power = timesPlus(f32x4.splat(0.0000430638), z, 0.0002765672);
    power = timesPlus(timesPlus(power, z, 0.0001520143), z, 0.0092705272);
    power = timesPlus(timesPlus(timesPlus(power, z, 0.0422820123), z, 0.0705230784), z, 1);
    for (let square = 0; square < 4; square++) power = f32x4.mul(power, power);
    const tail = f32x4.div(f32x4.mul(size, f32x4.splat(0.5)), power);
    v128.store(at, f32x4.sub(f32x4.pmax(x, f32x4.splat(0)), tail));
  }
}

/** Layer normalisation of one row. `affine` has the gains, then the biases. */
export function normalise(row: usize, width: usize, affine: usize, epsilon: f32): void {
  let sum = f32x4.splat(0);
  for (let at = row; at < row + 4 * width; at += 16) sum = f32x4.add(sum, v128.load(at));
  const mean = f32x4.splat(total(sum) / <f32>width);
  for (let at = row; at < row + 4 * width; at += 16) v128.store(at, f32x4.sub(v128.load(at), mean));
  const scale = f32x4.splat(1 / sqrt<f32>(dot(row, row, width) / <f32>width + epsilon));
  for (let at: usize = 0; at < 4 * width; at += 16) {
    const scaled = f32x4.mul(f32x4.mul(v128.load(row + at), scale), v128.load(affine + at));
    v128.store(row + at, f32x4.add(scaled, v128.load(affine + 4 * width + at)));
  }
}

/** Where `index` lies among rows `step` bytes apart. Past the end, the last row stands in. */
function rowAt(first: usize, step: usize, index: usize, length: usize): usize {
  return first + step * min<usize>(index, length - 1);
}

/** Sets `scores` to the products of `query` with each key. Four at a time do not wait for one another. */
function scoreKeys(query: usize, keys: usize, step: usize, length: usize, size: usize, scores: usize): void {
  for (let key: usize = 0; key < length; key += 4) {
    // prettier-ignore
    const a = keys + step * key, b = rowAt(keys, step, key + 1, length), c = rowAt(keys, step, key + 2, length), d = rowAt(keys, step, key + 3, length);
    const zero = f32x4.splat(0);
    // prettier-ignore
    let w = zero, x = zero, y = zero, z = zero;
    for (let at: usize = 0; at < 4 * size; at += 16) {
      const part = v128.load(query + at);
      w = f32x4.add(w, f32x4.mul(part, v128.load(a + at)));
      x = f32x4.add(x, f32x4.mul(part, v128.load(b + at)));
      y = f32x4.add(y, f32x4.mul(part, v128.load(c + at)));
      z = f32x4.add(z, f32x4.mul(part, v128.load(d + at)));
    }
    v128.store(scores + 4 * key, addPairs(addPairs(w, x), addPairs(y, z)));
  }
}

function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** Sets `to` to the sum of the values by their `shares`, which are padded with zeros to a multiple of four. */
function mixValues(to: usize, values: usize, step: usize, length: usize, size: usize, shares: usize): void {
  for (let at = to; at < to + 4 * size; at += 16) v128.store(at, f32x4.splat(0));
  for (let row: usize = 0; row < length; row += 4) {
    // prettier-ignore
    const a = values + step * row, b = rowAt(values, step, row + 1, length), c = rowAt(values, step, row + 2, length), d = rowAt(values, step, row + 3, length);
    const share = shares + 4 * row;
    // prettier-ignore
    const w = v128.load32_splat(share), x = v128.load32_splat(share, 4), y = v128.load32_splat(share, 8), z = v128.load32_splat(share, 12);
    for (let at: usize = 0; at < 4 * size; at += 16) {
      const first = f32x4.add(f32x4.mul(w, v128.load(a + at)), f32x4.mul(x, v128.load(b + at)));
      const second = f32x4.add(f32x4.mul(y, v128.load(c + at)), f32x4.mul(z, v128.load(d + at)));
      v128.store(to + at, f32x4.add(v128.load(to + at), f32x4.add(first, second)));
    }
  }
}

/** Self-attention within one sequence, each of whose rows holds its queries, keys and values. */
export function attend(
  rows: usize,
  length: usize,
  width: usize,
  heads: usize,
  out: usize,
  scores: usize,
): void {
  const size = width / heads;
  const scale: f32 = 1 / sqrt<f32>(<f32>size);
  const end = scores + 4 * length;
  for (let head: usize = 0; head < 4 * width; head += 4 * size) {
    for (let row: usize = 0; row < length; row++) {
      scoreKeys(rows + 12 * width * row + head, rows + 4 * width + head, 12 * width, length, size, scores);
      let most = f32.NEGATIVE_INFINITY;
      for (let at = scores; at < end; at += 4) most = load<f32>(at) > most ? load<f32>(at) : most;
      let sum: f32 = 0;
      for (let at = scores; at < end; at += 4) {
        store<f32>(at, Mathf.exp(scale * (load<f32>(at) - most)));
        sum += load<f32>(at);
      }
      for (let at = scores; at < scores + 4 * ((length + 3) & ~3); at += 4)
        store<f32>(at, at < end ? load<f32>(at) / sum : 0);
      mixValues(out + 4 * width * row + head, rows + 8 * width + head, 12 * width, length, size, scores);
    }
  }
}

/** One step of AdamW (Loshchilov and Hutter 2019). `moments` has two floats for each weight. */
export function adam(
  weights: usize,
  slopes: usize,
  moments: usize,
  count: usize,
  rate: f32,
  kept: f32,
): void {
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const slope = v128.load(slopes + at);
    const mean = blend(v128.load(moments + 2 * at), slope, 0.1);
    // The floor keeps a unit that never fires clear of subnormal numbers, which are slow.
    const square = blend(v128.load(moments + 2 * at, 16), timesPlus(slope, slope, 1e-16), 0.02);
    v128.store(moments + 2 * at, v128.and(mean, f32x4.gt(f32x4.abs(mean), f32x4.splat(1e-20))));
    v128.store(moments + 2 * at, square, 16);
    const change = f32x4.div(f32x4.mul(mean, f32x4.splat(rate)), f32x4.sqrt(square));
    v128.store(weights + at, f32x4.sub(f32x4.mul(v128.load(weights + at), f32x4.splat(kept)), change));
  }
}

function blend(old: v128, fresh: v128, share: f32): v128 {
  return f32x4.add(old, f32x4.mul(f32x4.sub(fresh, old), f32x4.splat(share)));
}
