/* Parses a treebank with a model, and scores the result. */
import { withEncoder } from '../model/encoder-linker.js';
import type { Model } from '../model/model.js';
import type { Scores } from '../model/scores.js';
import { SentenceParser, type ParserOptions } from '../model/sentence-parser.js';
import type { Corpus } from '../treebank/corpus.js';
import { textOf, type Sentence } from '../sentence/sentence.js';
import { retokenize } from '../treebank/retokenize.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import { textToSentences } from '../formats/text/reader.js';
import { Scorecard } from './scorecard.js';

/** How much of the gold analysis the parser is given. */
export const STARTING_POINTS = ['bunsetsu', 'morphemes', 'text'] as const;

export interface EvaluateOptions extends ParserOptions {
  /** Default `bunsetsu`. */
  readonly from?: (typeof STARTING_POINTS)[number];
}

/** A gold sentence and its parse, which is in several pieces if the text was split into sentences. */
export interface Attempt {
  readonly gold: Sentence;
  readonly parsed: readonly Sentence[];
}

/** Parses a treebank. For a model trained with `retokenize`, gold bunsetsu and morphemes are carried over too. */
export async function parseCorpus(
  model: Model,
  corpus: Corpus,
  options: EvaluateOptions = {},
): Promise<Attempt[]> {
  const { from = 'bunsetsu' } = options;
  const carried = from !== 'text' && model.settings.retokenize && corpus.tagSet !== model.tagSet;
  const { sentences } = carried ? (await retokenize(corpus, model.userDictionary)).corpus : corpus;
  const tokenizer = from === 'text' ? (await loadTokenizer()).with(model.userDictionary) : undefined;
  const inputs = sentences.map((gold): Sentence[] => {
    if (!tokenizer) return [from === 'bunsetsu' ? gold : { ...gold, bunsetsu: [] }];
    return textToSentences(textOf(gold), tokenizer).map((piece) => ({
      ...piece,
      file: gold.file,
      line: gold.line,
    }));
  });
  const parser = new SentenceParser(model, await withEncoder(model, options));
  try {
    const parsed = parser.parseSentences(inputs.flat());
    let used = 0;
    return sentences.map((gold, index) => ({
      gold,
      parsed: parsed.slice(used, (used += inputs[index].length)),
    }));
  } finally {
    parser.close();
  }
}

export function scoreAttempts(attempts: readonly Attempt[], perMorpheme = false): Scores {
  const scorecard = new Scorecard();
  for (const { gold, parsed } of attempts) {
    scorecard.add(gold, parsed);
    if (perMorpheme) scorecard.addMorphemes(gold, parsed[0]);
  }
  return scorecard.scores();
}

export async function evaluate(model: Model, corpus: Corpus, options: EvaluateOptions = {}): Promise<Scores> {
  return scoreAttempts(await parseCorpus(model, corpus, options), options.from === 'morphemes');
}
