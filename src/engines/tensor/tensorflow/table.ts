/*
 * What the host sends so that TensorFlow can build a block's table (see terms.ts) in one sparse product.
 *
 *   indicators  a row for each frequent feature; a constant row; and a unit row for each lane
 *   table       a row for each part; the constant row; the unit rows; and a row for each rare feature
 *               that several lanes have, which is the sum of their unit rows
 *
 * Most of a block's rare features are in one lane alone, and take its unit row. That keeps the table small
 * enough for a cache. The constant row has a 1 in every lane, for the kernel's + 1, and 2⁵² in every column.
 */
import type { Factored } from '../../../sparse/factored.js';
import { rowCount } from '../../../sparse/rows.js';
import { IndicatorFinder } from '../terms.js';
import { FRACTION_BITS, type Packing } from './plan.js';

export interface TableRecipe {
  readonly columns: number;
  /** The indicators: their number of rows, and what to add to which of their cells. */
  readonly indicatorRows: number;
  readonly cells: Int32Array;
  readonly values: Float32Array;
  /** The table: its number of rows, and for those after the parts, which indicators to add to which. */
  readonly tableRows: number;
  readonly entries: Int32Array;
  readonly segments: Int32Array;
  /** The block's rare features as terms, and the table's row for each. */
  readonly rareTerms: Int32Array;
  readonly rareRows: Int32Array;
}

export class TablePlanner {
  private readonly finder: IndicatorFinder;

  constructor(
    private readonly examples: Factored,
    private readonly packing: Packing,
  ) {
    this.finder = new IndicatorFinder(examples);
  }

  recipe(block: Int32Array): TableRecipe {
    const { frequent, parts } = this.examples;
    const { bits, digits } = this.packing;
    const partCount = rowCount(parts);
    const columns = Math.ceil(block.length / digits);
    const lanes = columns * digits;
    const { ones, rare } = this.finder.find(block);
    const { starts, features } = ones;

    const uses = new Int32Array(rare.length);
    for (let at = 0; at < features.length; at++)
      if (features[at] >= frequent) uses[features[at] - frequent]++;
    const entries = new Int32Array(1 + lanes + uses.reduce((sum, count) => sum + (count > 1 ? count : 0), 0));
    const segments = new Int32Array(entries.length);
    let entry = 0;
    let tableRows = partCount;
    while (entry <= lanes) {
      entries[entry] = frequent + entry;
      segments[entry++] = tableRows++;
    }
    const rareRows = new Int32Array(rare.length);
    const nextEntry = new Int32Array(rare.length);
    for (let place = 0; place < rare.length; place++) {
      if (uses[place] === 1) continue;
      nextEntry[place] = entry;
      rareRows[place] = tableRows;
      segments.fill(tableRows++, entry, (entry += uses[place]));
    }

    const cells = new Int32Array(features.length + 2 * lanes + columns);
    const values = new Float32Array(cells.length).fill(2 ** FRACTION_BITS, 0, columns);
    let cell = 0;
    for (; cell < columns; cell++) cells[cell] = frequent * columns + cell;
    for (let lane = 0; lane < lanes; lane++) {
      const column = Math.floor(lane / digits);
      const unitRow = frequent + 1 + lane;
      const first = cell;
      cells[cell++] = frequent * columns + column;
      cells[cell++] = unitRow * columns + column;
      for (let at = starts[lane]; lane < block.length && at < starts[lane + 1]; at++) {
        const place = features[at] - frequent;
        if (place < 0) cells[cell++] = features[at] * columns + column;
        else if (uses[place] === 1) rareRows[place] = partCount + 1 + lane;
        else entries[nextEntry[place]++] = unitRow;
      }
      values.fill(2 ** (bits * (lane % digits)), first, cell);
    }
    return {
      columns,
      indicatorRows: frequent + 1 + lanes,
      cells: cells.subarray(0, cell),
      values: values.subarray(0, cell),
      tableRows,
      entries,
      segments,
      rareTerms: rare.map((feature) => partCount + feature),
      rareRows,
    };
  }
}
