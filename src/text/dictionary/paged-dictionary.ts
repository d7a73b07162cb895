/**
 * IPADIC unpacked into one file by the build, and read a page at a time, so that a short text pays only for
 * its own words. The file holds the length in bytes of each of its `PARTS` (int32), then the parts.
 */
import { fstatSync, openSync, closeSync, readSync } from 'node:fs';
import { KakariError } from '../../base/errors.js';
import { dictionaryOf, ENTRY_BYTES, PARTS, type Dictionary, type Pager, type Parts } from './dictionary.js';

const PAGE_BITS = 12;
const HEADER = 4 * PARTS.length;
/** Past this many characters, reading everything is quicker than finding their pages. */
const SHORT_TEXT = 1000;
/** More than any entry's fields take. */
const LONGEST_FIELDS = 1024;

/** The file's content. The zeros that pad kuromoji's files are cut, but for one entry of them. */
export function layOut(parts: Parts): Uint8Array[] {
  const trimmed = PARTS.map((name) => {
    const end = parts[name].findLastIndex((byte) => byte !== 0) + 1 + ENTRY_BYTES;
    return parts[name].subarray(0, 4 * Math.ceil(end / 4));
  });
  return [new Uint8Array(Int32Array.from(trimmed, ({ length }) => length).buffer), ...trimmed];
}

/** Memory that was never written to costs nothing, so `bytes` has the part's whole length. */
class Part {
  readonly bytes: Buffer;
  private readonly isRead: Uint8Array;

  constructor(
    private readonly read: (into: Buffer, position: number) => void,
    length: number,
  ) {
    this.bytes = Buffer.from(new ArrayBuffer(length));
    this.isRead = new Uint8Array((length >> PAGE_BITS) + 1);
  }

  fetch(start: number, length: number): void {
    for (let page = start >> PAGE_BITS; page << PAGE_BITS < start + length; page++) {
      if (this.isRead[page] !== 0) continue;
      this.read(this.bytes.subarray(page << PAGE_BITS, (page + 1) << PAGE_BITS), page << PAGE_BITS);
      this.isRead[page] = 1;
    }
  }

  fetchAll(): void {
    this.read(this.bytes, 0);
  }
}

type PagedParts = Record<Exclude<(typeof PARTS)[number], 'tid_pos'>, Part>;

class FilePager implements Pager {
  private characters = 0;

  constructor(
    private readonly parts: PagedParts,
    private readonly dictionary: Dictionary,
  ) {
    const { unknownWords } = dictionary;
    this.fetchConnections(0);
    for (let entry = 0; unknownWords.leftId(entry) > 0; entry += ENTRY_BYTES)
      this.fetchConnections(unknownWords.rightId(entry));
  }

  fetch(codes: Uint16Array, length: number): void {
    if (this.characters + length > SHORT_TEXT) return this.fetchAll();
    this.characters += length;
    for (let start = 0; start < length; start++) {
      for (let at = start, state = 0; at < length && state >= 0; at++) {
        state = utf8Of(codes[at]).reduce((parent, byte) => this.child(parent, byte), state);
        const leaf = this.child(state, 0);
        if (leaf >= 0) this.fetchWords(-this.dictionary.base[leaf] - 1);
      }
    }
  }

  fetchAll(): void {
    if (this.characters > SHORT_TEXT) return;
    for (const part of Object.values(this.parts)) part.fetchAll();
    this.characters = SHORT_TEXT + 1;
  }

  private child(state: number, byte: number): number {
    if (state < 0) return -1;
    const { base, check } = this.dictionary;
    this.parts.base.fetch(4 * state, 4);
    const next = base[state] + byte;
    this.parts.check.fetch(4 * next, 4);
    if (check[next] !== state) return -1;
    this.parts.base.fetch(4 * next, 4);
    return next;
  }

  private fetchWords(key: number): void {
    const { parts } = this;
    const { homographs, homographsAt, words } = this.dictionary;
    parts.tid_index.fetch(4 * key, 4);
    const at = homographsAt[key];
    parts.tid_map.fetch(4 * at, 4);
    parts.tid_map.fetch(4 * at + 4, 4 * homographs[at]);
    for (const entry of homographs.subarray(at + 1, at + 1 + homographs[at])) {
      parts.tid.fetch(entry, ENTRY_BYTES);
      this.fetchConnections(words.rightId(entry));
    }
  }

  private fetchConnections(rightId: number): void {
    const { leftIds } = this.dictionary;
    this.parts.cc.fetch(4 + 2 * rightId * leftIds, 2 * leftIds);
  }
}

function utf8Of(code: number): number[] {
  if (code < 0x80) return [code];
  const last = 0x80 | (code & 0x3f);
  return code < 0x800 ? [0xc0 | (code >> 6), last] : [0xe0 | (code >> 12), 0x80 | ((code >> 6) & 0x3f), last];
}

/** Where each part starts, and the last one ends. Nothing, unless that is where the file ends. */
function partStarts(descriptor: number): number[] | undefined {
  const lengths = new Int32Array(PARTS.length);
  readSync(descriptor, lengths, 0, HEADER, 0);
  const starts = [HEADER];
  for (const length of lengths) starts.push(starts.at(-1)! + length);
  return lengths.every((length) => length > 0) && starts.at(-1) === fstatSync(descriptor).size
    ? starts
    : undefined;
}

/** Nothing if the file is missing or not whole. Otherwise it stays open, for the fields of words. */
export function openPaged(file: string): Dictionary | undefined {
  let descriptor = -1;
  let starts: number[] | undefined;
  try {
    starts = partStarts((descriptor = openSync(file, 'r')));
  } catch {
    // The packed files serve instead.
  }
  if (!starts) return void (descriptor >= 0 && closeSync(descriptor));

  const [fields, ...paged] = PARTS.map((_, at) => {
    const read = (into: Buffer, position: number): void => {
      const wanted = Math.min(into.length, starts[at + 1] - starts[at] - position);
      if (readSync(descriptor, into, 0, wanted, starts[at] + position) === wanted) return;
      throw new KakariError("the tokenizer's dictionary changed while in use", 'Start again', { file });
    };
    return { read, length: starts[at + 1] - starts[at] };
  });
  const entries = paged.map(({ read, length }, at) => [PARTS[at + 1], new Part(read, length)] as const);
  const parts = Object.fromEntries(entries) as PagedParts;
  parts.unk.fetchAll();
  parts.unk_pos.fetchAll();
  parts.cc.fetch(0, 4);
  const scratch = Buffer.alloc(LONGEST_FIELDS);
  const dictionary = dictionaryOf(
    Object.fromEntries(entries.map(([name, { bytes }]) => [name, bytes])) as Omit<Parts, 'tid_pos'>,
    (start) => (fields.read(scratch, start), scratch),
  );
  return { ...dictionary, pager: new FilePager(parts, dictionary) };
}
