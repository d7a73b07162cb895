/** How a number and its counter change each other's sounds. */
import { shorten } from './numerals.js';

export interface Counter {
  readonly surface: string;
  /** The dictionary's. */
  readonly reading: string;
}

interface Rule {
  /** Of the counter. A longer word that starts with it, as 年間 does with 年, follows the rule too. */
  readonly reading: string;
  /** For a whole number, by its plain reading: its own reading and the counter's. */
  readonly whole?: Record<string, string>;
  /** The same for the last sound of any number. */
  readonly last?: Record<string, string>;
}

const pairs = (text: string): Record<string, string> =>
  Object.fromEntries(text.split(' ').map((pair) => pair.split('=')));

const NATIVE = pairs('イチ=ヒト ニ=フタ');
const YO = pairs('ヨン=ヨ');
const voiced = (reading: string, voice: string): Rule => ({
  reading,
  last: pairs(
    ['サン', 'ナン', 'セン', 'ゼン', 'マン'].map((sound) => `${sound}=${sound}+${voice}`).join(' '),
  ),
});

const RULES: Record<string, Rule> = {
  つ: {
    reading: 'ツ',
    whole: { ...NATIVE, ...pairs('サン=ミッ ヨン=ヨッ ゴ=イツ ロク=ムッ ナナ=ナナ ハチ=ヤッ キュウ=ココノ') },
  },
  人: { reading: 'ニン', whole: pairs('イチ=ヒト+リ ニ=フタ+リ'), last: YO },
  人前: { reading: 'ニンマエ', last: YO },
  人称: { reading: 'ニンショウ', last: YO },
  人月: { reading: 'ニンゲツ', last: YO },
  日: {
    reading: 'ニチ',
    whole: pairs(
      'ニ=フツ+カ サン=ミッ+カ ゴ=イツ+カ ロク=ムイ+カ ナナ=ナノ+カ ハチ=ヨウ+カ キュウ=ココノ+カ ジュウ=トオ+カ ニジュウ=ハツ+カ',
    ),
    last: pairs('ヨン=ヨッ+カ ナナ=シチ キュウ=ク'),
  },
  月: { reading: 'ガツ', last: pairs('ヨン=シ ナナ=シチ キュウ=ク') },
  年: { reading: 'ネン', last: YO },
  円: { reading: 'エン', last: YO },
  時: { reading: 'ジ', whole: pairs('ゼロ=レイ'), last: pairs('ヨン=ヨ ナナ=シチ キュウ=ク') },
  時間: { reading: 'ジカン', last: pairs('ヨン=ヨ キュウ=ク') },
  歳: { reading: 'サイ', whole: pairs('ニジュウ=ハタ+チ') },
  才: { reading: 'サイ', whole: pairs('ニジュウ=ハタ+チ') },
  歳児: { reading: 'サイジ' },
  分: { reading: 'フン', last: pairs('ヨン=ヨン+プン') },
  泊: { reading: 'ハク', last: pairs('ヨン=ヨン+パク') },
  発: { reading: 'ハツ', last: pairs('ヨン=ヨン+パツ') },
  階: { reading: 'カイ', last: pairs('サン=サン+ガイ ナン=ナン+ガイ') },
  本: voiced('ホン', 'ボン'),
  杯: voiced('ハイ', 'バイ'),
  匹: voiced('ヒキ', 'ビキ'),
  遍: voiced('ヘン', 'ベン'),
  軒: voiced('ケン', 'ゲン'),
  足: voiced('ソク', 'ゾク'),
  羽: voiced('ワ', 'バ'),
};
for (const [surface, reading] of Object.entries(
  pairs(
    '回=カイ 個=コ 冊=サツ 頭=トウ 通=ツウ 名=メイ 話=ワ 歩=ホ 品=ヒン 行=ギョウ 巻=カン 着=チャク 色=ショク 社=シャ 国=コク 位=イ 度=ド',
  ),
))
  RULES[surface] = { reading };
for (const [surface, reading] of Object.entries(
  pairs(
    '晩=バン 箱=ハコ 皿=サラ 粒=ツブ 切れ=キレ 組=クミ 口=クチ 袋=フクロ 束=タバ 桁=ケタ 言=コト 坪=ツボ 株=カブ 通り=トオリ 握り=ニギリ 回り=マワリ 柱=ハシラ 玉=タマ 鉢=ハチ 針=ハリ 筋=スジ 部屋=ヘヤ 駅=エキ 枠=ワク つまみ=ツマミ',
  ),
))
  RULES[surface] = {
    reading,
    whole: NATIVE,
    last: /^[ハフヘ]/.test(reading) ? voiced(reading, reading).last : undefined,
  };

/** Nouns that count, although IPADIC does not tag them so. */
const COUNTING_NOUNS =
  /^(世紀|種類|試合|世帯|世代|車線|作品|地点|項目|科目|品目|拍子|戦目|周目|週目|階建て?|丁目)$/;
const LOANWORD = /^([ァ-ヶー]+|[^\p{sc=Han}ぁ-ヶ]+|頁)$/u;

export function isCounter(surface: string, subpos: string): boolean {
  if (Object.hasOwn(RULES, surface) || subpos === '接尾-助数詞' || COUNTING_NOUNS.test(surface)) return true;
  return /^[一-鿿]$/.test(surface) && /^(接尾-(一般|地域)|一般)$/.test(subpos) && surface !== '半';
}

/** The numbers that are cut short before a counter, as 1 is in イッコ. */
function shortenedBefore({ surface, reading }: Counter): number[] {
  if (LOANWORD.test(surface)) {
    if (reading.startsWith('パーセント')) return [1, 6, 8, 10, 100];
    if (/^(セン[チト]|セット|トン|ページ|ポイント)/.test(reading)) return [1, 8, 10];
    return reading.startsWith('キロ')
      ? [6, 10, 100]
      : /^[カキクケコサシスセソタチツテトパピプペポ]/.test(reading)
        ? [10]
        : [];
  }
  if (/^[カキクケコハヒフヘホパピプペポ]/.test(reading)) return [1, 6, 8, 10, 100];
  return /^[サシスセソタチツテト]/.test(reading) ? [1, 8, 10] : [];
}

function ruleFor({ surface, reading }: Counter): { rule?: Rule; rest: string } {
  if (Object.hasOwn(RULES, surface)) return { rule: RULES[surface], rest: '' };
  const rule: Rule | undefined = RULES[surface[0]];
  return rule && reading.startsWith(rule.reading)
    ? { rule, rest: reading.slice(rule.reading.length) }
    : { rest: '' };
}

/** The readings of a number and of its counter, side by side. */
export function count(number: string, counter: Counter): [number: string, counter: string] {
  const { rule, rest } = ruleFor(counter);
  const reading = rule?.reading ?? counter.reading;
  const sound = Object.keys(rule?.last ?? {}).find((each) => number.endsWith(each));
  const listed = rule?.whole?.[number] ?? (sound && number.slice(0, -sound.length) + rule!.last![sound]);
  if (listed) {
    const [own, changed = reading] = listed.split('+');
    return [own, changed + rest];
  }
  const short = counter.surface === 'つ' ? number : shorten(number, shortenedBefore({ ...counter, reading }));
  const hardens =
    /^[ハヒフヘホ]/.test(reading) && !LOANWORD.test(counter.surface) && /(ッ|[サナセゼマ]ン)$/.test(short);
  // パ follows ハ by two code points, and so on down the row.
  const first = String.fromCharCode(reading.charCodeAt(0) + (hardens ? 2 : 0));
  return [short, first + reading.slice(1) + rest];
}
