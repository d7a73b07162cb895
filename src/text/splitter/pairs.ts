/** Which brackets and quotation marks belong together. One that is never closed must not swallow the line. */

export const OPENING = '「『（(［[｛{〈《【〔“｢‘〝«';
export const CLOSING = '」』）)］]｝}〉》】〕”｣’〟»';
/** Marks that both open and close. Japanese keyboards give the closing curly ones for both. */
export const QUOTES = '"＂\'＇”’';

export const anyOf = (characters: string): string => `[${characters.replace(']', '\\]')}]`;

const MARKS = new RegExp(anyOf(OPENING + CLOSING + QUOTES), 'g');
const LONGEST_QUOTATION = 500;
const STOP = /[。｡！？!?]/;
const ALPHANUMERIC = /[\dA-Za-z０-９Ａ-Ｚａ-ｚ]/;

const isApostrophe = (line: string, at: number): boolean =>
  "'＇’".includes(line[at]) &&
  /^(?:[A-Za-z].[A-Za-z]|[^].\d\d\D)/.test(`${line[at - 1] ?? ' '}${line.slice(at, at + 4)}`);

/** Not the inches of 27", nor the end of a quotation that began on an earlier line. */
const mayOpen = (line: string, at: number): boolean =>
  !/[\d０-９]/.test(line[at - 1] ?? '') &&
  !(ALPHANUMERIC.test(line[at - 1] ?? '') && "'＇’".includes(line[at])) &&
  !/^(?:$|[\s。、を]|と[、言い思]|って)/.test(line.slice(at + 1, at + 3));

/** A quotation of several sentences must look closed, since its first mark may be a stray one. */
function mayClose(line: string, open: number, at: number): boolean {
  if (at - open > LONGEST_QUOTATION) return false;
  if (!STOP.test(line.slice(open, at))) return true;
  const [before, after] = [line[at - 1], line.slice(at + 1, at + 3)];
  if (/[\d０-９]/.test(before)) return /^(?:と[、言い思答]|って)/.test(after);
  if (/^(?:$|[\s\p{P}をがはに]|と|って|など|の[^ぁ-ゖ]|だ[。っと]|です)/u.test(after)) return true;
  // After a stop it may as well open the next sentence, whose own closing mark then comes before any stop.
  const rest = line.slice(at + 1, at + LONGEST_QUOTATION);
  const next = rest.indexOf(line[at]);
  const opensNext = next > 0 && !STOP.test(rest.slice(0, next)) && !/[はがも、\s]/.test(rest[next - 1]);
  return /[。｡！？!?.…]/.test(before) && !opensNext;
}

/** For each opening mark that is closed, where. */
export function pairMarks(line: string): Map<number, number> {
  const pairs = new Map<number, number>();
  const brackets = new Map<string, number[]>();
  const quotes = new Map<string, number>();
  for (const { 0: mark, index } of line.matchAll(MARKS)) {
    if (isApostrophe(line, index)) continue;
    const kind = (OPENING[CLOSING.indexOf(mark)] ?? mark).normalize('NFKC');
    if (!brackets.has(kind)) brackets.set(kind, []);
    const open = brackets.get(kind)!;
    if (OPENING.includes(mark)) open.push(index);
    else if (open.length > 0) pairs.set(open.pop()!, index);
    else if (quotes.has(kind) && mayClose(line, quotes.get(kind)!, index)) {
      pairs.set(quotes.get(kind)!, index);
      quotes.delete(kind);
    } else if (QUOTES.includes(mark) && mayOpen(line, index)) quotes.set(kind, index);
  }
  return pairs;
}
