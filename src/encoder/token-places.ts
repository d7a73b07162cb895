/* Where each of a tokenizer's tokens lies in the text, which the library does not say. */
import type { Tokenizer } from '@huggingface/tokenizers';

export interface Places {
  /** Where each token ends. One that ends inside a character reaches to that character's end. */
  readonly ends: Int32Array;
  /** False if a token was not where it should be, or some of the text has none. */
  readonly exact: boolean;
}

/** A character with the marks that normalisation may join to it. */
const CHARACTER = /.[\p{M}\uff9e\uff9f]*/gsu;
const CODE_POINT = /./gsu;

/** A byte-level token spells each printable byte as itself, and the others in order from U+0100. */
const UNPRINTABLE = Array.from({ length: 256 }, (_, byte) => byte).filter(
  (byte) => byte <= 0x20 || (byte >= 0x7f && byte <= 0xa0) || byte === 0xad,
);

/** A string with one character for each byte. */
const utf8 = (text: string): string => Buffer.from(text).toString('latin1');

/** Whether a tokenizer.json describes tokens of bytes, as RoBERTa's are, and not of characters. */
export function isByteLevel(definition: { pre_tokenizer?: unknown }): boolean {
  return JSON.stringify(definition.pre_tokenizer ?? null).includes('"type":"ByteLevel"');
}

export type Placer = (text: string, tokens: readonly string[]) => Places;

/** Finds the tokens in the text as the tokenizer normalises it. An unknown one reaches to the next that is found. */
export function placerOf(tokenizer: Tokenizer, byteLevel: boolean): Placer {
  const { normalizer, model } = tokenizer;
  const added = new Set([...tokenizer.get_added_tokens_decoder().values()].map(({ content }) => content));
  function spelling(token: string): string | undefined {
    if (token === model!.unk_token) return undefined;
    if (!byteLevel) return token.replace(/^(▁|##(?=.))/, '');
    if (added.has(token)) return utf8(token);
    return token.replace(/[\u0100-\u0143]/g, (mark) =>
      String.fromCharCode(UNPRINTABLE[mark.charCodeAt(0) - 0x100]),
    );
  }
  return (text, tokens) => {
    let normal = '';
    /** For each length of `normal`, how much of the text it stands for. */
    const covered = [0];
    for (const { 0: character, index } of text.matchAll(byteLevel && !normalizer ? CODE_POINT : CHARACTER)) {
      const normalised = normalizer?.normalize(character) ?? character;
      normal += byteLevel ? utf8(normalised) : normalised.replace(/\s/g, '');
      while (covered.length <= normal.length) covered.push(index + character.length);
    }
    const pieces = tokens.map(spelling);
    let [at, exact] = [0, true];
    const ends = Int32Array.from(pieces, (piece, index) => {
      if (byteLevel && piece !== undefined && !normal.startsWith(piece, at)) {
        // The tokenizer put a space before a word, or dropped those beside a special token.
        piece = piece.replace(/^ /, '');
        while (!normal.startsWith(piece, at) && /[ \t\r\n]/.test(normal[at] ?? '')) at++;
      }
      if (piece !== undefined && normal.startsWith(piece, at)) at += piece.length;
      else {
        exact &&= piece === undefined;
        at = Math.min(normal.length, Math.max(at + 1, normal.indexOf(pieces[index + 1] ?? '', at + 1)));
      }
      return index === pieces.length - 1 ? text.length : covered[at];
    });
    return { ends, exact: exact && (at === normal.length || pieces.includes(undefined, -1)) };
  };
}
