/** Cuts text that has no stops, such as a speech transcript, after sentence-final forms. */
import { LIMITS } from '../../sentence/limits.js';
import { isSpace, type Morpheme } from '../../sentence/sentence.js';
import { endingAt, isBound, opensSentence } from './clause-ends.js';
import type { Tokenizer } from '../tokenizer.js';

/** Characters. Few lines run so far with neither a comma nor a full stop. */
const LONGEST_UNPUNCTUATED = 80;
/** Characters. Without a full stop, and with one: that is about the limit of 1,000 bunsetsu. */
const LONGEST_UNFINISHED = 500;
const LONGEST_WRITTEN = 4000;
/** Characters after which any end of a clause will do. */
const LONGEST_PIECE = 120;
/** Characters tokenized at a time, so that time and memory grow only with the length. */
const WINDOW = 1000;
/** The last words of a window may be cut short. */
const MARGIN = 20;

const DRAWL = /^[〜～ー…]+$/;

export function isUnpunctuated(line: string): boolean {
  return line.length > LONGEST_UNPUNCTUATED && !/[、，､。｡．]/.test(line);
}

export function isOverlong(sentence: string): boolean {
  if (sentence.length <= LONGEST_UNFINISHED) return false;
  return sentence.length > LONGEST_WRITTEN || !/[。｡．]/.test(sentence);
}

/** How good a cut before a word is: 2 ends a sentence, 1 serves when nothing better comes. */
function strengthBefore(words: readonly Morpheme[], index: number): number {
  const next = words[index];
  let last = index - 1;
  while (last >= 0 && (isSpace(words[last]) || DRAWL.test(words[last].surface))) last--;
  if (last < 0 || /^(助詞|助動詞|記号)$/.test(next.pos) || /^(と|っ.*|ー.*)$/.test(next.surface)) return 0;
  // はい and あの open a sentence as often as they make one.
  if (words[last].pos === '感動詞' && words[last].surface.length < 5) return 0;
  const ending = endingAt(words, last);
  if (isBound(next) && (ending !== 'final' || next.pos !== '名詞')) return 0;
  // か also joins nouns, as in 犬か猫.
  if (ending === 'final')
    return words[last].surface === 'か' && endingAt(words, Math.max(last - 1, 0)) !== 'final' ? 1 : 2;
  if (ending === 'plain') return opensSentence(next) || last < index - 1 ? 2 : 1;
  return words[last].subpos === '接続助詞' ? 1 : 0;
}

/** Pieces that join to the text. A stretch with no predicate stays whole. */
export function splitTranscript(text: string, tokenizer: Tokenizer): string[] {
  const pieces: string[] = [];
  let start = 0;
  let fallback = 0;
  const cut = (at: number): unknown => pieces.push(text.slice(start, (start = at)));
  for (let from = 0; from < text.length && from - start <= LIMITS.sentenceCharacters;) {
    const words = tokenizer.tokenize(text.slice(from, from + WINDOW));
    const end = from + WINDOW < text.length ? from + WINDOW - MARGIN : text.length;
    const opening = from;
    let at = from + words[0].surface.length;
    for (let index = 1; index < words.length && at < end; at += words[index++].surface.length) {
      const strength = strengthBefore(words, index);
      if (strength === 2) cut(at);
      else if (strength === 1) fallback = at;
      if (at - start > LONGEST_PIECE && fallback > start) cut(fallback);
    }
    // The next window starts with the unfinished sentence, unless that would gain little ground.
    from = end < text.length && start > opening + WINDOW / 2 ? start : at;
  }
  cut(text.length);
  return pieces;
}
