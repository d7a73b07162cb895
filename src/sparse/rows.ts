/* Sparse binary vectors in compressed rows. */
import { IntList } from '../base/int-list.js';

/** Sparse binary vectors. Row i is `features[starts[i]]` up to `features[starts[i + 1]]`: any order, no repeats. */
export interface Rows {
  readonly starts: Int32Array;
  readonly features: Int32Array;
}

/** A row's sign, + or −, is multiplied by how sure it is: up to this. */
export const CERTAIN = 1024;

/** The score of the row `features[start]` up to `features[end]`, or NaN to leave it to a batch. */
export type RowScore = (features: Int32Array, start: number, end: number) => number;

/** Adds up features that many rows share. It scores one row at a time, which must be written in `row`. */
export interface Summer {
  readonly row: Int32Array;
  /** How many sums it can keep. The feature `firstSum + n` stands for the n-th. */
  readonly sums: number;
  readonly firstSum: number;
  /** Keeps the features from `row[start]` up to `row[end]` as the n-th sum. */
  sum(start: number, end: number, n: number): void;
}

export function rowCount(rows: Rows): number {
  return rows.starts.length - 1;
}

export function rowAt({ starts, features }: Rows, index: number): Int32Array {
  return features.subarray(starts[index], starts[index + 1]);
}

export function toRows(vectors: Iterable<Iterable<number>>): Rows {
  const builder = new RowBuilder();
  for (const vector of vectors) {
    for (const feature of vector) builder.features.push(feature);
    builder.endRow();
  }
  return builder.view();
}

/** How many rows hold each feature. */
export function countFeatures({ features }: Rows, dimension: number): Int32Array {
  const counts = new Int32Array(dimension);
  for (let at = 0; at < features.length; at++) counts[features[at]]++;
  return counts;
}

/** Gives each feature its new id, dropping those whose new id is -1. Overwrites `rows`. */
export function renumber({ starts, features }: Rows, newIds: Int32Array): Rows {
  let length = 0;
  for (let row = 1, at = 0; row < starts.length; row++) {
    for (const end = starts[row]; at < end; at++) {
      const id = newIds[features[at]];
      if (id >= 0) features[length++] = id;
    }
    starts[row] = length;
  }
  return { starts, features: features.subarray(0, length) };
}

/** Drops the rows that are not wanted. Overwrites `rows`. */
export function keepRows({ starts, features }: Rows, wanted: (row: number) => boolean): Rows {
  let count = 0;
  for (let row = 0, start = 0; row + 1 < starts.length; row++) {
    const end = starts[row + 1];
    if (wanted(row)) {
      features.copyWithin(starts[count], start, end);
      starts[count + 1] = starts[count++] + end - start;
    }
    start = end;
  }
  return { starts: starts.subarray(0, count + 1), features: features.subarray(0, starts[count]) };
}

/** Builds rows one at a time: push to `features`, then end the row. */
export class RowBuilder {
  readonly features = new IntList();
  private readonly starts = new IntList();

  constructor() {
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  endRow(): void {
    this.starts.push(this.features.length);
  }

  /** Adds the features of a row of `source` to the current row. */
  extend({ starts, features }: Rows, index: number): void {
    const list = this.features;
    const start = starts[index];
    const end = starts[index + 1];
    list.reserve(end - start);
    const { items } = list;
    let { length } = list;
    for (let at = start; at < end; at++) items[length++] = features[at];
    list.length = length;
  }

  /** The same, and ends the row. */
  copy(source: Rows, index: number): void {
    this.extend(source, index);
    this.endRow();
  }

  clear(): void {
    this.features.length = 0;
    this.starts.length = 1;
  }

  view(): Rows {
    return { starts: this.starts.view(), features: this.features.view() };
  }
}
