/* The library's parser, which takes strings. */
import { KakariError } from '../base/errors.js';
import { toJson, type JsonSentence } from '../formats/json/writer.js';
import {
  onceEach,
  sentencesOf,
  tokenizerFor,
  type ReadOptions,
} from '../formats/io/reading/read-sentences.js';
import type { Sentence } from '../sentence/sentence.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import { readUserDictionary } from '../formats/io/input/user-dictionary.js';
import type { UserDictionary } from '../text/dictionary/user-dictionary.js';
import { checkTokenizerSuits, retokenizerFor } from '../treebank/retokenize.js';
import { textToSentences } from '../formats/text/reader.js';
import type { Tokenizer } from '../text/tokenizer.js';
import { withEncoder } from './encoder-linker.js';
import type { Model } from './model.js';
import { SentenceParser, type ParserOptions as SentenceOptions } from './sentence-parser.js';

export interface ParserOptions extends SentenceOptions, Pick<ReadOptions, 'userDictionary'> {}

export interface ParseOptions extends Pick<ReadOptions, 'split' | 'onNote'> {
  /** Return this many trees for each sentence, each with its `rank` and `probability`. */
  readonly kBest?: number;
}

export interface InputOptions extends ParseOptions, Pick<ReadOptions, 'format' | 'field'> {
  /** Tokenizes the input's morphemes again, whatever their tag set. */
  readonly retokenize?: boolean;
}

/** A model, ready to parse strings. */
export class Parser extends SentenceParser {
  private constructor(
    model: Model,
    options: ParserOptions,
    private readonly tokenizer?: Tokenizer,
    private readonly userDictionary?: UserDictionary,
  ) {
    super(model, options);
  }

  /** Loads the tokenizer too, if the model can take its morphemes. */
  static async open(model: Model, options: ParserOptions = {}): Promise<Parser> {
    checkTokenizerSuits(model, options);
    options = await withEncoder(model, options);
    if (model.tagSet !== 'ipadic') return new Parser(model, options);
    const userDictionary = await readUserDictionary(options.userDictionary);
    return new Parser(model, options, await tokenizerFor({ model, userDictionary }), userDictionary);
  }

  /** Splits raw text into sentences, and parses each. */
  parse(text: string, options: ParseOptions = {}): JsonSentence[] {
    if (typeof text !== 'string')
      throw new KakariError(`the text is of type ${typeof text}`, 'Give a string');
    if (this.tokenizer)
      return this.trees(
        textToSentences(text, this.tokenizer, { ...options, onNote: onceEach(options.onNote) }),
        options,
      );
    throw new KakariError(
      `raw text gets IPADIC tags, but the model was trained on ${TAG_SET_NAMES[this.model.tagSet]} tags`,
      'Train with --retokenize, or give morphemes to parseAnnotated',
    );
  }

  /** Parses any format: a tagger's output, a treebank or documents. Heads in the input are ignored. */
  async parseAnnotated(text: string, options: InputOptions = {}): Promise<JsonSentence[]> {
    const reading = { ...options, model: this.model, userDictionary: this.userDictionary };
    const retokenize = await retokenizerFor(reading);
    return this.trees(retokenize(await sentencesOf(text, reading)), options);
  }

  private trees(sentences: readonly Sentence[], { kBest }: ParseOptions): JsonSentence[] {
    return (kBest === undefined ? this.parseSentences(sentences) : this.kBest(sentences, kBest)).map(toJson);
  }
}
