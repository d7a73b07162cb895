/*
 * The solver's steps as tfjs tensors; terms.ts has the method.
 * Several lanes are digits of one 32-bit word, so one addition serves them all: lane
 * `digit * columns + column` is that digit of that column.
 */
import type { Tensor, Tensor1D, Tensor2D } from '@tensorflow/tfjs-core';
import type { Rows } from '../../../sparse/rows.js';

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
   * Improves the lanes' coefficients. `limits` has three rows: targets, lowest and highest coefficients.
   * Returns two rows: the new coefficients, and the targets less the new scores.
   */
  descend(gram: Tensor2D, scores: Tensor1D, coefficients: Tensor1D, limits: Tensor2D): Tensor2D;
}

/** One way to carry out the steps. */
export interface Method {
  /** A packing in which no dot product overflows, given the most features in an example. */
  pack(longest: number): Packing;
  /** The number of lanes that holds so many examples. */
  lanesFor(examples: number): number;
  /** How many tensors of the Gram matrix's size to allow for. */
  readonly matrices: number;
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
