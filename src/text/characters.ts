/** Text as the dictionary spells it: full-width, composed, and without spaces. */

interface CharacterClass {
  /** The class in IPADIC whose unknown words it takes. */
  readonly name: string;
  readonly pattern: RegExp;
  /** Whether unknown words are tried even where a known word starts. */
  readonly always: boolean;
  /** Whether a whole run of the class is tried as one word. */
  readonly groups: boolean;
  /** Words of up to this many characters are tried too. */
  readonly length: number;
}

/** IPADIC's rules, except that an unknown symbol is a symbol and not a noun, and that ・ is one too. */
export const CHARACTER_CLASSES: readonly CharacterClass[] = [
  {
    name: 'KANJINUMERIC',
    pattern: /[〇一二三四五六七八九十百千万億兆]/,
    always: true,
    groups: true,
    length: 0,
  },
  { name: 'KANJI', pattern: /\p{sc=Han}/u, always: false, groups: false, length: 2 },
  { name: 'HIRAGANA', pattern: /\p{sc=Hiragana}/u, always: false, groups: true, length: 2 },
  { name: 'KATAKANA', pattern: /[\p{sc=Katakana}ー]/u, always: true, groups: true, length: 2 },
  { name: 'NUMERIC', pattern: /\p{N}/u, always: true, groups: true, length: 0 },
  { name: 'ALPHA', pattern: /\p{L}/u, always: true, groups: true, length: 0 },
  { name: 'DEFAULT', pattern: /[^]/, always: false, groups: false, length: 1 },
];

const [NUMERIC, ALPHA] = ['NUMERIC', 'ALPHA'].map((name) =>
  CHARACTER_CLASSES.findIndex((each) => each.name === name),
);
const SPACE = CHARACTER_CLASSES.length;
/** Marks, selectors and skin tones, which belong to the character before them. */
const EXTENDER = SPACE + 1;

/** What may happen just before a character. */
export const FREE = 0;
export const MUST_CUT = 1;
export const MUST_JOIN = 2;

/** Stands for a character that no word of the dictionary has. */
const FOREIGN = 0xffff;
const JOINER = 0x200d;
const SPELLINGS: Record<string, string> = { '～': '〜', '－': '−', '∥': '‖', ﾞ: '\u3099', ﾟ: '\u309a' };

function spell(character: string): string {
  if (character >= '!' && character <= '~') character = String.fromCharCode(character.charCodeAt(0) + 0xfee0);
  const isHalfWidthKana = character >= '｡' && character <= 'ﾟ';
  return SPELLINGS[character] ?? (isHalfWidthKana ? character.normalize('NFKC') : character);
}

/** A code point's class in the high bits and its spelling in the low sixteen. Never 0. */
function describe(point: number): number {
  const character = spell(String.fromCodePoint(point));
  let kind = CHARACTER_CLASSES.findIndex(({ pattern }) => pattern.test(character));
  if (/[\p{M}\p{Emoji_Modifier}\p{Join_Control}\u{e0020}-\u{e007f}]/u.test(character)) kind = EXTENDER;
  else if (/\s/.test(character)) kind = SPACE;
  return (kind << 16) | (point === 0 || point > 0xffff ? FOREIGN : character.charCodeAt(0));
}

const described = new Int32Array(0x10000);

/** The characters of one text. The arrays are reused for the next. */
export class Characters {
  private text = '';
  length = 0;
  codes = new Uint16Array(0);
  classes = new Uint8Array(0);
  boundaries = new Uint8Array(0);
  /** Where each character starts and ends in the text. */
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  /** Where the run of its class ends, as an index of a character. */
  runEnds = new Int32Array(0);

  read(text: string): void {
    if (this.codes.length <= text.length) this.grow(2 * text.length + 64);
    this.text = text;
    const { codes, classes, boundaries, starts, ends } = this;
    let count = 0;
    for (let at = 0; at < text.length;) {
      const start = at;
      const point = text.codePointAt(at)!;
      at += point > 0xffff ? 2 : 1;
      const description = point > 0xffff ? describe(point) : (described[point] ||= describe(point));
      const kind = description >> 16;
      if (kind === SPACE) continue;
      const touches = count > 0 && ends[count - 1] === start;
      if (touches && (kind === EXTENDER || (text.charCodeAt(start - 1) === JOINER && point > 0xffff))) {
        const composed = String.fromCharCode(codes[count - 1], description & 0xffff).normalize('NFC');
        if (composed.length === 1) codes[count - 1] = composed.charCodeAt(0);
        ends[count - 1] = at;
        continue;
      }
      codes[count] = description;
      classes[count] = kind === EXTENDER ? SPACE - 1 : kind;
      boundaries[count] = touches ? FREE : MUST_CUT;
      starts[count] = start;
      ends[count++] = at;
    }
    this.length = count;
    boundaries[count] = MUST_CUT;
    this.markRuns();
  }

  /** The dictionary's spelling of some of the characters. */
  spelling(from: number, to: number): string {
    let spelled = '';
    for (let index = from; index < to; index++) {
      const code = this.codes[index];
      spelled +=
        code === FOREIGN ? this.text.slice(this.starts[index], this.ends[index]) : String.fromCharCode(code);
    }
    return spelled;
  }

  /** A number or a word in an alphabet is never cut, although the dictionary lists each digit and letter. */
  private markRuns(): void {
    const { classes, boundaries, runEnds } = this;
    for (let index = this.length - 1; index >= 0; index--) {
      if (this.isInsideNumber(index)) classes[index] = NUMERIC;
      const kind = classes[index];
      const continues = boundaries[index + 1] !== MUST_CUT && classes[index + 1] === kind;
      runEnds[index] = continues ? runEnds[index + 1] : index + 1;
      if (continues && (kind === NUMERIC || kind === ALPHA)) boundaries[index + 1] = MUST_JOIN;
    }
  }

  /** A decimal point, or a comma before three digits. The characters after it are already marked. */
  private isInsideNumber(index: number): boolean {
    const { codes, classes, boundaries, runEnds } = this;
    if (codes[index] !== 0xff0e && codes[index] !== 0xff0c) return false;
    if (boundaries[index] === MUST_CUT || boundaries[index + 1] === MUST_CUT) return false;
    if (classes[index - 1] !== NUMERIC || classes[index + 1] !== NUMERIC) return false;
    return codes[index] === 0xff0e || runEnds[index + 1] > index + 3;
  }

  private grow(size: number): void {
    this.codes = new Uint16Array(size);
    this.classes = new Uint8Array(size);
    this.boundaries = new Uint8Array(size);
    this.starts = new Int32Array(size);
    this.ends = new Int32Array(size);
    this.runEnds = new Int32Array(size);
  }
}
