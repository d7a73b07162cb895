import { KakariError } from '../../base/errors.js';
import { LIMITS, pastLimit } from '../limits.js';
import { LINK_TYPES, NO_HEAD } from '../sentence.js';
import type { Bunsetsu, LinkType, Sentence, TagSet } from '../sentence.js';
import type { Entry } from './lexicon.js';

type Origin = Pick<Sentence, 'file' | 'line' | 'id' | 'document'>;

/** A sentence that cannot be used. Those around it still can. */
export class SentenceFault extends KakariError {
  constructor(
    readonly reason: string,
    readonly origin: Origin,
    remedy = 'Mend the sentence or remove it',
  ) {
    super(reason, remedy, origin);
  }
}

/** Where a reader puts what it reads. */
export interface Sink {
  readonly file?: string;
  sentence(sentence: Sentence): void;
  fault(fault: SentenceFault): void;
}

export interface Reader {
  read(text: string, line: number): void;
  /** The input has ended. */
  end(): void;
}

/** Other schemes' link types, such as `F` and `DX`, count as plain. */
export function linkTypeOf(letter: string | undefined): LinkType {
  return LINK_TYPES.find((type) => type === letter) ?? 'D';
}

/** The start of a line, for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

type OpenBunsetsu = { -readonly [Key in keyof Bunsetsu]: Bunsetsu[Key] };

/** Gathers a sentence from the lines of a format that has one morpheme on a line. */
export abstract class MorphemeReader implements Reader {
  protected id?: string;
  protected document?: string;
  protected entries: Entry[] = [];
  protected bunsetsu: OpenBunsetsu[] = [];
  protected line = 0;
  /** The tag set of the last sentence, which one that proves none of its own takes. */
  protected tagSet?: TagSet;
  private firstLine = 0;
  private lastEnd = 0;
  private flaw?: { reason: string; line: number };

  constructor(private readonly sink: Sink) {}

  /** Takes any line that is not empty. */
  protected abstract take(text: string): void;

  protected takeBlank(): void {}

  read(text: string, line: number): void {
    this.line = line;
    if (line - this.lastEnd > LIMITS.sentenceLines) throw pastLimit('sentenceLines', this.origin(line));
    if (text === '') return this.takeBlank();
    this.firstLine ||= line;
    this.take(text);
  }

  end(): void {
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
    if (this.entries.push(entry) > LIMITS.morphemes) throw pastLimit('morphemes', this.origin(this.line));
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
      const morphemes = entries.map((entry) => entry.in(tagSet));
      this.sink.sentence({ id, document, tagSet, morphemes, bunsetsu, file: this.sink.file, line });
    }
    this.id = this.flaw = undefined;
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
