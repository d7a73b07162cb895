/** The HTML that Markdown and subtitles may hold. */
import { decodeHTMLStrict } from 'entities/decode';
import type { Edit } from '../../text/markup/edits.js';

const TAG = /<\/?[A-Za-z][\w.:-]*(?:\s[^<>]{0,2000})?\/?>|<!--[^]{0,5000}?-->/g;
const REFERENCE = /&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z][A-Za-z\d]{1,31});/g;

export function findTags(text: string): Edit[] {
  return [...text.matchAll(TAG)].map(({ 0: tag, index: start }) => {
    const end = start + tag.length;
    return /^<br\b/i.test(tag) ? { start, end, text: '\n' } : { start, end, opens: !/^<[/!]/.test(tag) };
  });
}

export function findCharacterReferences(text: string): Edit[] {
  return [...text.matchAll(REFERENCE)].map(({ 0: reference, index: start }) => ({
    start,
    end: start + reference.length,
    text: decodeHTMLStrict(reference),
  }));
}
