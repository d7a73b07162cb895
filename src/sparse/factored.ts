/*
 * Examples share most of their frequent features in clumps: one function word brings its POS, its
 * sub-POS and its punctuation. Each distinct clump is stored once, as a part, so a dot product is a
 * sum over a dozen parts and a few rare features, in place of a hundred features.
 */
import { RowBuilder, rowCount, type Rows } from './rows.js';

export interface Factored {
  /** Feature ids lie below this. */
  readonly dimension: number;
  /** Ids below this are frequent, and occur only in parts. The others occur only in `rare`. */
  readonly frequent: number;
  /** The features of each part. Part 0 is empty. */
  readonly parts: Rows;
  /** How many parts make an example. */
  readonly width: number;
  /** Example i is the union of parts `partIds[i * width]` onwards, and row i of `rare`. */
  readonly partIds: Int32Array;
  readonly rare: Rows;
}

export function exampleCount(examples: Factored): number {
  return rowCount(examples.rare);
}

/** Appends an example to `out` as a plain row. */
export function expandInto(
  { parts, width, partIds, rare }: Factored,
  example: number,
  out: RowBuilder,
): void {
  for (let group = example * width; group < (example + 1) * width; group++) out.extend(parts, partIds[group]);
  out.copy(rare, example);
}

/** The chosen examples (all by default) as plain rows. */
export function expand(examples: Factored, chosen?: ArrayLike<number>, out = new RowBuilder()): Rows {
  out.clear();
  const count = chosen?.length ?? exampleCount(examples);
  for (let index = 0; index < count; index++) expandInto(examples, chosen ? chosen[index] : index, out);
  return out.view();
}

/** The chosen examples alone, with only the parts that they use. */
export function select(examples: Factored, chosen: ArrayLike<number>): Factored {
  const { width, partIds: oldIds } = examples;
  const newPart = new Int32Array(rowCount(examples.parts));
  const parts = new RowBuilder();
  const rare = new RowBuilder();
  const partIds = new Int32Array(chosen.length * width);
  parts.endRow();
  const share = chosen.length / Math.max(1, exampleCount(examples));
  rare.features.reserve(Math.ceil(share * examples.rare.features.length));
  for (let index = 0; index < chosen.length; index++) {
    for (let group = 0, from = chosen[index] * width; group < width; group++) {
      const part = oldIds[from + group];
      if (part !== 0 && newPart[part] === 0) {
        newPart[part] = parts.count;
        parts.copy(examples.parts, part);
      }
      partIds[index * width + group] = newPart[part];
    }
    rare.copy(examples.rare, chosen[index]);
  }
  return { ...examples, parts: parts.view(), partIds, rare: rare.view() };
}
