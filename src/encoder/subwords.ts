/* An encoder's own tokenizer, with each subword's place in the text, which the library does not give. */
import type { Tokenizer } from '@huggingface/tokenizers';
import { codeOf, KakariError, messageOf } from '../base/errors.js';

const PACKAGE = '@huggingface/tokenizers';

export interface Subwords {
  readonly ids: readonly number[];
  /** Where each ends in the text. It starts where the one before ends. */
  readonly ends: Int32Array;
}

export interface SubwordTokenizer {
  /** The tokens that open and close each sequence. */
  readonly frame: readonly number[];
  split(text: string): Subwords;
}

/** An optional peer, so that only those who use an encoder install it. */
export async function tokenizerClass(): Promise<typeof Tokenizer> {
  try {
    return (await import(PACKAGE)).Tokenizer;
  } catch (error) {
    if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new KakariError(`an encoder needs the package ${PACKAGE}`, `Run "npm install ${PACKAGE}"`);
  }
}

/** `words` is the size of the encoder's vocabulary. */
export async function openSubwords(
  definition: object,
  words: number,
  file: string,
): Promise<SubwordTokenizer> {
  const Library = await tokenizerClass();
  const fault = (cause: string): KakariError =>
    new KakariError(cause, "Use the tokenizer.json of the encoder's own repository", { file });
  let tokenizer: Tokenizer;
  try {
    tokenizer = new Library(definition, {});
  } catch (error) {
    throw fault(`it is not a tokenizer (${messageOf(error)})`);
  }
  matchPython(tokenizer);
  const frame = tokenizer.encode('').ids;
  if (frame.length !== 2) throw fault('it does not put one token before a text and one after');
  if (tokenizer.model!.vocab.length > words) throw fault(`it has more than the encoder's ${words} tokens`);
  return {
    frame,
    split(text) {
      const { ids, tokens } = tokenizer.encode(text, { add_special_tokens: false });
      return { ids, ends: align(text, tokens, tokenizer) };
    },
  };
}

/** The ideographs past U+FFFF that BERT sets apart. */
const RARE_KANJI = /[\u{20000}-\u{2a6df}\u{2a700}-\u{2b81f}\u{2b920}-\u{2ceaf}\u{2f800}-\u{2fa1f}]/gu;

/** Encoders were trained on the Python library's tokens, from which this one's differ in two ways for Japanese. */
function matchPython({ normalizer }: Tokenizer): void {
  if (!normalizer) return;
  const config: { type?: string; handle_chinese_chars?: boolean } = normalizer.config;
  const normalize = normalizer.normalize.bind(normalizer);
  if (config.handle_chinese_chars)
    normalizer.normalize = (text: string) => normalize(text.replace(RARE_KANJI, ' $& '));
  // SentencePiece leaves a voicing mark apart from its kana.
  if (config.type === 'Precompiled')
    normalizer.normalize = (text: string) =>
      text
        .split(/(?=[\u3099\u309a\uff9e\uff9f])/)
        .map(normalize)
        .join('');
}

/** A character with the marks that normalisation may join to it. */
const CHARACTER = /.[\p{M}\uff9e\uff9f]*/gsu;

/** Finds the tokens in the text as the tokenizer normalises it. An unknown one reaches to the next that is found. */
function align(text: string, tokens: readonly string[], { normalizer, model }: Tokenizer): Int32Array {
  let normal = '';
  /** For each length of `normal`, how much of the text it stands for. */
  const covered = [0];
  for (const { 0: character, index } of text.matchAll(CHARACTER)) {
    normal += (normalizer?.normalize(character) ?? character).replace(/\s/g, '');
    while (covered.length <= normal.length) covered.push(index + character.length);
  }
  const pieces = tokens.map((token) =>
    token === model!.unk_token ? undefined : token.replace(/^(▁|##(?=.))/, ''),
  );
  let at = 0;
  return Int32Array.from(pieces, (piece, index) => {
    if (piece !== undefined && normal.startsWith(piece, at)) at += piece.length;
    else at = Math.min(normal.length, Math.max(at + 1, normal.indexOf(pieces[index + 1] ?? '', at + 1)));
    return index === pieces.length - 1 ? text.length : covered[at];
  });
}
