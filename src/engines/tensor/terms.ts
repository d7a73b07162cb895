/*
 * Dot products as sums of a table's rows. Each example of a block is a lane: its own place in every row.
 *
 *   term        a part; or, numbered after the parts, a rare feature
 *   indicators  a row for each frequent feature, then one for each rare feature of the block,
 *               with a 1 in the lanes that have the feature
 *   table       a row for each part, the sum of its features' indicators; then the indicators
 *   rowOf       the table's row for each term. A feature that the block lacks gets row 0, the empty part.
 *
 * The sum of the rows of an example's terms is its dot product with every lane.
 */
import { IntList } from '../../base/int-list.js';
import { exampleCount, expand, type Factored } from '../../sparse/factored.js';
import { RowBuilder, rowCount, type Rows } from '../../sparse/rows.js';

/** Each example's terms. The last row is an empty example, which pads lists. */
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

/** The chosen rows as one list of entries, each with its row's place in `chosen`, counted from `first`. */
export function listEntries(
  { starts, features }: Rows,
  chosen: Int32Array,
  first = 0,
): { entries: Int32Array; segments: Int32Array } {
  const count = chosen.reduce((sum, row) => sum + starts[row + 1] - starts[row], 0);
  const entries = new Int32Array(count);
  const segments = new Int32Array(count);
  for (let place = 0, entry = 0; place < chosen.length; place++) {
    for (let at = starts[chosen[place]]; at < starts[chosen[place] + 1]; at++, entry++) {
      entries[entry] = features[at];
      segments[entry] = first + place;
    }
  }
  return { entries, segments };
}

/** The most features in an example, which no dot product exceeds. */
export function longestExample({ parts, partIds, width, rare }: Factored): number {
  let longest = 0;
  for (let example = 0; example < rowCount(rare); example++) {
    let length = rare.starts[example + 1] - rare.starts[example];
    for (let at = example * width; at < (example + 1) * width; at++) {
      length += parts.starts[partIds[at] + 1] - parts.starts[partIds[at]];
    }
    longest = Math.max(longest, length);
  }
  return longest;
}

/** About how many rows the table has for a block of so many lanes. */
export function tableRows({ parts, frequent, rare }: Factored, lanes: number): number {
  return rowCount(parts) + frequent + (lanes * rare.features.length) / Math.max(1, rowCount(rare));
}

export function range(length: number): Int32Array {
  return new Int32Array(length).map((_, index) => index);
}

/** Valid until the next block. */
export interface Indicators {
  /** For each lane, the rows of indicators in which it has a 1. */
  readonly ones: Rows;
  /** The block's rare features, in the order of their rows. */
  readonly rare: Int32Array;
}

/** Finds the places of the ones in a block's indicators, which are all of them that a device is sent. */
export class IndicatorFinder {
  private readonly rows = new RowBuilder();
  private readonly rare = new IntList();
  /** For each rare feature of the current block, its place in `rare`, from 1. */
  private readonly places: Int32Array;

  constructor(private readonly examples: Factored) {
    this.places = new Int32Array(examples.dimension);
  }

  find(block: Int32Array): Indicators {
    const { rare, places } = this;
    const { frequent } = this.examples;
    const ones = expand(this.examples, block, this.rows);
    const { features } = ones;
    rare.length = 0;
    for (let at = 0; at < features.length; at++) {
      const feature = features[at];
      if (feature < frequent) continue;
      if (places[feature] === 0) {
        rare.push(feature);
        places[feature] = rare.length;
      }
      features[at] = frequent + places[feature] - 1;
    }
    for (const feature of rare.view()) places[feature] = 0;
    return { ones, rare: rare.view() };
  }
}
