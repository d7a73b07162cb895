/*
 * Each term of a support vector costs a pass over a row of the table, so pairs of parts that often occur
 * together become one part, as in byte-pair encoding. On a treebank this saves about a third of the terms.
 */
import { PairIndex } from '../../../base/pair-index.js';
import { exampleCount, type Factored } from '../../../sparse/factored.js';
import { RowBuilder, rowAt, rowCount } from '../../../sparse/rows.js';

/** Pairs are counted in this many examples. */
const SAMPLE = 2048;
/** A new part adds a row to every block's table, so the sample must have it this often. */
const LEAST_USES = 4;
/** Merging stops when it would save fewer terms than this for each example. */
const LEAST_GAIN = 0.05;

/** The pairs of parts that the sample has in two of an example's places. */
interface Candidate {
  readonly places: [number, number];
  readonly pairs: PairIndex;
  readonly uses: Int32Array;
  readonly gain: number;
}

/** The same examples in fewer parts. Part 0, the empty one, fills the places that are freed. */
export function mergeParts(examples: Factored): Factored {
  const { width } = examples;
  const count = exampleCount(examples);
  const size = Math.min(SAMPLE, count);
  const partIds = examples.partIds.slice();
  const parts = new RowBuilder();
  for (let part = 0; part < rowCount(examples.parts); part++) parts.copy(examples.parts, part);

  const countPairs = (a: number, b: number): Candidate => {
    const pairs = new PairIndex(size);
    const uses = new Int32Array(size);
    let gain = 0;
    for (let index = 0; index < size; index++) {
      const at = Math.floor((index * count) / size) * width;
      if (partIds[at + a] === 0 || partIds[at + b] === 0) continue;
      if (++uses[pairs.add(partIds[at + a], partIds[at + b])] >= LEAST_USES) gain++;
    }
    return { places: [a, b], pairs, uses, gain };
  };

  const merge = ({ places: [a, b], pairs, uses }: Candidate): void => {
    const merged = new Int32Array(pairs.size);
    for (let at = 0; at < partIds.length; at += width) {
      const pair = pairs.find(partIds[at + a], partIds[at + b]);
      if (pair < 0 || uses[pair] < LEAST_USES) continue;
      if (merged[pair] === 0) {
        merged[pair] = parts.count;
        for (const feature of rowAt(parts.view(), partIds[at + a])) parts.features.push(feature);
        parts.copy(parts.view(), partIds[at + b]);
      }
      partIds[at + a] = 0;
      partIds[at + b] = merged[pair];
    }
  };

  const queue: Pick<Candidate, 'places' | 'gain'>[] = [];
  for (let a = 0; a < width; a++) {
    for (let b = 0; b < a; b++) queue.push({ places: [a, b], gain: countPairs(a, b).gain });
  }
  // A merge can only lower the other gains, so each is counted again only when it is the highest.
  for (let best; (best = queue.sort((x, y) => x.gain - y.gain).pop()) && best.gain > LEAST_GAIN * size;) {
    const current = countPairs(...best.places);
    if (current.gain >= best.gain) merge(current);
    else queue.push({ places: best.places, gain: current.gain });
  }
  return { ...examples, parts: parts.view(), partIds };
}
