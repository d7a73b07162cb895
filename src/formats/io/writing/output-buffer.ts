/** A buffer that writers fill. */
import { copyText } from '../text-bytes.js';

const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000];

/** UTF-8 gathered piece by piece. Joining strings and encoding the whole takes three times as long. */
export class Output {
  private buffer = Buffer.alloc(0);
  private view = new DataView(this.buffer.buffer);
  private capacity = 0;
  private length = 0;

  bytes(bytes: Uint8Array): this {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** For a short run of valid UTF-8. */
  utf8(from: DataView, start: number, length: number): this {
    this.reserve(length);
    copyText(from, start, this.view, this.length, length);
    this.length += length;
    return this;
  }

  /** One ASCII character. */
  byte(code: number): this {
    this.reserve(1)[this.length++] = code;
    return this;
  }

  text(text: string): this {
    this.length += this.reserve(3 * text.length).write(text, this.length);
    return this;
  }

  /** For short markup, where a call to the encoder would cost more than the copy. */
  ascii(text: string): this {
    const buffer = this.reserve(text.length);
    for (let index = 0; index < text.length; index++) buffer[this.length + index] = text.charCodeAt(index);
    this.length += text.length;
    return this;
  }

  /** A 32-bit integer, padded with zeros to `digits`. */
  integer(value: number, digits = 1): this {
    if (value >= 0 && value < 10 && digits === 1) return this.byte(0x30 + value);
    return this.longInteger(value, digits);
  }

  private longInteger(value: number, digits: number): this {
    if (value < 0) return this.ascii('-').integer(-value);
    let count = 1;
    for (let power = 10; power <= value || count < digits; power *= 10) count++;
    const buffer = this.reserve(count);
    for (let at = this.length + count - 1; at >= this.length; at--, value = (value / 10) | 0) {
      buffer[at] = 0x30 + (value % 10);
    }
    this.length += count;
    return this;
  }

  /** A probability, to a fixed number of decimals, at most six. */
  probability(value: number, decimals: number): this {
    const scale = POWERS_OF_TEN[decimals];
    const scaled = Math.round(value * scale);
    const buffer = this.reserve(2 + decimals);
    const { length } = this;
    buffer[length] = scaled >= scale ? 0x31 : 0x30;
    buffer[length + 1] = 0x2e;
    for (let at = length + 1 + decimals, rest = scaled >= scale ? 0 : scaled | 0; at > length + 1; at--) {
      const higher = (rest / 10) | 0;
      buffer[at] = 0x30 + rest - 10 * higher;
      rest = higher;
    }
    this.length += 2 + decimals;
    return this;
  }

  /** Hands over what was gathered, and starts again. */
  take(): Buffer {
    const taken = this.buffer.subarray(0, this.length);
    this.use(Buffer.allocUnsafe(this.length + (this.length >> 3)));
    this.length = 0;
    return taken;
  }

  private reserve(size: number): Buffer {
    if (this.length + size > this.capacity) this.grow(size);
    return this.buffer;
  }

  private grow(size: number): void {
    const larger = Buffer.allocUnsafe(2 * (this.length + size));
    this.buffer.copy(larger, 0, 0, this.length);
    this.use(larger);
  }

  private use(buffer: Buffer<ArrayBuffer>): void {
    this.buffer = buffer;
    this.view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
    this.capacity = buffer.length;
  }
}
