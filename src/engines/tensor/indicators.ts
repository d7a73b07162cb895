import * as tf from '@tensorflow/tfjs-core';
import { IntList } from '../../base/int-list.js';
import { expand, type Factored } from '../../sparse/factored.js';
import { RowBuilder, rowCount } from '../../sparse/rows.js';
import type { Layout } from './steps.js';

/** Turns blocks into indicators (see steps.ts). Only the places of the ones cross to the device. */
export class IndicatorBuilder {
  private readonly rows = new RowBuilder();
  private readonly rare = new IntList();
  /** For each rare feature of the current block, its place in `rare`, from 1. */
  private readonly slots: Int32Array;
  // WebGPU's backend pools buffers by exact size, so these sizes only grow, and seldom.
  private indicatorRoom = 1;
  private rareRoom = 1;

  constructor(
    private readonly examples: Factored,
    private readonly layout: Layout,
  ) {
    this.slots = new Int32Array(examples.dimension);
  }

  /** `rareRows` has, for each feature, its row in the table if it is rare and in the block, else 0. */
  mark(block: Int32Array): { indicators: tf.Tensor2D; rareRows: tf.Tensor1D } {
    const { rare, slots } = this;
    const { frequent, dimension, parts } = this.examples;
    const { columns, bits, dtype } = this.layout;
    const { starts, features } = expand(this.examples, block, this.rows);

    // Fresh arrays, because a backend may hold on to them without a copy. Their padding adds 0 to cell 0.
    this.indicatorRoom = roomFor(features.length, this.indicatorRoom);
    const cells = new Int32Array(2 * this.indicatorRoom);
    const ones = new (dtype === 'int32' ? Int32Array : Float32Array)(this.indicatorRoom);
    rare.length = 0;
    for (let lane = 0; lane < block.length; lane++) {
      const column = lane % columns;
      const one = 2 ** (bits * Math.floor(lane / columns));
      for (let at = starts[lane]; at < starts[lane + 1]; at++) {
        const feature = features[at];
        if (feature >= frequent && slots[feature] === 0) {
          rare.push(feature);
          slots[feature] = rare.length;
        }
        cells[2 * at] = feature < frequent ? feature : frequent + slots[feature] - 1;
        cells[2 * at + 1] = column;
        ones[at] = one;
      }
    }

    this.rareRoom = roomFor(rare.length, this.rareRoom);
    const rareFeatures = new Int32Array(this.rareRoom);
    const tableRows = new Int32Array(this.rareRoom);
    for (let slot = 0; slot < rare.length; slot++) {
      rareFeatures[slot] = rare.items[slot];
      tableRows[slot] = rowCount(parts) + frequent + slot;
      slots[rare.items[slot]] = 0;
    }
    return {
      indicators: tf.scatterND<tf.Rank.R2>(
        tf.tensor2d(cells, [this.indicatorRoom, 2], 'int32'),
        tf.tensor1d(ones, dtype),
        [frequent + this.rareRoom, columns],
      ),
      rareRows: tf.scatterND<tf.Rank.R1>(indices(rareFeatures), tf.tensor1d(tableRows, 'int32'), [
        dimension + 1,
      ]),
    };
  }
}

/** Indices in the shape that `gatherND` and `scatterND` take. The tensor may keep `values`. */
export function indices(values: Int32Array): tf.Tensor2D {
  return tf.tensor2d(values, [values.length, 1], 'int32');
}

function roomFor(needed: number, room: number): number {
  return needed <= room ? room : Math.ceil(1.125 * needed);
}
