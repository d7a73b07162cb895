/** Carries a treebank's bunsetsu and links over to the tokenizer's morphemes, by character offset. */
import { KakariError } from '../base/errors.js';
import { onceEach, tokenizerFor, type ReadOptions } from '../formats/io/reading/read-sentences.js';
import { TAG_SET_NAMES } from '../sentence/tag-sets.js';
import type { Corpus, SkippedSentence } from './corpus.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import { textOf, type Bunsetsu, type Morpheme, type Sentence } from '../sentence/sentence.js';
import { loadTokenizer } from '../text/load-tokenizer.js';
import { normalize, restoreSurfaces } from '../text/normalize.js';
import type { UserDictionary } from '../text/dictionary/user-dictionary.js';
import type { Tokenizer } from '../text/tokenizer.js';

export interface RetokenizeReport {
  /** Every sentence is kept. */
  readonly sentences: number;
  /** The boundaries between bunsetsu in the treebank. */
  readonly boundaries: number;
  /** Those that fell inside a token, and were moved to its edge. */
  readonly moved: number;
  /** Those that fell inside a token, and were dropped by merging two bunsetsu. */
  readonly merged: number;
  /** The sentences with a boundary of either kind. */
  readonly misaligned: SkippedSentence[];
}

/** The offset at which each morpheme starts, and last the length of the text. */
function offsetsOf(morphemes: readonly Morpheme[]): number[] {
  const offsets = [0];
  for (const { surface } of morphemes) offsets.push(offsets[offsets.length - 1] + surface.length);
  return offsets;
}

/** Gives each token to the bunsetsu in which it starts. A bunsetsu left with none joins the one before. */
function align(sentence: Sentence, tokens: readonly Morpheme[]): { bunsetsu: Bunsetsu[]; cut: string[] } {
  const wordOffsets = offsetsOf(sentence.morphemes);
  const tokenOffsets = offsetsOf(tokens);
  const bunsetsu: Bunsetsu[] = [];
  const cut: string[] = [];
  let end = 0;
  const newIndices = sentence.bunsetsu.map(({ end: wordEnd, ...link }) => {
    const offset = wordOffsets[wordEnd];
    const start = end;
    while (tokenOffsets[end] < offset) end++;
    if (tokenOffsets[end] > offset) cut.push(tokens[end - 1].surface);
    // The last part of a merged bunsetsu is the one whose link leaves it.
    return bunsetsu.push({ ...link, start: end > start ? start : bunsetsu.pop()!.start, end }) - 1;
  });
  return {
    bunsetsu: bunsetsu.map((each) => ({
      ...each,
      head: newIndices[each.head] ?? each.head,
      ...(each.runnerUp !== undefined && { runnerUp: newIndices[each.runnerUp] }),
    })),
    cut,
  };
}

function tokensOf(sentence: Sentence, tokenizer: Tokenizer, keepCompounds = false): Morpheme[] {
  const text = textOf(sentence);
  if (text.length > LIMITS.sentenceCharacters) throw pastLimit('sentenceCharacters', sentence);
  const normal = normalize(text, { keepLayout: true });
  return restoreSurfaces(tokenizer.tokenize(normal.text, { keepCompounds }), text, normal);
}

/** One sentence in the tokenizer's morphemes, with any bunsetsu that it had. */
export function tokenizeAgain(sentence: Sentence, tokenizer: Tokenizer): Sentence {
  const morphemes = tokensOf(sentence, tokenizer);
  return { ...sentence, tagSet: 'ipadic', morphemes, bunsetsu: align(sentence, morphemes).bunsetsu };
}

type Retokenizing = Pick<ReadOptions, 'model' | 'userDictionary' | 'onNote'> & {
  readonly retokenize?: boolean;
};

/** Refuses the tokenizer's options for a model that cannot take its morphemes. */
export function checkTokenizerSuits(
  model: ReadOptions['model'],
  { retokenize, userDictionary }: Retokenizing,
): void {
  if (!model || model.tagSet === 'ipadic' || !(retokenize || userDictionary)) return;
  throw new KakariError(
    `the tokenizer gives IPADIC tags, but the model was trained on ${TAG_SET_NAMES[model.tagSet]} tags`,
    `Leave out ${retokenize ? '--retokenize' : '--user-dictionary'}, or use a model trained with --retokenize`,
  );
}

/**
 * What `retokenize` asks for when parsing: a function that brings morphemes to the tokenizer's own.
 * Without it they stay as they are, and a user dictionary cannot reach them.
 */
export async function retokenizerFor(options: Retokenizing): Promise<(sentences: Sentence[]) => Sentence[]> {
  const { model, userDictionary, retokenize } = options;
  checkTokenizerSuits(model, options);
  const tokenizer = retokenize ? await tokenizerFor(options) : undefined;
  const onNote = onceEach(options.onNote);
  const isTagged = ({ offset, morphemes }: Sentence): boolean => offset === undefined && morphemes.length > 0;
  return (sentences) => {
    if (tokenizer) return sentences.map((each) => (isTagged(each) ? tokenizeAgain(each, tokenizer) : each));
    if (userDictionary && sentences.some(isTagged)) {
      onNote('the input is already in morphemes, so the user dictionary counts only with --retokenize');
    }
    return sentences;
  };
}

/** Retokenizes a sentence at a time, and keeps the report. */
export class Retokenizer {
  readonly report = { sentences: 0, boundaries: 0, moved: 0, merged: 0, misaligned: [] as SkippedSentence[] };

  /** `mostListed` bounds the list of misaligned sentences, for a stream that may not end. */
  constructor(
    private readonly tokenizer: Tokenizer,
    private readonly mostListed = Infinity,
  ) {}

  carry(sentence: Sentence, keepCompounds = false): Sentence {
    const { report } = this;
    const morphemes = tokensOf(sentence, this.tokenizer, keepCompounds);
    const { bunsetsu, cut } = align(sentence, morphemes);
    const merged = sentence.bunsetsu.length - bunsetsu.length;
    report.sentences++;
    report.boundaries += Math.max(sentence.bunsetsu.length - 1, 0);
    report.merged += merged;
    report.moved += cut.length - merged;
    if (cut.length > 0 && report.misaligned.length < this.mostListed) {
      const reason = `a bunsetsu ends inside the token "${cut[0]}"`;
      report.misaligned.push({ file: sentence.file, line: sentence.line, reason });
    }
    return { ...sentence, tagSet: 'ipadic', morphemes, bunsetsu };
  }
}

export async function loadRetokenizer(words?: UserDictionary): Promise<Retokenizer> {
  return new Retokenizer((await loadTokenizer()).with(words));
}

export async function retokenize(
  corpus: Corpus,
  words = corpus.userDictionary,
): Promise<{ corpus: Corpus; report: RetokenizeReport }> {
  const retokenizer = await loadRetokenizer(words);
  const sentences = corpus.sentences.map((sentence) => retokenizer.carry(sentence));
  return { corpus: { ...corpus, sentences, tagSet: 'ipadic' }, report: retokenizer.report };
}

/** One training sentence in this many keeps its compound particles whole, so that the model takes MeCab's output too. */
const AS_MECAB = 5;

/** The report is of the tokenizer's own morphemes. */
export async function retokenizeForTraining(
  given: Corpus,
): Promise<{ corpus: Corpus; report: RetokenizeReport }> {
  const { corpus, report } = await retokenize(given);
  const retokenizer = await loadRetokenizer(given.userDictionary);
  for (let index = AS_MECAB - 1; index < given.sentences.length; index += AS_MECAB) {
    corpus.sentences[index] = retokenizer.carry(given.sentences[index], true);
  }
  return { corpus, report };
}
