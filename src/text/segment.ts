/** From a line or a paragraph to the morphemes of its sentences. */
import { KakariError, type Place } from '../base/errors.js';
import { LIMITS, pastLimit } from '../sentence/limits.js';
import { isSpace, type Morpheme } from '../sentence/sentence.js';
import { spaceMorpheme } from '../sentence/tag-sets.js';
import { asGiven, normalize, restoreSurfaces } from './normalize.js';
import { splitSentences } from './split.js';
import type { Tokenizer } from './tokenizer.js';
import { isOverlong, isUnpunctuated, splitTranscript } from './transcript.js';

/** `auto` finds the sentences on each line, `lines` takes each line for one, `paragraphs` first joins wrapped lines. */
export const SPLIT_MODES = ['auto', 'lines', 'paragraphs'] as const;
export type SplitMode = (typeof SPLIT_MODES)[number];

export interface SegmentOptions {
  /** Default `auto`. */
  readonly split?: SplitMode;
  onNote?(message: string): void;
}

const CUT_WITHOUT_STOPS =
  'a long stretch of text has no full stops, so it was cut after sentence-final forms; --split lines leaves each line whole';
const SPACE = spaceMorpheme(' ', 'ipadic');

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

/** A line break between two sentences is a space, and no part of the first one's last word. */
function detachLineBreak(morphemes: Morpheme[]): Morpheme[] {
  const last = morphemes.at(-1);
  if (!last?.normal || isSpace(last)) return morphemes;
  const word = last.surface.trimEnd();
  const rest = last.surface.slice(word.length);
  if (/[\r\n]/.test(rest)) morphemes.splice(-1, 1, asGiven(last.normal, word), asGiven(SPACE, rest));
  return morphemes;
}

/** The surfaces of all the sentences join to the text exactly. `place` is for an error. */
export function segment(
  given: string,
  tokenizer: Tokenizer,
  options: SegmentOptions,
  place: Place,
): Morpheme[][] {
  const normal = normalize(given);
  let end = 0;
  return sentencesIn(normal.text, tokenizer, options).map((text) => {
    if (text.length > LIMITS.sentenceCharacters) throw pastLimit('sentenceCharacters', place);
    const start = end;
    end += text.length;
    return detachLineBreak(restoreSurfaces(tokenizer.tokenize(text), given, normal, start));
  });
}
