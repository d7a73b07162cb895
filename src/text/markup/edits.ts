/** Hiding or replacing parts of a text, while keeping the way back to it. */

export interface NormalText {
  readonly text: string;
  /** Where each code unit of `text` starts in the text as given, then that text's length. Absent if both are one. */
  readonly offsets?: readonly number[];
}

/** A span that is analysed as `text`, or as nothing. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text?: string;
  /** It belongs to the word after it, as an opening mark does. By default it belongs to the word before. */
  readonly opens?: boolean;
}

/** Hides the first `opening` and the last `closing` code units of a match. */
export function hideEnds({ 0: match, index }: RegExpExecArray, opening: number, closing: number): Edit[] {
  const end = index + match.length;
  return [
    { start: index, end: index + opening, opens: true },
    { start: end - closing, end },
  ];
}

/** Of edits that overlap, the one that starts first holds, and of those the longest. */
export function applyEdits(source: NormalText, edits: readonly Edit[]): NormalText {
  if (edits.length === 0) return source;
  const given = source.text;
  const offsets: number[] = [];
  let text = '';
  let copied = 0;
  let opened: number | undefined;
  function add(piece: string, start: number, end: number): void {
    text += piece;
    for (let unit = 0; unit < piece.length; unit++) {
      offsets.push(opened ?? Math.min(start + unit, end - 1));
      opened = undefined;
    }
    copied = end;
  }
  for (const edit of [...edits].sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < copied) continue;
    add(given.slice(copied, edit.start), copied, edit.start);
    if (edit.opens) opened ??= edit.start;
    add(edit.text ?? '', edit.start, edit.end);
  }
  add(given.slice(copied), copied, given.length);
  offsets.push(given.length);
  offsets[0] = 0;
  return { text, offsets: source.offsets ? offsets.map((at) => source.offsets![at]) : offsets };
}
