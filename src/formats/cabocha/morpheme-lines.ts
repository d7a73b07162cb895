/* Each distinct morpheme's line of output, encoded once. All lie in one buffer, where they share the cache. */
import { writerMemo } from '../../sentence/morpheme.js';
import type { Morpheme, TagSet } from '../../sentence/sentence.js';
import { outputClass, type OutputClass } from '../../sentence/word-classes.js';
import type { Output } from '../io/writing/output-buffer.js';

const CLASSES: readonly OutputClass[] = ['content', 'function', 'symbol', 'conjunction'];
/** A record is the line's length (int32), its word's class (a byte), and the line. */
const HEADER = 5;
/** Past this it starts afresh, so that memory stays flat. */
const MOST_BYTES = 1 << 24;

export class MorphemeLines {
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private used = 0;
  private recordOf = writerMemo((morpheme) => this.add(morpheme));
  /** Those of the sentence in hand. */
  private readonly records: number[] = [];

  constructor(
    private readonly tagSet: TagSet,
    private readonly lineOf: (morpheme: Morpheme) => string,
  ) {}

  /** Takes a sentence in hand. The other methods are given indices of its morphemes. */
  open(morphemes: readonly Morpheme[]): this {
    if (this.used > MOST_BYTES) {
      this.used = 0;
      this.recordOf = writerMemo((morpheme) => this.add(morpheme));
    }
    for (let at = 0; at < morphemes.length; at++) this.records[at] = this.recordOf(morphemes[at]);
    return this;
  }

  readonly classAt = (index: number): OutputClass => CLASSES[this.view.getUint8(this.records[index] + 4)];

  write(output: Output, start: number, end: number): void {
    const { view, records } = this;
    for (let at = start; at < end; at++)
      output.utf8(view, records[at] + HEADER, view.getInt32(records[at], true));
  }

  private add(morpheme: Morpheme): number {
    const line = this.lineOf(morpheme);
    const record = this.used;
    if (record + HEADER + 3 * line.length > this.bytes.length) {
      const larger = Buffer.alloc(2 * (record + HEADER + 3 * line.length));
      this.bytes.copy(larger, 0, 0, record);
      this.bytes = larger;
      this.view = new DataView(larger.buffer, larger.byteOffset, larger.length);
    }
    const length = this.bytes.write(line, record + HEADER);
    this.view.setInt32(record, length, true);
    this.bytes[record + 4] = CLASSES.indexOf(outputClass(morpheme, this.tagSet));
    this.used += HEADER + length;
    return record;
  }
}
