import type { Dictionary } from './dictionary.js';

/** A dictionary's features, grouped by symbol: all that a rare word can bring lies in one cache line. */
export class FeatureIndex {
  /** For each symbol, and one more: where its entries start. */
  private readonly starts: Int32Array;
  /** Pairs of a template and a feature id. */
  private readonly entries: Int32Array;

  /** `symbols` holds the symbol of each of the dictionary's values. */
  constructor({ templates, values }: Dictionary, symbols: Int32Array) {
    let most = 0;
    for (let value = 0; value < symbols.length; value++) if (symbols[value] > most) most = symbols[value];
    const starts = new Int32Array(most + 3);
    for (let id = 0; id < values.length; id++) starts[symbols[values[id]] + 2] += 2;
    for (let symbol = 1; symbol < starts.length; symbol++) starts[symbol] += starts[symbol - 1];
    this.entries = new Int32Array(2 * values.length);
    // Filling a symbol's entries moves the next symbol's start into place.
    for (let id = 0; id < values.length; id++) {
      const at = (starts[symbols[values[id]] + 1] += 2) - 2;
      this.entries[at] = templates[id];
      this.entries[at + 1] = id;
    }
    this.starts = starts;
  }

  /** The feature's id, or -1. */
  find(template: number, symbol: number): number {
    const { starts, entries } = this;
    if (symbol + 1 >= starts.length) return -1;
    for (let at = starts[symbol], end = starts[symbol + 1]; at < end; at += 2) {
      if (entries[at] === template) return entries[at + 1];
    }
    return -1;
  }
}
