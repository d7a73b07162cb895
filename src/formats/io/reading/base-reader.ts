/** What the readers share: where sentences go, and how one is gathered from lines. */
import { KakariError } from '../../../base/errors.js';
import type { Lines } from '../input/lines.js';
import { LIMITS, pastLimit } from '../../../sentence/limits.js';
import { NO_HEAD } from '../../../sentence/sentence.js';
import type { Bunsetsu, LinkType, Morpheme, Sentence, TagSet } from '../../../sentence/sentence.js';
import type { Entry } from '../../../sentence/morpheme-pool.js';

import { sentenceEnds } from './sentence-ends.js';

const CUT_WITHOUT_EOS = 'the morphemes have no EOS lines, so they were cut at the ends of sentences';

type Origin = Pick<Sentence, 'file' | 'line' | 'id' | 'document'>;

/** A sentence that cannot be used. Those around it still can. */
export class SentenceFault extends KakariError {
  constructor(
    readonly reason: string,
    readonly origin: Origin,
    readonly remedy = 'Mend the sentence or remove it',
  ) {
    super(reason, remedy, origin);
  }
}

/** Where a reader puts what it reads. */
export interface Sink {
  readonly file?: string;
  /** Where reading starts inside a file: the tag set of the sentences before. */
  readonly tagSet?: TagSet;
  sentence(sentence: Sentence): void;
  fault(fault: SentenceFault): void;
  /** Something that the user should know of how the input was read. Repeats are dropped. */
  note(message: string): void;
}

export interface Reader {
  /** Reads to the end of the block. */
  read(lines: Lines): void;
  /** The input has ended. */
  end(): void;
}

/** Other schemes' link types, such as `F` and `DX`, count as plain. */
export function linkTypeOf(letter: string | undefined): LinkType {
  return letter === 'P' || letter === 'A' || letter === 'I' ? letter : 'D';
}

export function isEos({ bytes, start, end }: Lines): boolean {
  return end - start === 3 && bytes[start] === 0x45 && bytes[start + 1] === 0x4f && bytes[start + 2] === 0x53;
}

/** The end of the digits that start at `at`. */
export function skipDigits(bytes: Buffer, at: number): number {
  while (bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
  return at;
}

export function integerAt(bytes: Buffer, start: number, end: number): number {
  if (bytes[start] === 0x2d) return -integerAt(bytes, start + 1, end) | 0;
  let value = 0;
  for (let at = start; at < end; at++) value = 10 * value + bytes[at] - 0x30;
  return value;
}

/** Where the letter of a link such as `2D` or `-1D` stands, or -1 if no link starts at `start`. */
export function linkLetterAt(bytes: Buffer, start: number): number {
  const digits = bytes[start] === 0x2d ? start + 1 : start;
  const end = skipDigits(bytes, digits);
  return end > digits && end < digits + 9 && bytes[end] >= 0x41 && bytes[end] <= 0x5a ? end : -1;
}

type OpenBunsetsu = { -readonly [Key in keyof Bunsetsu]: Bunsetsu[Key] };

/** Gathers a sentence from the lines of a format that has one morpheme on a line. */
export abstract class MorphemeReader implements Reader {
  protected id?: string;
  protected document?: string;
  protected lacksSurfaces = false;
  protected entries: Entry[] = [];
  protected bunsetsu: OpenBunsetsu[] = [];
  protected line = 0;
  /** The tag set of the last sentence, which one that proves none of its own takes. */
  protected tagSet?: TagSet;
  private firstLine = 0;
  private lastEnd?: number;
  /** Until the input has ended a sentence itself, it may lack EOS: the line of each entry, in case it must be cut. */
  private entryLines?: number[];
  private flaw?: { reason: string; line: number };

  constructor(protected readonly sink: Sink) {
    this.tagSet = sink.tagSet;
  }

  /** Takes any line that is not empty. */
  protected abstract take(line: Lines): void;

  protected takeBlank(): void {}

  read(lines: Lines): void {
    // Reading may start inside a file.
    if (this.lastEnd === undefined && lines.number === 0) this.entryLines = [];
    this.lastEnd ??= lines.number;
    while (lines.next()) {
      const line = (this.line = lines.number);
      if (line - this.lastEnd > LIMITS.sentenceLines) throw pastLimit('sentenceLines', this.origin(line));
      if (lines.start === lines.end) this.takeBlank();
      else {
        this.firstLine ||= line;
        this.take(lines);
      }
    }
  }

  end(): void {
    this.cutAtSentenceEnds();
    if (this.hasBegun || this.flaw) this.endSentence();
  }

  protected get file(): string | undefined {
    return this.sink.file;
  }

  protected get hasBegun(): boolean {
    return this.entries.length > 0 || this.bunsetsu.length > 0;
  }

  /** Ends a sentence whose own end is missing, at the line that opens the next. */
  protected startSentence(): void {
    if (this.hasBegun) this.endSentence();
    this.firstLine = this.line;
  }

  protected addMorpheme(entry: Entry): void {
    this.entryLines?.push(this.line);
    if (this.entries.push(entry) <= LIMITS.morphemes) return;
    this.cutAtSentenceEnds();
    if (this.entries.length > LIMITS.morphemes) throw pastLimit('morphemes', this.origin(this.line));
  }

  /** Hands on all but the last sentence of morphemes that no EOS has parted. A blank line parts them too. */
  private cutAtSentenceEnds(): void {
    const { entries, entryLines: lines } = this;
    if (!lines || entries.length === 0 || this.bunsetsu.length > 0 || this.flaw) return;
    const ends = new Set(sentenceEnds(entries.map((entry) => entry.in(entry.proves ?? entry.suggests))));
    const gaps = lines.flatMap((line, at) => (at > 0 && line > lines[at - 1] + 1 ? [at] : []));
    // Where most lines have one after them, they are only spacing.
    if (2 * gaps.length < lines.length - 1) for (const at of gaps) ends.add(at);
    let start = 0;
    for (const end of [...ends].sort((a, b) => a - b)) {
      this.sink.note(CUT_WITHOUT_EOS);
      this.entries = entries.slice(start, end);
      this.endSentence();
      this.firstLine = lines[(start = end)];
    }
    [this.entries, this.entryLines] = [entries.slice(start), lines.slice(start)];
  }

  protected addBunsetsu(head: number, type: LinkType): void {
    const start = this.entries.length;
    if (start > 0 && this.bunsetsu.length === 0) this.reject('morphemes come before the first bunsetsu');
    this.closeBunsetsu();
    // A head too large to be an index must stay a small integer, and stay wrong.
    head = Number.isNaN(head) ? NO_HEAD : Math.max(-2, Math.min(head, LIMITS.line));
    if (this.bunsetsu.push({ start, end: start, head, type }) > LIMITS.bunsetsu) {
      throw pastLimit('bunsetsu', this.origin(this.line));
    }
  }

  /** Opens a bunsetsu if a link such as `2D` starts at this byte. */
  protected takeLink(bytes: Buffer, start: number): boolean {
    const letter = linkLetterAt(bytes, start);
    if (letter < 0) return false;
    this.addBunsetsu(integerAt(bytes, start, letter), linkTypeOf(String.fromCharCode(bytes[letter])));
    return true;
  }

  /** Marks the sentence as unreadable, for the first reason given. */
  protected reject(reason: string): void {
    this.flaw ??= { reason, line: this.line };
  }

  protected endSentence(): void {
    this.closeBunsetsu();
    const { id, document, entries, bunsetsu, flaw, firstLine: line } = this;
    if (flaw) {
      this.sink.fault(new SentenceFault(flaw.reason, this.origin(flaw.line)));
    } else {
      const tagSet = this.detectTagSet();
      const morphemes = new Array<Morpheme>(entries.length);
      for (let at = 0; at < entries.length; at++) morphemes[at] = entries[at].in(tagSet);
      const sentence = { id, document, tagSet, morphemes, bunsetsu, file: this.sink.file, line };
      this.sink.sentence(this.lacksSurfaces ? { ...sentence, lacksSurfaces: true } : sentence);
    }
    this.id = this.flaw = this.entryLines = undefined;
    this.entries = [];
    this.bunsetsu = [];
    this.firstLine = 0;
    this.lastEnd = this.line;
  }

  private closeBunsetsu(): void {
    if (this.bunsetsu.length === 0) return;
    const last = this.bunsetsu[this.bunsetsu.length - 1];
    last.end = this.entries.length;
    if (last.end === last.start) this.reject(`bunsetsu ${this.bunsetsu.length - 1} has no morphemes`);
  }

  /** By majority (Boyer-Moore), so that one odd tag from a user dictionary decides nothing. */
  private detectTagSet(): TagSet {
    let leader = this.tagSet;
    let margin = 0;
    for (const { proves } of this.entries) {
      if (proves === undefined) continue;
      if (margin === 0) leader = proves;
      margin += proves === leader ? 1 : -1;
    }
    if (margin > 0 || this.tagSet === undefined) this.tagSet = leader;
    return this.tagSet ?? this.entries[0]?.suggests ?? 'juman';
  }

  private origin(line: number): Origin {
    return { file: this.sink.file, line, id: this.id, document: this.document };
  }
}
