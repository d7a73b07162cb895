/*
 * How the solver's steps lie on a device.
 *
 * The examples of a block are lanes. Several lanes are digits of one 32-bit word, so one addition
 * serves them all: lane `digit * columns + column` is that digit of that column.
 *
 *   indicators  a row for each frequent feature, then one for each rare feature that the block has:
 *          1 in the lanes that have the feature
 *   table  a row for each part, the sum of its features' indicators; then the indicators themselves
 *   rowOf  the table's row for each term. A term is a part, or the number of parts plus a rare
 *          feature. A feature that the block lacks gets row 0, the empty part.
 *
 * The sum of the rows of an example's terms is its dot product with every lane.
 * The device holds coefficients, α·y, in place of α, so that labels drop out of the Gram matrix.
 */
import type { Tensor, Tensor1D, Tensor2D } from '@tensorflow/tfjs-core';
import { exampleCount, type Factored } from '../../sparse/factored.js';
import { RowBuilder, rowCount, type Rows } from '../../sparse/rows.js';

export interface Packing {
  readonly dtype: 'float32' | 'int32';
  /** Lanes in a word. */
  readonly digits: number;
  readonly bits: number;
}

export interface Layout extends Packing {
  readonly lanes: number;
  /** `lanes / digits` */
  readonly columns: number;
  readonly degree: number;
  readonly parts: Rows;
  /** Each example's terms. The last row is an empty example, which pads lists. */
  readonly terms: Rows;
}

/** A block on the device. */
export interface Query {
  readonly table: Tensor2D;
  readonly rowOf: Tensor1D;
}

/** Some examples on the device, few enough to be scored at once. */
export type Tile = Readonly<Record<string, Tensor>>;

/** The solver's steps for one problem. The caller tidies up the tensors that they make. */
export interface Steps {
  /** The tensors that must live as long as this does. */
  readonly resident: Tensor[];
  /** How many examples from the start of the list fit a tile. */
  fit(examples: Int32Array): number;
  tile(examples: Int32Array): Tile;
  table(indicators: Tensor2D): Tensor2D;
  /** The tile's share of each lane's score. */
  score(tile: Tile, query: Query, coefficients: Tensor1D): Tensor1D;
  /** `block` has an example for each lane. */
  gram(block: Int32Array, query: Query): Tensor2D;
  /**
   * Improves the lanes' coefficients. `limits` has four rows: labels, lowest and highest coefficients,
   * and the Gram matrix's diagonal. Returns two rows: the new coefficients, and the labels less the new scores.
   */
  descend(gram: Tensor2D, scores: Tensor1D, coefficients: Tensor1D, limits: Tensor2D): Tensor2D;
}

/** One way to carry out the steps. */
export interface Method {
  /** A packing in which no dot product overflows, given the most features in an example. */
  pack(longest: number): Packing;
  /** The number of lanes that holds so many examples. */
  lanesFor(examples: number): number;
  open(layout: Layout, tiler: Tiler): Steps;
}

/** Cuts lists into tiles whose working tensors take at most `limit` bytes. */
export class Tiler {
  /** Of the tiles that could be split, since the limit last changed. */
  private largest = 0;

  constructor(private limit: number) {}

  /** How many of `count` items make the next tile: at least one. */
  fit(count: number, bytesOf: (item: number) => number): number {
    let taken = 1;
    let bytes = bytesOf(0);
    while (taken < count && bytes + bytesOf(taken) <= this.limit) bytes += bytesOf(taken++);
    if (taken > 1) this.largest = Math.max(this.largest, bytes);
    return taken;
  }

  /** From now on, tiles are half as large as the largest so far. False if none can be smaller. */
  halve(): boolean {
    this.limit = this.largest / 2;
    this.largest = 0;
    return this.limit > 0;
  }
}

export function listTerms(examples: Factored): Rows {
  const { width, partIds, rare } = examples;
  const partCount = rowCount(examples.parts);
  const terms = new RowBuilder();
  terms.features.reserve(partIds.length + rare.features.length + 1);
  for (let example = 0; example < exampleCount(examples); example++) {
    for (let at = example * width; at < (example + 1) * width; at++) {
      if (partIds[at] !== 0) terms.features.push(partIds[at]);
    }
    for (let at = rare.starts[example]; at < rare.starts[example + 1]; at++) {
      terms.features.push(partCount + rare.features[at]);
    }
    terms.endRow();
  }
  terms.endRow();
  return terms.view();
}

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}
