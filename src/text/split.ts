/** Where the sentences of a line end. Half- and full-width marks count alike. */

const OPENING = '「『（(［[｛{〈《【〔“｢';
const CLOSING = '」』）)］]｝}〉》】〕”｣';
const MARKS = /[。｡．.！!？?「『（(［[｛{〈《【〔“｢」』）)］\]｝}〉》】〕”｣]/g;
const STOP_BEFORE_THE_END = /[。｡．.！!？?]./s;
/** What a sentence keeps after its last mark. */
const TRAILER = /[。｡．.！!？?」』）)］\]｝}〉》】〕”｣…‥\p{M}]*\s*/uy;
const ALPHANUMERIC = /[0-9A-Za-z０-９Ａ-Ｚａ-ｚ]/;
const JAPANESE = /[ぁ-ヿ一-鿿々ｦ-ﾟ」』）)｣]/;
/** Words that carry a sentence on, as in すごい！と思った. */
const CONTINUATION =
  /[、，,､を]|って|など|と(?!ても|ころ[がで]|[にも]かく|りあえず|くに|きどき|なり|うとう)/y;

function endOfMatch(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** For each opening bracket that is closed, where. One that is never closed must not swallow the line. */
function pairBrackets(line: string): Map<number, number> {
  const pairs = new Map<number, number>();
  const open = new Map<string, number[]>();
  for (const { 0: mark, index } of line.matchAll(MARKS)) {
    const kind = (OPENING[CLOSING.indexOf(mark)] ?? mark).normalize('NFKC');
    if (!open.has(kind)) open.set(kind, []);
    if (OPENING.includes(mark)) open.get(kind)!.push(index);
    else if (open.get(kind)!.length > 0) pairs.set(open.get(kind)!.pop()!, index);
  }
  return pairs;
}

/** Whether the mark at `at`, whose trailer runs to `end`, ends a sentence. */
function isStop(line: string, at: number, end: number): boolean {
  const mark = line[at];
  if (mark === '。' || mark === '｡') return true;
  if (endOfMatch(CONTINUATION, line, end) >= 0) return false;
  const before = line[at - 1] ?? '';
  const spaced = /\s/.test(line[end - 1]);
  // 3.14, example.com, 設定.txt, an ellipsis.
  if (mark === '.' || mark === '．') {
    return JAPANESE.test(before) && !/[.．a-zａ-ｚ]/.test(line[at + 1] ?? '');
  }
  // Yahoo!ニュース, a URL's query.
  return spaced || !ALPHANUMERIC.test(before);
}

/** The sentences of a line, which join to it exactly. An empty line is one empty sentence. */
export function splitSentences(line: string): string[] {
  if (!STOP_BEFORE_THE_END.test(line)) return [line];
  const pairs = pairBrackets(line);
  const sentences: string[] = [];
  let start = 0;
  for (let next = endOfMatch(MARKS, line, 0); next >= 0; next = endOfMatch(MARKS, line, next)) {
    const at = next - 1;
    const close = pairs.get(at);
    let ends: boolean;
    if (close !== undefined) {
      next = close + 1;
      // A quotation that stands alone: 「暑い。」父は窓を開けた。
      ends = at === start && /^[。｡][」｣][^ぁ-ゖ、，,､。｡（(]/.test(line.slice(close - 1, close + 2));
      if (ends) next = endOfMatch(TRAILER, line, next);
    } else if (OPENING.includes(line[at]) || CLOSING.includes(line[at])) continue;
    else ends = isStop(line, at, (next = endOfMatch(TRAILER, line, next)));
    if (ends) sentences.push(line.slice(start, (start = next)));
  }
  const rest = line.slice(start);
  // Symbols after the last stop, as in やった！🎉, are no sentence of their own.
  sentences.push(/[\p{L}\p{N}]/u.test(rest) ? rest : (sentences.pop() ?? '') + rest);
  return sentences;
}
