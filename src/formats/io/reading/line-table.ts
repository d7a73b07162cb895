/**
 * What each distinct line means, looked up by its bytes, so that a line is decoded and parsed once.
 *
 * `slots` is an open-addressed table of pairs of int32s: a hash, and the place of a record in `records`.
 * A record is an index in `values`, a length, and the line. It starts afresh when full, so that memory stays flat.
 */
import { copyText, isSameText } from '../text-bytes.js';
import type { Lines } from '../input/lines.js';

const FIRST_SLOTS = 1 << 12;
const MOST_LINES = 1 << 17;
const RECORD_BYTES = 1 << 24;
const HEADER = 8;
const LONGEST_KEY = 2000;

export class LineTable<T> {
  private slots = new Int32Array(2 * FIRST_SLOTS);
  private readonly records = new DataView(new ArrayBuffer(RECORD_BYTES));
  /** No record starts at 0, which marks a free slot. */
  private used = HEADER;
  private values: T[] = [];

  constructor(
    private readonly parse: (text: string) => T | undefined,
    /** Where the part of a line that decides its meaning seems to end. Asked only of unknown lines. */
    private readonly keyEnd: (line: Lines) => number,
  ) {}

  /** The meaning of the current line. */
  lookUp(line: Lines): T | undefined {
    return this.find(line, line.end, line.hash) ?? this.lookUpKey(line);
  }

  private lookUpKey(line: Lines): T | undefined {
    const end = this.keyEnd(line);
    if (end < line.end) {
      const hash = line.hashTo(end);
      const value = this.find(line, end, hash) ?? this.add(line, end, hash);
      if (value !== undefined) return value;
    }
    return this.add(line, line.end, line.hash);
  }

  private find({ view, start }: Lines, end: number, hash: number): T | undefined {
    const { slots, records } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const record = slots[slot + 1];
      if (
        slots[slot] === hash &&
        records.getInt32(record + 4, true) === end - start &&
        isSameText(view, start, records, record + HEADER, end - start)
      ) {
        return this.values[records.getInt32(record, true)];
      }
    }
    return undefined;
  }

  private add(line: Lines, end: number, hash: number): T | undefined {
    const { records, used: record } = this;
    const length = end - line.start;
    const value = this.parse(line.text(end));
    if (value === undefined || length > LONGEST_KEY) return value;
    records.setInt32(record, this.values.push(value) - 1, true);
    records.setInt32(record + 4, length, true);
    copyText(line.view, line.start, records, record + HEADER, length);
    this.used += HEADER + length;
    this.place(hash, record);
    if (this.values.length > MOST_LINES || this.used > RECORD_BYTES - HEADER - LONGEST_KEY) {
      this.slots.fill(0);
      this.used = HEADER;
      this.values = [];
    } else if (4 * this.values.length > this.slots.length) this.grow();
    return value;
  }

  private place(hash: number, record: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = record;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2)
      if (old[slot + 1] !== 0) this.place(old[slot], old[slot + 1]);
  }
}
