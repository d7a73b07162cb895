import { KakariError } from '../base/errors.js';
import { toJson, type JsonSentence } from '../formats/json.js';
import { sentencesOf, type ReadOptions } from '../formats/read.js';
import type { Sentence } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import { textToSentences } from '../formats/text.js';
import type { Tokenizer } from '../text/tokenizer.js';
import type { Model } from './model.js';
import { SentenceParser, type ParserOptions } from './sentence-parser.js';

export interface ParseOptions {
  /** Return this many trees for each sentence, each with its `rank` and `probability`. */
  readonly kBest?: number;
}

/** A model, ready to parse strings. */
export class Parser extends SentenceParser {
  private constructor(
    model: Model,
    options: ParserOptions,
    private readonly tokenizer?: Tokenizer,
  ) {
    super(model, options);
  }

  /** Loads the tokenizer too, if the model can take its morphemes. */
  static async open(model: Model, options: ParserOptions = {}): Promise<Parser> {
    return new Parser(model, options, model.tagSet === 'ipadic' ? await loadTokenizer() : undefined);
  }

  /** Splits raw text into sentences, and parses each. */
  parse(text: string, options: ParseOptions = {}): JsonSentence[] {
    if (typeof text !== 'string')
      throw new KakariError(`the text is of type ${typeof text}`, 'Give a string');
    if (this.tokenizer) return this.trees(textToSentences(text, this.tokenizer), options);
    throw new KakariError(
      `raw text gets IPADIC tags, but the model was trained on ${TAG_SET_NAMES[this.model.tagSet]} tags`,
      'Train with --retokenize, or give morphemes to parseAnnotated',
    );
  }

  /** Parses the output of MeCab, JUMAN, CaboCha or KNP, or CoNLL-U. Heads in the input are ignored. */
  async parseAnnotated(
    text: string,
    options: ParseOptions & Pick<ReadOptions, 'format'> = {},
  ): Promise<JsonSentence[]> {
    return this.trees(await sentencesOf(text, { format: options.format }), options);
  }

  private trees(sentences: readonly Sentence[], { kBest }: ParseOptions): JsonSentence[] {
    return (kBest === undefined ? this.parseSentences(sentences) : this.kBest(sentences, kBest)).map(toJson);
  }
}
