/*
 * The steps as stock tfjs operations, for the backends that run on the processor.
 *
 * A float32 holds whole numbers of 24 bits exactly: usually three lanes. tfjs has no sparse-dense
 * product, so rows are fetched with `gatherND` and summed with `scatterND`.
 */
import * as tf from '@tensorflow/tfjs-core';
import { rowCount, type Rows } from '../../../sparse/rows.js';
import { descend } from '../descent.js';
import { listEntries, range } from '../terms.js';
import { GROUP, tfjsAlgebra } from './algebra.js';
import { indices } from './indicators.js';
import type { Layout, Method, Query, Steps, Tile, Tiler } from './steps.js';

const EXACT_BITS = 24;
/** A tile's kernel values are unpacked and raised through this many tensors of their size. */
const COPIES = 6;

export const operations: Method = {
  pack(longest) {
    const bits = Math.max(EXACT_BITS / 4, Math.ceil(Math.log2(longest + 2)));
    return { dtype: 'float32', bits, digits: Math.max(1, Math.floor(EXACT_BITS / bits)) };
  },
  // Any number of digits divides a group.
  lanesFor: (examples) => GROUP * Math.ceil(examples / GROUP),
  matrices: 10,
  open: (layout, tiler) => new OperationSteps(layout, tiler),
};

class OperationSteps implements Steps {
  readonly resident: tf.Tensor[];
  private readonly partTiles: Tile[];

  constructor(
    private readonly layout: Layout,
    private readonly tiler: Tiler,
  ) {
    const { parts } = layout;
    this.partTiles = this.cut(parts, range(rowCount(parts)), 0).map((members) => sparse(parts, members));
    this.resident = this.partTiles.flatMap((tile) => Object.values(tile));
  }

  fit(examples: Int32Array): number {
    return this.fitRows(this.layout.terms, examples, COPIES);
  }

  tile(examples: Int32Array): Tile {
    return sparse(this.layout.terms, examples);
  }

  table(indicators: tf.Tensor2D): tf.Tensor2D {
    const parts = this.partTiles.map((tile) => tf.tidy(() => sumRows(tile, indicators)));
    return tf.concat([...parts, indicators]);
  }

  score(tile: Tile, query: Query, coefficients: tf.Tensor1D): tf.Tensor1D {
    const weights = tf.reshape(tf.gatherND(coefficients, tile.members), [1, -1]);
    const scores = this.kernelValues(tile, query).map((values) => tf.matMul(weights, values));
    return tf.reshape(tf.concat(scores), [-1]);
  }

  gram(block: Int32Array, query: Query): tf.Tensor2D {
    return tf.concat(
      this.cut(this.layout.terms, block, COPIES).map((members) =>
        tf.tidy(() => tf.concat(this.kernelValues(this.tile(members), query), 1)),
      ),
    );
  }

  descend(gram: tf.Tensor2D, scores: tf.Tensor1D, start: tf.Tensor1D, limits: tf.Tensor2D): tf.Tensor2D {
    const column = (values: tf.Tensor): tf.Tensor => tf.reshape(values, [-1, 1]);
    const [targets, lowest, highest] = tf.split(limits, 3).map(column);
    const from = { coefficients: column(start), residuals: tf.sub(targets, column(scores)) };
    const { coefficients, residuals } = descend(tfjsAlgebra, gram, from, lowest, highest);
    return tf.reshape(tf.concat([coefficients, residuals]), [2, -1]);
  }

  /** For each digit, a matrix of the tile's examples by that digit's lanes. */
  private kernelValues(tile: Tile, { table, rowOf }: Query): tf.Tensor2D[] {
    const { digits, bits, degree } = this.layout;
    const radix = 2 ** bits;
    const oneInEachDigit = (radix ** digits - 1) / (radix - 1);
    let packed = tf.tidy(() => tf.add<tf.Tensor2D>(sumRows(tile, table, rowOf), oneInEachDigit));
    const bases: tf.Tensor2D[] = [];
    while (bases.length < digits - 1) {
      const higher = tf.floor(tf.mul<tf.Tensor2D>(packed, 1 / radix));
      bases.push(tf.sub(packed, tf.mul(higher, radix)));
      packed = higher;
    }
    return [...bases, packed].map((base) => power(base, degree));
  }

  private fitRows({ starts }: Rows, chosen: Int32Array, copies: number): number {
    const { columns, lanes } = this.layout;
    return this.tiler.fit(chosen.length, (at) => {
      const entries = starts[chosen[at] + 1] - starts[chosen[at]];
      return 4 * ((entries + 1) * columns + copies * lanes);
    });
  }

  private cut(rows: Rows, chosen: Int32Array, copies: number): Int32Array[] {
    const pieces: Int32Array[] = [];
    for (let start = 0, size; start < chosen.length; start += size) {
      size = this.fitRows(rows, chosen.subarray(start), copies);
      pieces.push(chosen.subarray(start, start + size));
    }
    return pieces;
  }
}

function sparse(rows: Rows, chosen: Int32Array): Tile {
  const { entries, segments } = listEntries(rows, chosen);
  const members = indices(chosen.slice());
  if (entries.length === 0) return { members };
  return { members, entries: indices(entries), segments: indices(segments) };
}

/** For each member of the tile, the sum of the rows of `dense` that its entries name, through `rowOf` if given. */
function sumRows({ members, entries, segments }: Tile, dense: tf.Tensor2D, rowOf?: tf.Tensor1D): tf.Tensor2D {
  const shape: [number, number] = [members.shape[0], dense.shape[1]];
  if (!entries) return tf.fill(shape, 0);
  const rows = rowOf ? tf.reshape(tf.gatherND(rowOf, entries), [-1, 1]) : entries;
  return tf.scatterND<tf.Rank.R2>(segments, tf.gatherND(dense, rows), shape);
}

/** Products are quicker than `tf.pow`. */
function power(base: tf.Tensor2D, exponent: number): tf.Tensor2D {
  if (exponent === 1) return base;
  return exponent % 2 === 0 ? tf.square(power(base, exponent / 2)) : tf.mul(base, power(base, exponent - 1));
}
