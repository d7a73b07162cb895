/** Text as the dictionary spells it: full-width, composed, and without spaces. */
import { DEPENDENT_KANA, JOINS, roleOf, SILENT, SYMBOL } from './kana.js';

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
  /** What an unknown word costs for each character past `freeLength`, so that it swallows no run of known words. */
  readonly surcharge?: { readonly freeLength: number; readonly cost: number };
}

/** IPADIC's rules, but for the surcharges, and that an unknown symbol is a symbol and not a noun, as is ・. */
export const CHARACTER_CLASSES: readonly CharacterClass[] = [
  {
    name: 'KANJINUMERIC',
    pattern: /[〇一二三四五六七八九十百千万億兆]/,
    always: true,
    groups: true,
    length: 0,
  },
  { name: 'KANJI', pattern: /\p{sc=Han}/u, always: false, groups: false, length: 2 },
  {
    name: 'HIRAGANA',
    pattern: /\p{sc=Hiragana}/u,
    always: false,
    groups: false,
    length: 6,
    surcharge: { freeLength: 2, cost: 2500 },
  },
  {
    name: 'KATAKANA',
    pattern: /[\p{sc=Katakana}ー]/u,
    always: true,
    groups: true,
    length: 2,
    surcharge: { freeLength: 4, cost: 800 },
  },
  { name: 'NUMERIC', pattern: /\p{N}/u, always: true, groups: true, length: 0 },
  { name: 'ALPHA', pattern: /\p{L}/u, always: true, groups: true, length: 0 },
  { name: 'DEFAULT', pattern: /[^]/, always: false, groups: false, length: 1 },
];

const [HIRAGANA, NUMERIC, ALPHA, DEFAULT] = ['HIRAGANA', 'NUMERIC', 'ALPHA', 'DEFAULT'].map((name) =>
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

const IS_DEPENDENT = 1 << 24;

/** A code point's class in the third byte and its spelling in the low two. Never 0. */
function describe(point: number): number {
  const character = spell(String.fromCodePoint(point));
  let kind = CHARACTER_CLASSES.findIndex(({ pattern }) => pattern.test(character));
  if (/[\p{M}\p{Emoji_Modifier}\p{Join_Control}\u{e0020}-\u{e007f}]/u.test(character)) kind = EXTENDER;
  else if (/\s/.test(character)) kind = SPACE;
  const flag = DEPENDENT_KANA.test(character) ? IS_DEPENDENT : 0;
  return flag | (kind << 16) | (point === 0 || point > 0xffff ? FOREIGN : character.charCodeAt(0));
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
  /** For a dependent kana, its flags in kana.ts. */
  roles = new Uint8Array(0);
  /** Whether a kana stands for another or draws a sound out, as in どーも. Only then is `respelt` filled. */
  isCasual = false;
  /** The codes, with each kana that stands for another replaced by it. */
  respelt = new Uint16Array(0);

  read(text: string): void {
    if (this.codes.length <= text.length) this.grow(2 * text.length + 64);
    this.text = text;
    const { codes, classes, boundaries, starts, ends, roles } = this;
    let count = 0;
    for (let at = 0; at < text.length;) {
      const start = at;
      const point = text.codePointAt(at)!;
      at += point > 0xffff ? 2 : 1;
      const description = point > 0xffff ? describe(point) : (described[point] ||= describe(point));
      const kind = (description >> 16) & 0xff;
      if (kind === SPACE) continue;
      const touches = count > 0 && ends[count - 1] === start;
      if (touches && (kind === EXTENDER || (text.charCodeAt(start - 1) === JOINER && point > 0xffff))) {
        const composed = String.fromCharCode(codes[count - 1], description & 0xffff).normalize('NFC');
        if (composed.length === 1) codes[count - 1] = composed.charCodeAt(0);
        ends[count - 1] = at;
        continue;
      }
      codes[count] = description;
      classes[count] = kind === EXTENDER ? DEFAULT : kind;
      roles[count] = description >> 24;
      boundaries[count] = touches ? FREE : MUST_CUT;
      starts[count] = start;
      ends[count++] = at;
    }
    this.length = count;
    boundaries[count] = MUST_CUT;
    this.markKana();
    this.markRuns();
  }

  /** The two ways in which the lattice respells a casual text: with its long vowels written out, and without. */
  casualSpellings(): Uint16Array[] {
    const respelt = this.respelt.subarray(0, this.length);
    const isSilent = (index: number): boolean => (this.roles[index] & SILENT) !== 0;
    return [
      respelt.filter((_, index) => !(isSilent(index) && isSilent(index - 1))),
      respelt.filter((_, index) => !isSilent(index)),
    ];
  }

  /** Whether the text spells some of the characters just as any word of the dictionary over them does. */
  areAsSpelt(from: number, to: number): boolean {
    const { codes, roles, starts, text } = this;
    if (this.ends[to - 1] - starts[from] !== to - from) return false;
    for (let index = from; index < to; index++) {
      if (text.charCodeAt(starts[index]) !== codes[index]) return false;
      if (this.isCasual && (roles[index] & SILENT || this.respelt[index] !== codes[index])) return false;
    }
    return true;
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

  private markKana(): void {
    const { codes, classes, boundaries, roles, length } = this;
    this.isCasual = false;
    for (let index = 0, before = 0; index < length; index++) {
      if (roles[index] === 0) continue;
      // A whole run of marks draws out one kana.
      if (boundaries[index] === MUST_CUT) before = 0;
      else if (!(roles[index - 1] & SILENT)) before = codes[index - 1];
      const role = roleOf(codes[index], before, boundaries[index + 1] === MUST_CUT ? 0 : codes[index + 1]);
      const flags = role >> 16;
      const standsFor = role & 0xffff;
      roles[index] = flags;
      if (flags & JOINS) boundaries[index] = MUST_JOIN;
      if (flags & SYMBOL) classes[index] = DEFAULT;
      else if (standsFor || flags & SILENT) classes[index] = HIRAGANA;
      if (!(flags & SILENT) && (!standsFor || standsFor === codes[index])) continue;
      if (!this.isCasual) this.respelt.set(codes.subarray(0, length));
      this.isCasual = true;
      if (standsFor) this.respelt[index] = standsFor;
    }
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
    this.roles = new Uint8Array(size);
    this.respelt = new Uint16Array(size);
  }
}
