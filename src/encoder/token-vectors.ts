/* A text's vectors as they are kept: a byte for each value, and where each token ends. */

export interface TokenVectors {
  /** In UTF-16 code units. */
  readonly ends: Int32Array;
  /** A row for each token. */
  readonly values: Int8Array;
}

/** A few of an encoder's dimensions are fifty times the size of the rest, so bytes hold square roots. */
const STEPS = 22;

export function compress(values: Float32Array): Int8Array {
  const bytes = new Int8Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const size = Math.min(127, Math.round(STEPS * Math.sqrt(Math.abs(values[at]))));
    bytes[at] = values[at] < 0 ? -size : size;
  }
  return bytes;
}

const EXPANDED = Float32Array.from(
  { length: 256 },
  (_, at) => ((at - 128) * Math.abs(at - 128)) / STEPS ** 2,
);

/** Sets `out` to the mean vector of the tokens that overlap the text from `start` up to `end`, or to zeros. */
export function meanVector(
  { ends, values }: TokenVectors,
  start: number,
  end: number,
  out: Float32Array,
): void {
  let first = 0;
  while (first < ends.length - 1 && ends[first] <= start) first++;
  let last = first;
  while (last < ends.length - 1 && ends[last] < end) last++;
  const { length } = out;
  const share = 1 / (last + 1 - first);
  out.fill(0);
  for (let token = first; token <= last && token < ends.length; token++) {
    for (let at = 0, from = token * length; at < length; at++)
      out[at] += share * EXPANDED[values[from + at] + 128];
  }
}
