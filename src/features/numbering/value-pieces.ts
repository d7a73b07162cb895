/* A dictionary's values as words and joints, which a lexicon takes in without reading their text. */
import type { Dictionary, ValuePieces } from './dictionary.js';
import { JOINER, jointOf } from '../words/lexicon.js';

function piecesOf(valueTexts: readonly string[]): ValuePieces {
  const numbers = new Map<string, number>();
  const [words, lefts, rights]: [string[], number[], number[]] = [[], [], []];
  const numberOf = (text: string): number => {
    const known = numbers.get(text);
    if (known !== undefined) return known;
    const joint = jointOf(text);
    const [left, right] = joint > 0 ? [text.slice(0, joint), text.slice(joint + 1)].map(numberOf) : [0, 0];
    if (left === 0) words.push(text);
    lefts.push(left);
    numbers.set(text, rights.push(right));
    return rights.length;
  };
  const values = Int32Array.from(valueTexts, numberOf);
  return { words, lefts: Int32Array.from(lefts), rights: Int32Array.from(rights), values };
}

function textsOf({ words, lefts, rights, values }: ValuePieces): string[] {
  const texts = [''];
  let next = 0;
  lefts.forEach((left, at) => texts.push(left ? texts[left] + JOINER + texts[rights[at]] : words[next++]));
  return Array.from(values, (piece) => texts[piece]);
}

/** The same dictionary, quicker to open. */
export function withPieces(dictionary: Dictionary): Dictionary {
  return { ...dictionary, pieces: piecesOf(dictionary.valueTexts) };
}

/** A file holds the pieces or the texts, never both. */
export function toStored(dictionary: Dictionary): Partial<Dictionary> {
  return dictionary.pieces ? { ...dictionary, valueTexts: undefined } : dictionary;
}

/** Parsing never asks for the texts, so they are spelt out only for what does. */
export function fromStored(stored: Dictionary): Dictionary {
  const { pieces } = stored;
  if (!pieces) return stored;
  let texts: string[] | undefined;
  return {
    ...stored,
    get valueTexts() {
      return (texts ??= textsOf(pieces));
    },
  };
}
