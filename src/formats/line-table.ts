/**
 * What each distinct line means, looked up by its bytes, so that a line is decoded and parsed once.
 *
 * `slots` is an open-addressed table of `SLOT` int32s: a hash, the line's place and length in `keys`,
 * and its index in `values` plus one. It starts afresh when full, so that memory stays flat.
 */
import type { Lines } from './input/lines.js';

const SLOT = 4;
const SLOTS = 1 << 18;
const KEY_BYTES = 1 << 24;
const LONGEST_KEY = 2000;

function hashOf(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x2c1b3c6d);
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x297a2d39);
  return hash ^ (hash >>> 16);
}

function isSame(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    if (a.getInt32(aStart + at, true) !== b.getInt32(bStart + at, true)) return false;
  }
  for (; at < length; at++) if (a.getUint8(aStart + at) !== b.getUint8(bStart + at)) return false;
  return true;
}

export class LineTable<T> {
  private readonly slots = new Int32Array(SLOT * SLOTS);
  private readonly keys = new DataView(new ArrayBuffer(KEY_BYTES));
  private used = 0;
  private values: T[] = [];

  constructor(
    private readonly parse: (text: string) => T | undefined,
    /** Where the part of a line that decides its meaning seems to end. Asked only of unknown lines. */
    private readonly keyEnd: (line: Lines) => number,
  ) {}

  /** The meaning of the current line, or of its start up to the byte `end`. */
  lookUp(line: Lines, end = line.end): T | undefined {
    const { slots, keys } = this;
    const { view, start } = line;
    const length = end - start;
    const hash = hashOf(view, start, end);
    let slot = (hash & (SLOTS - 1)) * SLOT;
    for (; slots[slot + 3] !== 0; slot = (slot + SLOT) & (SLOT * SLOTS - 1)) {
      if (
        slots[slot] === hash &&
        slots[slot + 2] === length &&
        isSame(view, start, keys, slots[slot + 1], length)
      ) {
        return this.values[slots[slot + 3] - 1];
      }
    }
    const keyEnd = end === line.end ? this.keyEnd(line) : end;
    return (keyEnd < end ? this.lookUp(line, keyEnd) : undefined) ?? this.add(line, end, hash, slot);
  }

  private add(line: Lines, end: number, hash: number, slot: number): T | undefined {
    const { slots, keys } = this;
    const length = end - line.start;
    const value = this.parse(line.text(end));
    if (value === undefined || length > LONGEST_KEY) return value;
    slots[slot] = hash;
    slots[slot + 1] = this.used;
    slots[slot + 2] = length;
    slots[slot + 3] = this.values.push(value);
    for (let at = line.start; at < end; at++) keys.setUint8(this.used++, line.bytes[at]);
    if (this.values.length > SLOTS / 2 || this.used > KEY_BYTES - LONGEST_KEY) {
      slots.fill(0);
      this.used = 0;
      this.values = [];
    }
    return value;
  }
}
