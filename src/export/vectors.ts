/* The text of sparse vectors, which every target reads in nearly the same form. */
import { rowAt } from '../sparse/rows.js';
import type { Svm } from './target.js';

/** The target's number for each feature; -1 for one that it can never meet, which then changes no score. */
export type Numbering = Int32Array;

/** Our ids, counted from 1. */
export function fromOne({ dictionary }: Pick<Svm, 'dictionary'>): Numbering {
  return dictionary.templates.map((_, id) => id + 1);
}

/** `+1 3:1 7:1`, ascending. */
export function vectorLine(lead: string, row: Int32Array, numbering: Numbering, suffix = ':1'): string {
  let line = lead;
  for (const number of row.map((id) => numbering[id]).sort()) if (number >= 0) line += ` ${number}${suffix}`;
  return `${line}\n`;
}

export function signText(positive: boolean): string {
  return positive ? '+1' : '-1';
}

/** One line for each support vector, led by its coefficient. The positive ones come first, as LIBSVM needs. */
export function* supportLines(svm: Svm, numbering: Numbering, suffix?: string): Iterable<string> {
  for (const positive of [true, false]) {
    for (const [sv, coefficient] of svm.coefficients.entries()) {
      if (coefficient > 0 !== positive) continue;
      // Nine digits give a float32 back exactly.
      yield vectorLine(coefficient.toPrecision(9), rowAt(svm.support, sv), numbering, suffix);
    }
  }
}

/** The sections' lines in pieces large enough to write quickly, so that no file is held whole. */
export function* pieces(...sections: Iterable<string>[]): Iterable<string> {
  let piece = '';
  for (const section of sections) {
    for (const line of section) {
      piece += line;
      if (piece.length < 1 << 18) continue;
      yield piece;
      piece = '';
    }
  }
  yield piece;
}

export function asLines(texts: readonly string[]): string[] {
  return texts.map((text) => `${text}\n`);
}
