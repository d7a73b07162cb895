/** How a number is read, in Arabic or kanji numerals. The text is full-width. */

const DIGITS = ['ゼロ', 'イチ', 'ニ', 'サン', 'ヨン', 'ゴ', 'ロク', 'ナナ', 'ハチ', 'キュウ'];
const KANJI_DIGITS = '〇一二三四五六七八九';
const SMALL_UNITS = ['', 'ジュウ', 'ヒャク', 'セン'];
const LARGE_UNITS = ['', 'マン', 'オク', 'チョウ', 'ケイ'];
const WORDS: Record<string, string> = {
  ...{ 十: 'ジュウ', 百: 'ヒャク', 千: 'セン', 万: 'マン', 億: 'オク', 兆: 'チョウ' },
  ...{ 何: 'ナン', 数: 'スウ', 幾: 'イク', 零: 'レイ', '．': 'テン', '・': 'テン' },
};
const PIECES = /[０-９][０-９，]*|[〇一二三四五六七八九]+|[^]/g;

/** Each sound that may be cut short before a consonant, by the number that it ends. */
const SHORTENED: Record<string, number> = {
  イチ: 1,
  ロク: 6,
  ハチ: 8,
  ジュウ: 10,
  ヒャク: 100,
  ビャク: 100,
  ピャク: 100,
};

/** Turns イチ into イッ, and so on, if the reading ends in one of these numbers. */
export function shorten(reading: string, numbers: readonly number[]): string {
  if (numbers.length === 0) return reading;
  return reading.replace(/(イチ|ロク|ハチ|ジュウ|[ヒビピ]ャク)$/, (sound) =>
    numbers.includes(SHORTENED[sound]) ? `${sound.slice(0, -1)}ッ` : sound,
  );
}

/** The two readings as they sound side by side: サン and ヒャク become サン and ビャク. */
function joined(before: string, unit: string): [string, string] {
  const voices = /(サン|ナン)$/.test(before);
  if (unit === 'セン') return [shorten(before, [1, 8]), voices ? 'ゼン' : unit];
  if (unit === 'チョウ' || unit === 'テン') return [shorten(before, [1, 8, 10]), unit];
  if (unit === 'ケイ') return [shorten(before, [1, 6, 8, 10, 100]), unit];
  if (unit !== 'ヒャク') return [before, unit];
  const short = shorten(before, [6, 8]);
  return [short, short !== before ? 'ピャク' : voices ? 'ビャク' : unit];
}

/** For each place below 万, each digit with its unit: 300 is サンビャク, and 100 only ヒャク. */
const PLACES = SMALL_UNITS.map((unit) =>
  DIGITS.map((digit, value) => (value === 0 ? '' : joined(value === 1 && unit ? '' : digit, unit).join(''))),
);

/** Of each digit, by its place. A zero is silent. */
function byPlace(digits: readonly number[], isMultiplied: boolean): string[] {
  const readings = digits.map((digit, at) => {
    const place = digits.length - 1 - at;
    // 1,000 is セン, but 10,000,000 is イッセンマン.
    return digit === 1 && place % 4 === 3 && (place > 3 || isMultiplied)
      ? 'イッセン'
      : PLACES[place % 4][digit];
  });
  for (let end = digits.length - 4, unit = 1; end > 0; end -= 4, unit++) {
    const last = digits.findLastIndex((digit, at) => digit > 0 && at < end);
    if (last >= Math.max(end - 4, 0)) readings[last] = joined(readings[last], LARGE_UNITS[unit]).join('');
  }
  return readings;
}

function digitsOf(run: string): number[] {
  return [...run.replaceAll('，', '')].map((digit) =>
    digit >= '０' ? digit.charCodeAt(0) - 0xff10 : KANJI_DIGITS.indexOf(digit),
  );
}

/**
 * The reading of each character, which may be empty. Digits after a point, and those of a code such as 090, are
 * read one by one. Before a counter, as in 04月, leading zeros are silent.
 */
export function readNumeral(numeral: string, isCounted: boolean): string[] {
  const readings: string[] = [];
  for (const { 0: piece, index } of numeral.matchAll(PIECES)) {
    if (Object.hasOwn(WORDS, piece)) {
      const last = readings.findLastIndex(Boolean);
      const isPoint = WORDS[piece] === 'テン';
      const [before, unit] = joined(
        isPoint && readings[last] === 'ゼロ' ? 'レイ' : (readings[last] ?? ''),
        WORDS[piece],
      );
      if (last >= 0) readings[last] = before;
      readings.push(unit);
      continue;
    }
    const digits = digitsOf(piece);
    // 二三日 is two or three days.
    const isRange = piece < '０' && digits.length === 2 && digits[1] === digits[0] + 1;
    const isCode = (digits[0] === 0 && !isCounted) || digits.length > 4 * LARGE_UNITS.length;
    let own: string[];
    if (isRange || isCode || WORDS[numeral[index - 1]] === 'テン') own = digits.map((digit) => DIGITS[digit]);
    else if (digits.every((digit) => digit === 0)) own = [DIGITS[0]];
    else own = byPlace(digits, /[万億兆]/.test(numeral[index + piece.length] ?? ''));
    for (let at = 0; at < piece.length; at++) readings.push(own[at] ?? '');
  }
  return readings;
}
