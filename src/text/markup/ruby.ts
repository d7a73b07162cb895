/** Ruby in plain text, and the notes of Aozora Bunko. */
import type { Tokenizer } from '../tokenizer.js';
import { hideEnds, type Edit } from './edits.js';
import { isGloss, isRuby } from './readings.js';

/** A note may hold another, as where it quotes a character that JIS lacks. */
const NOTE =
  /(※?)(?:［[＃#](?:[^［］]|［[^［］]{0,200}］){1,500}］|\[#(?=[^[\]]{0,100}(?:[「」]|字下げ|字上げ|地付き|傍点|見出し|改[ペ丁頁段行]|水準|終わり))[^[\]]{1,200}\])/g;
const LOOKS_BACK = /^.[＃#]「|終わり.$/;
const CODE_POINT = /U\+([\dA-F]{4}|[1-3][\dA-F]{4})(?![\dA-F])/;
const GAIJI_RUBY = /《([ぁ-ゖ]{1,8})》/y;

/** Ruby whose start is marked, so that anything may be read as anything. Group 1 opens it, and group 2 closes it. */
const MARKED = [
  /([｜|])[^｜|《》。]{1,60}(《[^《》]{1,100}》)/g,
  /(｜)[^\s｜（(《。、]{1,20}([（(][ぁ-ゖァ-ヶー・]{1,40}[）)])/g,
  // Kakuyomu's emphasis dots, pixiv's ruby, Denden Markdown's, and Unicode's own.
  /(《《)[^《》]{1,200}(》》)/g,
  /(\[\[rb: ?)[^>[\]]{1,60}?( ?>[^>[\]]{1,100}\]\])/g,
  /(\{)\p{sc=Han}[^{}|]{0,30}(\|[ぁ-ゖァ-ヶー|]{1,60}\})/gu,
  /(\ufff9)[^\ufff9-\ufffb]{1,60}(\ufffa[^\ufff9-\ufffb]{0,100}\ufffb)/g,
];

const KANA = '[ぁ-ゖァ-ヺｦ-ﾟ][ぁ-ゖァ-ヺｦ-ﾟーゝゞヽヾ\\p{Mn}゛゜・＝／″＼\\s\\u200b]{0,40}';
const BRACKETED = new RegExp(`《${KANA}》|[（(]${KANA}[）)]|[【〔〈［[]${KANA}[】〕〉］\\]]`, 'gu');
/** Characters on either side that are enough to tag the words there. */
const CONTEXT = 16;

/** `※` and its note stand for a character: the one that the note gives, else its ruby, else `※` itself. */
function gaijiEdit({ 0: note, index: start, input }: RegExpExecArray): Edit {
  const end = start + note.length;
  const point = parseInt(CODE_POINT.exec(note)?.[1] ?? '', 16);
  if (point > 0x20) return { start, end, text: String.fromCodePoint(point) };
  GAIJI_RUBY.lastIndex = end;
  const ruby = /[\p{sc=Han}｜］]/u.test(input[start - 1] ?? '') ? null : GAIJI_RUBY.exec(input);
  return ruby ? { start, end: end + ruby[0].length, text: ruby[1] } : { start, end, text: '※' };
}

export function findNotes(text: string): Edit[] {
  return [...text.matchAll(NOTE)].map((match) => {
    const { 0: note, 1: gaiji, index: start } = match;
    return gaiji ? gaijiEdit(match) : { start, end: start + note.length, opens: !LOOKS_BACK.test(note) };
  });
}

const letters = (text: string): string => text.replace(/[\s\p{DI}]/gu, '').normalize('NFKC');

export function findRuby(text: string, tokenizer: Tokenizer): Edit[] {
  const edits = MARKED.flatMap((pattern) =>
    [...text.matchAll(pattern)].flatMap((match) => hideEnds(match, match[1].length, match[2].length)),
  );
  for (const { 0: match, index: start } of text.matchAll(BRACKETED)) {
    const end = start + match.length;
    const before = text.slice(Math.max(0, start - CONTEXT), start);
    if (/[ \u3000]$/.test(before)) continue;
    const gloss = {
      before: letters(before),
      kana: letters(match.slice(1, -1)).replace(/[・=]/g, ''),
      after: /^[ぁ-ゖ]*/.exec(text.slice(end, end + CONTEXT))![0],
    };
    if (match[0] === '《' ? isRuby(gloss, tokenizer) : isGloss(gloss, tokenizer)) edits.push({ start, end });
  }
  return edits;
}
