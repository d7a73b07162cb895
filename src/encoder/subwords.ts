/* An encoder's own tokenizer, with each subword's place in the text. */
import type { Tokenizer } from '@huggingface/tokenizers';
import { KakariError, messageOf } from '../base/errors.js';
import { optionalPackage } from '../base/optional-package.js';
import { isByteLevel, placerOf } from './token-places.js';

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

/** Texts in which every token must be found: with spaces, marks, Latin words and rare characters. */
const PROBES = [
  '猫が魚を食べた。',
  'きのう、とても おおきな いぬが はしったのです。',
  '「東京」のＡＢＣ社は、2024年にガラス（約3.5％）を売った！',
  "Kakari parses unsegmented sentences, doesn't it? ABC",
  '𩸽を焼く🐕と、ねこ',
];

export async function tokenizerClass(): Promise<typeof Tokenizer> {
  return (await optionalPackage<{ Tokenizer: typeof Tokenizer }>(PACKAGE, 'an encoder')).Tokenizer;
}

/** `words` is the size of the encoder's vocabulary. A tokenizer that a model is `inUse` with is not probed. */
export async function openSubwords(
  definition: object,
  words: number,
  file: string,
  inUse = false,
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
  const place = placerOf(tokenizer, isByteLevel(definition));
  if (!inUse && !PROBES.every((text) => place(text, tokenizer.tokenize(text)).exact))
    throw new KakariError(
      'its tokens cannot be placed in the text, so their vectors would go to the wrong words',
      'Name an encoder with a WordPiece, SentencePiece or byte-level tokenizer, such as FacebookAI/xlm-roberta-base',
      { file },
    );
  return {
    frame,
    split(text) {
      const { ids, tokens } = tokenizer.encode(text, { add_special_tokens: false });
      return { ids, ends: place(text, tokens).ends };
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
