/* Sends a block's indicators (see terms.ts) to a tfjs backend. */
import * as tf from '@tensorflow/tfjs-core';
import type { Factored } from '../../../sparse/factored.js';
import { rowCount } from '../../../sparse/rows.js';
import { IndicatorFinder } from '../terms.js';
import type { Layout } from './steps.js';

export class IndicatorSender {
  private readonly finder: IndicatorFinder;
  // WebGPU's backend pools buffers by exact size, so these sizes only grow, and seldom.
  private onesCapacity = 1;
  private rareCapacity = 1;

  constructor(
    private readonly examples: Factored,
    private readonly layout: Layout,
  ) {
    this.finder = new IndicatorFinder(examples);
  }

  /** `rareRows` has, for each feature, its row in the table if it is rare and in the block, else 0. */
  send(block: Int32Array): { indicators: tf.Tensor2D; rareRows: tf.Tensor1D } {
    const { frequent, dimension, parts } = this.examples;
    const { columns, bits, dtype } = this.layout;
    const { ones, rare } = this.finder.find(block);

    // Fresh arrays, because a backend may hold on to them without a copy. Their padding adds 0 to cell 0.
    this.onesCapacity = grow(this.onesCapacity, ones.features.length);
    const cells = new Int32Array(2 * this.onesCapacity);
    const values = new (dtype === 'int32' ? Int32Array : Float32Array)(this.onesCapacity);
    for (let lane = 0; lane < block.length; lane++) {
      const one = 2 ** (bits * Math.floor(lane / columns));
      for (let at = ones.starts[lane]; at < ones.starts[lane + 1]; at++) {
        cells[2 * at] = ones.features[at];
        cells[2 * at + 1] = lane % columns;
        values[at] = one;
      }
    }

    this.rareCapacity = grow(this.rareCapacity, rare.length);
    const rareFeatures = new Int32Array(this.rareCapacity);
    const rows = new Int32Array(this.rareCapacity);
    rareFeatures.set(rare);
    for (let place = 0; place < rare.length; place++) rows[place] = rowCount(parts) + frequent + place;
    return {
      indicators: tf.scatterND<tf.Rank.R2>(
        tf.tensor2d(cells, [this.onesCapacity, 2], 'int32'),
        tf.tensor1d(values, dtype),
        [frequent + this.rareCapacity, columns],
      ),
      rareRows: tf.scatterND<tf.Rank.R1>(indices(rareFeatures), tf.tensor1d(rows, 'int32'), [dimension + 1]),
    };
  }
}

/** Indices in the shape that `gatherND` and `scatterND` take. The tensor may keep `values`. */
export function indices(values: Int32Array): tf.Tensor2D {
  return tf.tensor2d(values, [values.length, 1], 'int32');
}

function grow(capacity: number, needed: number): number {
  return needed <= capacity ? capacity : Math.ceil(1.125 * needed);
}
