/** From a line or a paragraph to the morphemes of its sentences. */
import { KakariError, type Place } from '../base/errors.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import type { Morpheme } from '../sentence/sentence.js';
import { spaceMorpheme } from '../sentence/tag-sets.js';
import { asGiven } from '../sentence/trim.js';
import type { Edit } from './markup/edits.js';
import { withoutMarkup } from './markup/markup.js';
import { withUsualCharacters } from './normalize.js';
import { splitSentences } from './splitter/split.js';
import type { Tokenizer } from './tokenizer.js';
import { isOverlong, isUnpunctuated, splitTranscript } from './splitter/transcript.js';

/** `auto` finds the sentences on each line, `lines` takes each line for one, `paragraphs` first joins wrapped lines. */
export const SPLIT_MODES = ['auto', 'lines', 'paragraphs'] as const;
export type SplitMode = (typeof SPLIT_MODES)[number];

export interface SegmentOptions {
  /** Default `auto`. */
  readonly split?: SplitMode;
  onNote?(message: string): void;
}

/** A line or a paragraph, with the marks that its format has found in it. */
export interface Passage {
  readonly text: string;
  readonly marks?: readonly Edit[];
}

const CUT_WITHOUT_STOPS =
  'a long stretch of text has no full stops, so it was cut after sentence-final forms; --split lines leaves each line whole';
const NOTHING = spaceMorpheme('', 'ipadic');
/** With NEL and the blank braille pattern, which `trim` leaves. */
const SPACE = /[\s\u0085\u2800]/;

function sentencesIn(text: string, tokenizer: Tokenizer, { split, onNote }: SegmentOptions): string[] {
  if (split === 'lines') return [text];
  if (split && !SPLIT_MODES.includes(split))
    throw new KakariError(`unknown way to split, "${split}"`, `Give one of ${SPLIT_MODES.join(', ')}`);
  const sentences = splitSentences(text, tokenizer);
  const isSpeech = isUnpunctuated(text);
  if (!isSpeech && !sentences.some(isOverlong)) return sentences;
  const pieces = sentences.flatMap((each) =>
    isSpeech || isOverlong(each) ? splitTranscript(each, tokenizer) : each,
  );
  if (pieces.length > sentences.length) onNote?.(CUT_WITHOUT_STOPS);
  return pieces;
}

/** The span without the spaces at its ends. */
function trimmed(text: string, start: number, end: number): [start: number, end: number] {
  while (start < end && SPACE.test(text[start])) start++;
  while (end > start && SPACE.test(text[end - 1])) end--;
  return [start, end];
}

/**
 * The surfaces of all the sentences join to the text exactly: what is not analysed joins a word beside it.
 * `place` is for an error, and `marks` are those of the text's format.
 */
export function segment(
  given: string,
  tokenizer: Tokenizer,
  options: SegmentOptions,
  place: Place,
  marks?: readonly Edit[],
): Morpheme[][] {
  const { text, offsets } = withUsualCharacters(withoutMarkup(given, tokenizer, marks));
  const [first, last] = trimmed(text, 0, text.length);
  const sentences = sentencesIn(text.slice(first, last), tokenizer, options);
  if (first === last) return [given === '' ? [] : [asGiven(NOTHING, given)]];
  let next = first;
  let used = 0;
  return sentences.map((sentence) => {
    if (sentence.length > LIMITS.sentenceCharacters) throw pastLimit('sentenceCharacters', place);
    const [start, end] = trimmed(text, next, (next += sentence.length));
    const morphemes = start === end ? [NOTHING] : tokenizer.tokenize(text.slice(start, end));
    const givenEnd = next === last ? given.length : (offsets?.[next] ?? next);
    if (!offsets && start === used && end === givenEnd) {
      used = end;
      return morphemes;
    }
    let at = start;
    return morphemes.map((morpheme) => {
      at += morpheme.surface.length;
      return asGiven(morpheme, given.slice(used, (used = at === end ? givenEnd : (offsets?.[at] ?? at))));
    });
  });
}
