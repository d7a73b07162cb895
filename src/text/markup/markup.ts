/** Raw text without its markup and ruby. */
import type { Tokenizer } from '../tokenizer.js';
import { applyEdits, type Edit, type NormalText } from './edits.js';
import { findInlineMarks } from './inline.js';
import { findNotes, findRuby } from './ruby.js';

/** A quick test that passes over most text. It must match wherever any markup would be found. */
// eslint-disable-next-line no-control-regex
const MARKUP = /[《\ufff9\x1b]|<\/|\*\*|\]\(h|\[\[rb|[（(【〔〈［[|][＃#ぁ-ヺｦ-ﾟ]/;

/** `marks` are those that the text's own format has found. */
export function withoutMarkup(text: string, tokenizer: Tokenizer, marks: readonly Edit[] = []): NormalText {
  if (marks.length === 0 && !MARKUP.test(text)) return { text };
  // In this order, since a tag or a note may stand between a word and its ruby.
  const untagged = applyEdits({ text }, [...marks, ...findInlineMarks(text)]);
  const unnoted = applyEdits(untagged, findNotes(untagged.text));
  return applyEdits(unnoted, findRuby(unnoted.text, tokenizer));
}
