/** SRT and WebVTT. Each cue is a document, with its times as fields. */
import { excerpt } from '../../base/errors.js';
import { LIMITS, pastLimit } from '../../sentence/limits.js';
import type { Edit } from '../../text/markup/edits.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import type { Lines } from '../io/input/lines.js';
import { SentenceFault, type Reader, type Sink } from '../io/reading/base-reader.js';
import { readPassages, type DocumentOptions, type Field } from '../io/reading/documents.js';
import { findCharacterReferences, findTags } from '../text/html.js';
import { CUE_NUMBER, TIMING, VTT_HEADER } from './lines.js';

const BROKEN_TIMING = /^\s*[\d:,.]*\d:\d\d[\d:,.]*\s*(?:[-–—]+ ?>|→)|-->\s*\d+:\d\d/;
/** Blocks of WebVTT that are not cues. They end at a blank line. */
const OTHER_BLOCK = /^(?:NOTE(?:\s|$)|(?:STYLE|REGION)\s*$)/;
const VOICE = /<v(?:\.[^\s<>]*)?\s+([^<>]+)>/;
/** SubStation's codes, which SRT files borrow, WebVTT's times within a cue, and the dash before a speaker's turn. */
const CODES =
  /\{(?:\\|[YyCcFfSs]:)[^{}]{0,200}\}|<\d[\d:.]{4,15}>|\\[Nnh]|(?<=^(?:<[^<>]{1,80}>|\{[^{}]{1,80}\}){0,3})[-‐–－](?![-‐–－\d]) ?/g;
const NEXT_TURN = /(?<=\n)(?=(?:<[^<>]{1,80}>){0,3}[-‐–－](?![-‐–－\d]))/;

function marksOf(text: string): Edit[] {
  const codes = [...text.matchAll(CODES)].map(({ 0: code, index: start }): Edit => {
    const end = start + code.length;
    return code[0] === '\\' ? { start, end, text: code === '\\h' ? ' ' : '\n' } : { start, end, opens: true };
  });
  return [...codes, ...findTags(text), ...findCharacterReferences(text)];
}

interface Cue {
  readonly id?: string;
  readonly start: string;
  readonly end: string;
  readonly line: number;
}

interface Line {
  readonly text: string;
  readonly number: number;
  readonly isAfterBlank: boolean;
}

/** A cue runs to the next one, since files as people save them have blank lines in other places too. */
export class SubtitleReader implements Reader {
  private cue?: Cue;
  private held: Line[] = [];
  private length = 0;
  private isAfterBlank = true;
  private skips = false;

  constructor(
    private readonly sink: Sink,
    private readonly tokenizer: Tokenizer,
    private readonly options: DocumentOptions,
    private readonly format: 'srt' | 'vtt',
  ) {}

  read(lines: Lines): void {
    while (lines.next()) {
      const text = lines.text();
      const isBlank = text.trim() === '';
      if (isBlank) this.skips = false;
      else this.take({ text, number: lines.number, isAfterBlank: this.isAfterBlank });
      this.isAfterBlank = isBlank;
    }
  }

  end(): void {
    const { cue, sink } = this;
    const held = this.held.splice(0);
    this.length = 0;
    if (!cue) return held.length > 0 ? this.refuse(held[0], 'belongs to no cue') : undefined;
    const text = held
      .map((line, at) => '\n'.repeat(at && line.number - held[at - 1].number) + line.text)
      .join('');
    const { id, start, end } = cue;
    const fields = Object.entries({ id, start, end, speaker: VOICE.exec(text)?.[1].trim() }).flatMap(
      ([name, value]): Field[] => (value === undefined ? [] : [[name, JSON.stringify(value)]]),
    );
    const passages = text.split(NEXT_TURN).map((turn) => ({ text: turn, marks: marksOf(turn) }));
    const line = held[0]?.number ?? cue.line;
    readPassages({ passages, fields, line, unnamed: start }, sink, this.tokenizer, this.options);
  }

  private take(line: Line): void {
    const timing = TIMING.exec(line.text);
    if (timing) {
      const id = this.takeId(line);
      this.end();
      this.cue = { id, start: timing[1], end: timing[2], line: line.number };
      this.skips = false;
      return;
    }
    const isVtt = this.format === 'vtt';
    this.skips ||= VTT_HEADER.test(line.text) || (isVtt && line.isAfterBlank && OTHER_BLOCK.test(line.text));
    if (this.skips) return;
    if (BROKEN_TIMING.test(line.text.slice(0, 100))) {
      this.takeId(line);
      this.end();
      this.cue = undefined;
      this.skips = true;
      return this.refuse(line, 'is not the times of a cue');
    }
    this.held.push(line);
    if (!this.cue && this.held.length > 1) {
      this.end();
      this.skips = true;
    } else if ((this.length += line.text.length) > LIMITS.record)
      throw pastLimit('record', { file: this.sink.file, line: this.held[0].number });
  }

  /** The line before the times, unless it is the text of the cue before. */
  private takeId(timing: Line): string | undefined {
    const last = this.held.at(-1);
    if (!last) return undefined;
    const isNumber = CUE_NUMBER.test(last.text) && (last.isAfterBlank || !timing.isAfterBlank);
    const isName = last.isAfterBlank && !timing.isAfterBlank;
    return isNumber || isName ? this.held.pop()!.text.trim() : undefined;
  }

  private refuse({ text, number }: Line, cause: string): void {
    const times = this.format === 'srt' ? '00:00:01,000 --> 00:00:02,500' : '00:01.000 --> 00:02.500';
    const remedy = `Open each cue with its times, as in ${times}, or give --input text`;
    this.sink.fault(
      new SentenceFault(`${excerpt(text)} ${cause}`, { file: this.sink.file, line: number }, remedy),
    );
  }
}
