/** Kana that cannot start a word: small ones, ン and the long mark. */

const [HIRAGANA_A, HIRAGANA_END, KATAKANA_A, KATAKANA_END] = [0x3041, 0x3096, 0x30a1, 0x30f4];
const [LONG_MARK, WAVE_DASH] = [0x30fc, 0x301c];
const SMALL = 'ぁぃぅぇぉゃゅょゎっ';
const LARGE = 'あいうえおやゆよわっ';
const ROWS = [
  'ぁあかがさざただなはばぱまゃやらゎわ',
  'ぃいきぎしじちぢにひびぴみり',
  'ぅうくぐすずつづぬふぶぷむゅゆるゔ',
  'ぇえけげせぜてでねへべぺめれ',
  'ぉおこごそぞとどのほぼぽもょよろを',
];
/** How each row's long vowel is usually spelt: せんせー is せんせい, and どー is どう. */
const LONG_VOWELS = 'あいういう';

export const DEPENDENT_KANA = /[ぁぃぅぇぉゃゅょゎっァィゥェォャュョヮッンー〜]/;

/** The flags of a role. The kana belongs to the word before it. */
export const JOINS = 1;
/** It only draws a sound out, so a word is looked up without it too. */
export const SILENT = 2;
/** It is a dash or another symbol, unless a word goes on after it. */
export const SYMBOL = 4;
export const DEPENDENT = 8;

export const isHiragana = (code: number): boolean => code >= HIRAGANA_A && code <= HIRAGANA_END;
export const isKatakana = (code: number): boolean =>
  (code >= KATAKANA_A && code <= KATAKANA_END) || code === LONG_MARK;
const isKanji = (code: number): boolean => code >= 0x3400 && code <= 0x9fff;

export function toKatakana(text: string): string {
  return text.replace(/[ぁ-ゖ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + 0x60));
}

export function toHiragana(text: string): string {
  return text.replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
}

const role = (flags: number, standsFor = '\0'): number =>
  ((flags | DEPENDENT) << 16) | standsFor.charCodeAt(0);

/**
 * What a dependent kana does between two characters, either of which may be 0. The flags are in the high
 * bits, and in the low sixteen is the kana that it may stand for, as ょ does for よ in だょ.
 */
export function roleOf(code: number, before: number, after: number): number {
  if (isKatakana(code) && isKatakana(before)) return role(JOINS);
  if (code === 0x3063 && (isHiragana(after) || isKanji(after))) return role(0);
  const row = isHiragana(before) ? ROWS.findIndex((each) => each.includes(String.fromCharCode(before))) : -1;
  if (code === LONG_MARK && isHiragana(before)) return role(JOINS | SILENT, LONG_VOWELS[row]);
  if (code === LONG_MARK || code === WAVE_DASH) {
    const isInside = (isHiragana(after) || after === code) && (isHiragana(before) || isKanji(before));
    return isInside ? role(SILENT | SYMBOL, LONG_VOWELS[row]) : role(SYMBOL);
  }
  if (isKatakana(code) && (!isHiragana(before) || (isKatakana(after) && after !== code))) return role(0);
  const kana = toHiragana(String.fromCharCode(code));
  const small = SMALL.indexOf(kana);
  if (small < 0) return role(0, kana);
  if (!isHiragana(before)) return role(0, kana === 'っ' ? undefined : LARGE[small]);
  if (kana === 'っ') return isHiragana(after) ? role(0, kana) : role(JOINS | SILENT, kana);
  if (small < ROWS.length) return role(JOINS | SILENT, row === 4 && small === 4 ? 'う' : LARGE[small]);
  return row === 1 && kana !== 'ゎ' && before !== 0x3044 ? role(JOINS, kana) : role(0, LARGE[small]);
}
