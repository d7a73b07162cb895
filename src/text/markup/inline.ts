/** Marks that are unmistakable in any text: HTML's ruby and paired tags, bold type, links and a terminal's colours. */
import { hideEnds, type Edit } from './edits.js';

/** HTML lets the closing tag of a reading be left out. */
const HTML_RUBY =
  /<(rt|rp|rtc)(?:\s[^<>]*)?>(?:(?!<\/?(?:ruby|rb)\b)[^]){0,300}?(?:<\/\1\s*>|(?=<\/ruby\s*>|<r[bpt][\s>]))|<\/?(?:ruby|rbc?|rtc?|rp)(?:\s[^<>]*)?>/gi;
const RUBY_END = /<\/(?:ruby|rt)\s*>/i;
/** Ruby is laid out over lines for the writer's sake. */
const RUBY_LAYOUT = /(?<=<ruby(?:\s[^<>]{0,200})?>|<\/r[bpt]>)\s+|(?<!\s)\s+(?=<\/?r[bpt]\b|<\/ruby)/gi;
const TAG = /<(\/?)(a|b|i|u|s|em|strong|span|font|mark|small|big|ins|del|code)(?:\s[^<>]*)?>/gi;

const BOLD = /(?<![*\\])(\*{2,3})(?![\s*])((?:[^*]|\*(?!\*)){0,1000}?[^\s*\\])\1(?!\*)/g;
const LINK = /\[(?:[^[\]]{1,300})(\]\(https?:\/\/(?:[^\s()]|\([^\s()]*\)){1,2000}\))/g;
// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[([\d;]{0,40})m/g;
/** `2**3**4` is arithmetic. */
const JAPANESE = /[ぁ-ヺ一-鿿ｦ-ﾝ]/;

export function findHtmlRuby(text: string): Edit[] {
  if (!RUBY_END.test(text)) return [];
  return [...text.matchAll(HTML_RUBY), ...text.matchAll(RUBY_LAYOUT)].map(({ 0: tag, index }) => ({
    start: index,
    end: index + tag.length,
    opens: /^<r[ub]/i.test(tag),
  }));
}

/** A tag with no partner is being talked about: `<b>は太字にする`. */
function findPairedTags(text: string): Edit[] {
  const edits: Edit[] = [];
  const open = new Map<string, Edit>();
  for (const { 0: tag, 1: slash, 2: name, index: start } of text.matchAll(TAG)) {
    const [key, end] = [name.toLowerCase(), start + tag.length];
    const opening = open.get(key);
    if (!slash) open.set(key, { start, end, opens: true });
    else if (opening && open.delete(key)) edits.push(opening, { start, end });
  }
  return edits;
}

function isBold({ 0: match, 2: inside, index, input }: RegExpExecArray): boolean {
  const around = (input[index - 1] ?? '') + (input[index + match.length] ?? '');
  return JAPANESE.test(inside) || (/[\p{L}\p{N}、。]/u.test(inside) && !/[\w)(/]/.test(around));
}

export function findInlineMarks(text: string): Edit[] {
  return [
    ...(text.includes('</') ? [...findHtmlRuby(text), ...findPairedTags(text)] : []),
    ...[...text.matchAll(BOLD)]
      .filter(isBold)
      .flatMap((bold) => hideEnds(bold, bold[1].length, bold[1].length)),
    ...[...text.matchAll(LINK)].flatMap((link) => hideEnds(link, 1, link[1].length)),
    ...[...text.matchAll(COLOUR)].map(({ 0: code, 1: colour, index: start }) => ({
      start,
      end: start + code.length,
      opens: Number(colour) !== 0,
    })),
  ];
}
