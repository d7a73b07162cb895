/*
 * An open-addressing table. Each slot is three integers: first, second, id + 1 (0 when free).
 */
import { IntList } from './int-list.js';

/** Numbers distinct pairs of integers from 0, in order of arrival. */
export class PairIndex {
  readonly firsts: IntList;
  readonly seconds: IntList;
  private slots: Int32Array;
  private shift: number;

  constructor(expected = 0) {
    const bits = Math.max(6, Math.ceil(Math.log2(2 * expected + 2)));
    this.firsts = new IntList(expected);
    this.seconds = new IntList(expected);
    this.slots = new Int32Array(3 << bits);
    this.shift = 32 - bits;
  }

  get size(): number {
    return this.firsts.length;
  }

  /** The pair's id, or -1. */
  find(first: number, second: number): number {
    return this.slots[this.slotOf(first, second) + 2] - 1;
  }

  /** The pair's id, new if need be. */
  add(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    const known = this.slots[slot + 2];
    if (known !== 0) return known - 1;
    this.firsts.push(first);
    this.seconds.push(second);
    if (6 * this.size > this.slots.length) this.grow();
    else this.fill(slot, this.size - 1);
    return this.size - 1;
  }

  /** Makes room for `count` more pairs. */
  reserve(count: number): void {
    this.firsts.reserve(count);
    this.seconds.reserve(count);
    if (6 * (this.size + count) > this.slots.length) this.grow(Math.ceil(Math.log2(2 * (this.size + count))));
  }

  private slotOf(first: number, second: number): number {
    const { slots } = this;
    let slot = 3 * (Math.imul(Math.imul(first, 0x2545f491) + second, 0x9e3779b1) >>> this.shift);
    while (slots[slot + 2] !== 0 && (slots[slot] !== first || slots[slot + 1] !== second)) {
      slot += 3;
      if (slot === slots.length) slot = 0;
    }
    return slot;
  }

  private fill(slot: number, id: number): void {
    this.slots[slot] = this.firsts.items[id];
    this.slots[slot + 1] = this.seconds.items[id];
    this.slots[slot + 2] = id + 1;
  }

  private grow(bits = 33 - this.shift): void {
    this.slots = new Int32Array(3 << bits);
    this.shift = 32 - bits;
    for (let id = 0; id < this.size; id++)
      this.fill(this.slotOf(this.firsts.items[id], this.seconds.items[id]), id);
  }
}
