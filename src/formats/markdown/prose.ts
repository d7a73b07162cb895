/** The prose of some blocks of Markdown, and the marks inside it. */
import { parse, postprocess, preprocess } from 'micromark';
import { gfmFootnote } from 'micromark-extension-gfm-footnote';
import { gfmTable } from 'micromark-extension-gfm-table';
import { hideEnds, type Edit } from '../../text/markup/edits.js';
import type { Passage } from '../../text/segment.js';
import { findUrls } from '../../text/splitter/urls.js';
import { findCharacterReferences, findTags } from '../text/html.js';

/** `start` is in the source, and the marks count from there. */
export interface Prose extends Passage {
  readonly start: number;
}

const OPTIONS = { extensions: [gfmFootnote(), gfmTable()] };
/** Most blocks need no parser: a paragraph, heading or list item that holds none of `SYNTAX`. */
const ONE_LINE_BLOCK = /^(?:#{1,6}|[-*+]|\d{1,9}[.)]) (?=[^#\n]+\n*$)/;
const SYNTAX = /[*_`[<&\\|~={$]|^[ \t]*[-+#>:\d]|^[ \t]|[ \t]$|\n\n./m;

const PROSE = new Set(['paragraph', 'atxHeadingText', 'setextHeadingText', 'tableContent']);
const PAIRED = new Set([
  'emphasisSequence',
  'strongSequence',
  'codeTextSequence',
  'labelMarker',
  'autolinkMarker',
]);
const PARENTS = new Set(['emphasis', 'strong', 'codeText', 'label', 'autolink']);
const HIDDEN = new Set([
  'image',
  'resource',
  'reference',
  'gfmFootnoteCall',
  'hardBreakEscape',
  'codeTextPadding',
]);

/** Blocks that CommonMark takes for prose: formulas, the fences of `:::note`, and the imports of MDX. */
const NOT_PROSE = /^ {0,3}\$\$[^]{0,10000}?\$\$[ \t]*$|^:{3,}.*|^import .* from ['"].*/gm;
const NOT_PROSE_IN_HTML =
  /<!--[^]*?(?:-->|$)|<(pre|script|style|textarea|svg)\b[^]*?(?:<\/\1>|$)|<[?!][^<>]*>|<\/?(?:p|div|h[1-6]|[uod]l|li|d[td]|t[rdh]|table|thead|tbody|tfoot|caption|details|summary|blockquote|section|article|aside|header|footer|nav|fig(?:ure|caption)|center|hr)\b[^<>]*>/gi;

/**
 * Marks that CommonMark misses. It finds no emphasis that touches Japanese on the wrong side, as in `*「猫」*が`,
 * and no reference whose definition lies in another block. Group 1 opens each, and group 2 closes it.
 */
const MISSED_PAIRS = [
  /(?<!\*)(\*{1,3})(?![\s*])[^*]{0,1000}?[^\s*](\1)(?!\*)/g,
  /(?<![\w])(_{1,3})(?![\s_])[^_]{0,1000}?[^\s_](\1)(?![\w])/g,
  /(~~|==)(?![\s~=])[^~=]{0,1000}?[^\s~=](\1)/g,
  /(?<![\w\]])(\[)(?![\^\d])[^[\]]{1,300}(\]\[(?!\^)[^[\]]{0,100}\])/g,
  /(\[\[(?!rb:)(?:[^[\]|]{1,200}\|)?)[^[\]|]{1,200}(\]\])/g,
];
/** Footnotes' numbers, images by reference, boxes of task lists, the names of alerts, and headings' ids. */
const MISSED =
  /\[\^[^\s[\]]{1,100}\]|!\[[^[\]]{0,300}\]\[[^[\]]{0,100}\]|^\[(?:[ xX]\](?=\s)|![A-Za-z]+\])|\{#[\w-]+\}$/g;
const LINE_BREAK = /(?<![ \t])[ \t]*\n[ \t>]*/g;

/** Adds the marks that are found by pattern, outside those that are known and outside URLs. */
function withMissedMarks(text: string, known: readonly Edit[]): Edit[] {
  const units = text.split('');
  for (const { start, end } of known) units.fill('\0', start, end);
  for (const [start, end] of findUrls(text))
    units.fill('\0', start, text.slice(0, end).replace(/[*_~\]]{1,3}$/, '').length);
  const rest = units.join('');
  const spanOf = ({ 0: match, index }: RegExpExecArray): Edit => ({
    start: index,
    end: index + match.length,
  });
  return [
    ...known,
    ...MISSED_PAIRS.flatMap((pattern) =>
      [...rest.matchAll(pattern)].flatMap((match) => hideEnds(match, match[1].length, match[2].length)),
    ),
    ...[...rest.matchAll(MISSED)].map(spanOf),
    ...[...text.matchAll(LINE_BREAK)].map((match) => ({ ...spanOf(match), text: '\n' })),
  ];
}

const moved = (marks: readonly Edit[], by: number): Edit[] =>
  marks.map((mark) => ({ ...mark, start: mark.start + by, end: mark.end + by }));

function proseOfHtml(html: string, start: number): Prose[] {
  const bare = html.replace(NOT_PROSE_IN_HTML, (match) => '\0'.repeat(match.length));
  return [...bare.matchAll(/[^\0\s>][^\0]*/g)].map(({ 0: run, index }) => {
    const text = run.trimEnd();
    const marks = withMissedMarks(text, [...findTags(text), ...findCharacterReferences(text)]);
    return { start: start + index, text, marks };
  });
}

/** The marks of one token. `opens` says that it is the first of a pair. */
function marksOf(type: string, text: string, opens: boolean): Edit[] {
  const whole = { start: 0, end: text.length };
  if (PAIRED.has(type) || HIDDEN.has(type)) return [{ ...whole, opens }];
  if (type === 'htmlText') return findTags(text);
  if (type === 'characterReference') return findCharacterReferences(text);
  if (type === 'characterEscape') return [{ ...whole, text: text[1] }];
  // Code in a sentence is a part of it, in which nothing is markup and no sentence ends.
  if (type === 'codeTextData') return [{ ...whole, text: text.replace(/[?!。？！]/g, '') || text }];
  return [];
}

export function findProse(source: string): Prose[] {
  const opening = ONE_LINE_BLOCK.exec(source)?.[0].length ?? 0;
  const rest = source.slice(opening).trimEnd();
  if (!SYNTAX.test(rest)) return [{ start: opening, text: rest }];
  const blanked = source.replace(NOT_PROSE, (match) => match.replace(/[^\n]/g, ' '));
  const events = postprocess(
    parse(OPTIONS)
      .document()
      .write(preprocess()(blanked, undefined, true)),
  );
  const found: Prose[] = [];
  let marks: Edit[] = [];
  let passageStart = -1;
  let pairStart = -1;
  let ruleEnd = 0;
  for (const [step, { type, start: from, end: to }] of events) {
    const [start, end] = [from.offset, to.offset];
    if (type === 'tableDelimiterRow') ruleEnd = end;
    if (start < ruleEnd) continue;
    if (PROSE.has(type)) {
      const text = source.slice(start, end);
      if (step === 'exit') found.push({ start, text, marks: withMissedMarks(text, marks) });
      [marks, passageStart] = [[], step === 'enter' ? start : -1];
    } else if (step === 'exit') continue;
    else if (type === 'htmlFlow')
      for (const each of proseOfHtml(source.slice(start, end), start)) found.push(each);
    else if (PARENTS.has(type)) pairStart = start;
    else if (passageStart >= 0)
      marks.push(
        ...moved(marksOf(type, source.slice(start, end), start === pairStart), start - passageStart),
      );
  }
  return found;
}

/** One for each of its lines. */
export function linesOfProse({ start, text, marks = [] }: Prose): Prose[] {
  return [...text.matchAll(/[^\s>].*/g)].map(({ 0: line, index }) => {
    const inside = marks.filter((mark) => mark.start >= index && mark.end <= index + line.length);
    return { start: start + index, text: line, marks: moved(inside, -index) };
  });
}
