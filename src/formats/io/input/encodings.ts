/** From bytes in an encoding that is given or detected, to UTF-8. */
import { isAscii, isUtf8 } from 'node:buffer';
import { KakariError } from '../../../base/errors.js';
import { binaryKindOf } from './binary.js';

/** Bytes that are not text at all, or not in the encoding in use. `before` is the text that precedes them. */
export class UndecodableBytes extends Error {
  constructor(
    cause: string,
    readonly remedy: string,
    readonly before = '',
  ) {
    super(cause);
  }
}

/** Names in common use that TextDecoder does not know, without their hyphens and underscores. */
const ALIASES: Record<string, string> = {
  cp932: 'shift_jis',
  shiftjis: 'shift_jis',
  euc: 'euc-jp',
  eucjp: 'euc-jp',
  utf8sig: 'utf-8',
  utf16: 'utf-16le',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
};
const GIVE_ENCODING = 'Save it as UTF-8, or give its encoding with --encoding';
const EMPTY = Buffer.alloc(0);

function canonicalName(encoding: string): string {
  try {
    return new TextDecoder(ALIASES[encoding.toLowerCase().replace(/[-_]/g, '')] ?? encoding).encoding;
  } catch {
    throw new KakariError(
      `unknown encoding "${encoding}"`,
      'Use utf-8, utf-16le, utf-16be, euc-jp, shift_jis or iso-2022-jp',
    );
  }
}

function countOf(pattern: RegExp, text: string): number {
  return text.length - text.replace(pattern, '').length;
}

/** How much the bytes look like Japanese in an encoding. Wrong ones give errors and half-width kana. */
function plausibility(bytes: Buffer, encoding: string): number {
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  const usual = 2 * countOf(/[、。ぁ-ヿ]/g, text) + countOf(/[\u3000一-鿿！-～]/g, text);
  return usual + 0.4 * countOf(/[｡-ﾟ]/g, text) - 6 * countOf(/[\ufffd\ue000-\uf8ff]/g, text);
}

/** UTF-16 without a byte-order mark, where every line feed and ASCII letter brings a zero byte. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (!bytes.includes(0)) return undefined;
  const units = bytes.subarray(0, Math.min(bytes.length, 4096) & ~1);
  const order = ['utf-16le', 'utf-16be'].map((encoding) => {
    const text = new TextDecoder(encoding).decode(units);
    const share = countOf(/[\t\n\r -~\u3000-ヿ]/g, text) / text.length;
    return { encoding, share: text.includes('\0') ? 0 : share };
  });
  const best = order[0].share >= order[1].share ? order[0] : order[1];
  // UTF-8 text may hold a stray NUL.
  return best.share > (isUtf8(units.subarray(0, wholeUtf8(units))) ? 0.6 : 0.2) ? best.encoding : undefined;
}

/** The length of the bytes without a UTF-8 character that is cut off at their end. */
function wholeUtf8(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** What the first bytes of a file declare. */
function markedEncoding(bytes: Buffer, file?: string): string | undefined {
  const binary = binaryKindOf(bytes, file);
  if (binary) throw new UndecodableBytes(`this is ${binary.what}`, binary.remedy);
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff)/.test(start))
    throw new UndecodableBytes('UTF-32 is not read', 'Save it as UTF-8');
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  return start.startsWith('feff') ? 'utf-16be' : undefined;
}

/** Undefined while the bytes are plain ASCII, which reads the same in all the candidates. */
function likeliestEncoding(bytes: Buffer): string | undefined {
  if (isAscii(bytes)) return bytes.includes('\x1b$B') || bytes.includes('\x1b$@') ? 'iso-2022-jp' : undefined;
  if (isUtf8(bytes.subarray(0, wholeUtf8(bytes)))) return 'utf-8';
  const [best] = ['utf-8', 'euc-jp', 'shift_jis']
    // Japanese takes three bytes a character in UTF-8, and two in the others.
    .map((encoding) => ({
      encoding,
      score: plausibility(bytes, encoding) * (encoding === 'utf-8' ? 1.5 : 1),
    }))
    .sort((a, b) => b.score - a.score);
  if (best.score > 0) return best.encoding;
  throw new UndecodableBytes('this is not text in UTF-8, UTF-16, EUC-JP or Shift_JIS', GIVE_ENCODING);
}

/** Decodes a stream chunk by chunk. To detect the encoding it never waits past the end of a line. */
export class Decoder {
  private encoding?: string;
  private legacy?: InstanceType<typeof TextDecoder>;
  private held: Buffer = EMPTY;
  private started = false;

  constructor(
    encoding?: string,
    private readonly file?: string,
  ) {
    if (encoding !== undefined && encoding !== 'auto') this.encoding = canonicalName(encoding);
  }

  decode(chunk: Buffer, last = false): Buffer {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    this.held = EMPTY;
    if (!this.started || !this.encoding) {
      if (!last && bytes.length < 4096 && !bytes.includes(0x0a)) return this.hold(bytes, 0);
      if (!this.started)
        this.encoding = markedEncoding(bytes, this.file) ?? this.encoding ?? unmarkedUtf16(bytes);
      this.started = true;
      if (!this.encoding) return this.decodeUndecided(bytes, last);
    }
    return this.encoding === 'utf-8' ? this.decodeUtf8(bytes, last) : this.decodeLegacy(bytes, last);
  }

  private hold(bytes: Buffer, from: number): Buffer {
    this.held = bytes.subarray(from);
    return bytes.subarray(0, from);
  }

  private decodeUndecided(bytes: Buffer, last: boolean): Buffer {
    // The first bytes of an unfinished line are too few to judge by.
    const end = last || !bytes.includes(0x0a) ? bytes.length : bytes.lastIndexOf(0x0a) + 1;
    this.encoding = likeliestEncoding(bytes.subarray(0, end));
    return this.encoding ? this.decode(bytes, last) : this.hold(bytes, end);
  }

  private decodeUtf8(bytes: Buffer, last: boolean): Buffer {
    const whole = bytes.subarray(0, last ? bytes.length : wholeUtf8(bytes));
    if (!isUtf8(whole)) throw this.invalid(whole.toString());
    return this.hold(bytes, whole.length);
  }

  private decodeLegacy(bytes: Buffer, last: boolean): Buffer {
    this.legacy ??= new TextDecoder(this.encoding);
    const text = this.legacy.decode(bytes, { stream: !last });
    if (text.includes('\ufffd') && !this.encoding!.startsWith('utf-16')) throw this.invalid(text);
    return Buffer.from(text);
  }

  private invalid(text: string): UndecodableBytes {
    const before = text.slice(0, text.indexOf('\ufffd'));
    return new UndecodableBytes(
      `the bytes are not valid ${this.encoding!.toUpperCase()}`,
      GIVE_ENCODING,
      before,
    );
  }
}
