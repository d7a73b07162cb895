/** Adds words to IPADIC's own arrays, so that looking them up costs nothing more. Only the build does this. */
import { ENTRY_BYTES, indexByKey, int32sOf, type PackedParts } from './dictionary.js';

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);

/** A double array in which a slot is free if its check is negative. New states go in the free slots at its end. */
class Trie {
  private firstFree: number;

  constructor(
    private readonly base: Int32Array,
    private readonly check: Int32Array,
  ) {
    this.firstFree = check.findLastIndex((parent) => parent >= 0) + 1;
  }

  /** The key of a word, which is `next` if the word is new. */
  keyOf(word: string, next: number): number {
    let state = 0;
    let isNew = false;
    for (const byte of [...Buffer.from(word), 0]) {
      const known: boolean = !isNew && this.check[this.base[state] + byte] === state;
      state = known
        ? this.base[state] + byte
        : this.addChild(state, byte, isNew ? [] : this.bytesFrom(state));
      isNew = !known;
    }
    if (isNew) this.base[state] = -next - 1;
    return -this.base[state] - 1;
  }

  private bytesFrom(state: number): number[] {
    return BYTES.filter((byte) => this.check[this.base[state] + byte] === state);
  }

  /** Moves the state's other children if the new one's slot is taken. */
  private addChild(state: number, byte: number, siblings: readonly number[]): number {
    const { base, check } = this;
    if (siblings.length === 0 || check[base[state] + byte] >= 0) {
      const moved = this.roomFor([byte, ...siblings]);
      for (const sibling of siblings) {
        const [from, to] = [base[state] + sibling, moved + sibling];
        if (sibling !== 0) for (const each of this.bytesFrom(from)) check[base[from] + each] = to;
        [base[to], check[to], check[from]] = [base[from], state, -1];
      }
      base[state] = moved;
    }
    check[base[state] + byte] = state;
    return base[state] + byte;
  }

  private roomFor(bytes: readonly number[]): number {
    const { check } = this;
    while (check[this.firstFree] >= 0) this.firstFree++;
    for (let base = this.firstFree - Math.min(...bytes); base + BYTES.length < check.length; base++) {
      if (bytes.every((byte) => check[base + byte] < 0)) return base;
    }
    throw new RangeError("the supplement does not fit in IPADIC's trie");
  }
}

/** A copy of the parts with the words of MeCab's CSV: surface, left id, right id, cost and nine fields. */
export function withSupplement(given: PackedParts, csv: string): PackedParts {
  const copy = (bytes: Buffer): Buffer => Buffer.from(new Uint8Array(bytes).buffer);
  const [base, check, records, fields] = [given.base, given.check, given.tid, given.tid_pos].map(copy);
  const trie = new Trie(int32sOf(base), int32sOf(check));
  const [map, index] = [int32sOf(given.tid_map), int32sOf(indexByKey(given.tid_map))];
  const lastKey = index.findLastIndex((at) => at > 0);
  const mapEnd = index.reduce((end, at) => (at > 0 ? Math.max(end, at + 1 + map[at]) : end), 0);
  const homographs = new Map<number, number[]>();
  let entry = 0;
  while (records.readInt16LE(entry) > 0) entry += ENTRY_BYTES;
  let fieldsAt = fields.findLastIndex((byte) => byte !== 0) + 2;
  for (const row of csv.split(/\r?\n/).filter(Boolean)) {
    const [surface, leftId, rightId, cost, ...rest] = row.split(',');
    const key = trie.keyOf(surface, lastKey + 1 + homographs.size);
    const at = index[key];
    const known = homographs.get(key) ?? (at ? map.subarray(at + 1, at + 1 + map[at]) : []);
    homographs.set(key, [...known, entry]);
    [leftId, rightId, cost].forEach((each, place) => records.writeInt16LE(Number(each), entry + 2 * place));
    records.writeInt32LE(fieldsAt, entry + 6);
    entry += ENTRY_BYTES;
    fieldsAt += fields.write([surface, ...rest].join(), fieldsAt) + 1;
  }
  if (fieldsAt >= fields.length) throw new RangeError("the supplement does not fit in IPADIC's fields");
  // A key's later list takes the place of its earlier one.
  const lists = [...homographs].flatMap(([key, entries]) => [key, entries.length, ...entries]);
  const grown = new Int32Array(Math.max(map.length, mapEnd + lists.length));
  grown.set(map);
  grown.set(lists, mapEnd);
  grown[0] += homographs.size;
  return { ...given, base, check, tid: records, tid_pos: fields, tid_map: Buffer.from(grown.buffer) };
}
