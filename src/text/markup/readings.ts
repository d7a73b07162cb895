/** Whether kana in brackets give the reading of what precedes them, or are a title or a remark. */
import type { Morpheme } from '../../sentence/sentence.js';
import type { Tokenizer } from '../tokenizer.js';

export interface Bracketed {
  readonly before: string;
  readonly kana: string;
  /** The hiragana that follow. */
  readonly after: string;
}

const KANJI = /[\p{sc=Han}〆ヶ※〓]/u;
const KANJI_RUN = new RegExp(`${KANJI.source}+$`, 'u');
const HIRAGANA = /^[ぁ-ゖーゝゞ]+$/;
const REMARK_END = /^(?:です|ます|ない|らしい|だけ|のみ|など|かも|から|まで|たち|さん|ちゃん|くん)$/;
const LONGEST_WORD = 6;
const LONGEST_OKURIGANA = 3;
const MOST_KANA_FOR_A_KANJI = 5;

/** Nouns that introduce a title: 映画《ひまわり》. */
const WORK =
  /(?:[映絵名版壁漫動]画|[油挿]絵|彫刻|作品|[新名傑連表遺大原女]作|小説|物語|童話|[長短]編|[詩歌句画曲品]集|[歌楽喜悲演]劇|[^婉湾歪屈]曲|[響事]詩|題歌|雑誌|番組|著書|題名|舞台|[一二三四五六七八九十\d][番章巻幕])$/;

/** Katakana without voicing or small letters, which change in compounds and in old spelling. */
function sounds(kana: string): string {
  return kana
    .normalize('NFD')
    .replace(/[\u3099\u309a]/g, '')
    .replace(/[ぁ-ゖ]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0x60))
    .replace(/[ァィゥェォッャュョ]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 1));
}

/** The ways to read a word. Those of a longer one count without its okurigana: 呟 as in 呟い. */
function readingsOf(word: string, after: string, tokenizer: Tokenizer): string[] {
  const readings = /^[ぁ-ヿ]$/.test(word) ? [sounds(word)] : [];
  for (let length = 0; length <= Math.min(after.length, LONGEST_OKURIGANA); length++) {
    for (const reading of tokenizer.readingsOf(word + after.slice(0, length))) {
      const stem = sounds(reading.slice(0, reading.length - length));
      // 学 is ガッ in 学校.
      if (stem) readings.push(stem, stem.replace(/(?<=.)[キクチ]$/, 'ツ'));
    }
  }
  return readings;
}

/** Whether the dictionary can read the end of `before`, with a kanji in it, as the kana. */
function spells({ before, kana, after }: Bracketed, tokenizer: Tokenizer): boolean {
  const tried = new Set<string>();
  function reads(end: number, rest: string): boolean {
    if (rest === '') return KANJI.test(before.slice(end));
    if (tried.has(`${end} ${rest}`)) return false;
    tried.add(`${end} ${rest}`);
    for (let start = end - 1; start >= Math.max(0, end - LONGEST_WORD); start--) {
      const readings = readingsOf(before.slice(start, end), end === before.length ? after : '', tokenizer);
      if (readings.some((each) => rest.endsWith(each) && reads(start, rest.slice(0, -each.length))))
        return true;
    }
    return false;
  }
  return reads(before.length, sounds(kana));
}

/** Whether the kana start or end as the first or last kanji is read, as in a name that the dictionary lacks. */
function spellsPartly({ before, kana }: Bracketed, tokenizer: Tokenizer): boolean {
  const run = [...(KANJI_RUN.exec(before)?.[0] ?? '')];
  const spoken = sounds(kana);
  const readings = (kanji = ''): string[] =>
    readingsOf(kanji, '', tokenizer).filter(({ length }) => length > 1);
  return (
    run.length > 1 &&
    (readings(run[0]).some((each) => spoken.startsWith(each)) ||
      readings(run.at(-1)).some((each) => spoken.endsWith(each)))
  );
}

const isKnown = ({ reading }: Morpheme): boolean => reading !== '*';

function fitsKanji({ before, kana }: Bracketed): boolean {
  const run = KANJI_RUN.exec(before);
  return run !== null && kana.length <= MOST_KANA_FOR_A_KANJI * run[0].length + 2;
}

/** As after 映画, after a time (昨日《カルメン》を観た) or after an author's name (夏目漱石《こころ》). */
function looksLikeTitle(bracketed: Bracketed, tokenizer: Tokenizer): boolean {
  const { before, kana, after } = bracketed;
  if (WORK.test(before)) return true;
  if (kana.length < 3) return false;
  const [previous, word] = [undefined, ...tokenizer.tokenize(before)].slice(-2);
  const isAfterTime = word?.subpos === '副詞可能' && /^[をが]/.test(after);
  if (!isAfterTime && !(previous?.subpos.endsWith('姓') && word?.subpos.endsWith('名'))) return false;
  const title = tokenizer.tokenize(kana);
  const isNoun = title.length === 1 && isKnown(title[0]) && /^(?:一般|固有名詞)/.test(title[0].subpos);
  return (isNoun || !HIRAGANA.test(kana)) && !spellsPartly(bracketed, tokenizer);
}

/** In `《》`, kana after a kanji are ruby unless they look like a title. Writers read kanji as they please. */
export function isRuby(bracketed: Bracketed, tokenizer: Tokenizer): boolean {
  const { before } = bracketed;
  if (/[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\d]$/u.test(before)) return !/(?:CD|DVD|LP|BGM)$/.test(before);
  return (fitsKanji(bracketed) && !looksLikeTitle(bracketed, tokenizer)) || spells(bracketed, tokenizer);
}

/** An adverb, a polite phrase or the like, which no kanji is read as. */
function isRemark(words: readonly Morpheme[]): boolean {
  const { pos, subpos, surface } = words.at(-1)!;
  if (words.length > 1) return REMARK_END.test(surface);
  return isKnown(words[0]) && (pos !== '名詞' || !/^(?:一般|固有名詞|サ変)/.test(subpos));
}

/** A word or a short phrase. A reading that is neither falls into scraps. */
function makesSense(words: readonly Morpheme[]): boolean {
  if (!words.every(isKnown)) return false;
  const [first, last] = [words[0], words.at(-1)!];
  if (words.length === 1) return !first.subpos.startsWith('固有名詞');
  if (first.surface.length > 2 && /^(?:副詞|接続詞|連体詞|感動詞|形容詞)/.test(first.pos)) return true;
  const endsPhrase = last.pos === '助詞' || last.conjugationForm === '基本形';
  return (
    endsPhrase && first.surface.length > 1 && words.filter(({ surface }) => surface.length === 1).length < 3
  );
}

/** In other brackets, katakana must read the kanji. Hiragana may also read what the dictionary cannot. */
export function isGloss(bracketed: Bracketed, tokenizer: Tokenizer): boolean {
  const { before, kana, after } = bracketed;
  if (!KANJI.test(before)) return false;
  if (spells(bracketed, tokenizer)) return true;
  if (!HIRAGANA.test(kana) || !fitsKanji(bracketed)) return false;
  const words = tokenizer.tokenize(before + after);
  let end = 0;
  const word = words.find(({ surface }) => (end += surface.length) >= before.length)!;
  // The brackets stand inside a word.
  if (end > before.length && isKnown(word)) return true;
  const inside = tokenizer.tokenize(kana);
  if (!isKnown(word)) return inside[0].surface.length < 3 || !isRemark(inside);
  if (kana.length < 2 || isRemark(inside)) return false;
  // The dictionary knows how one word is read, but not how a compound of its own words is.
  const isCompound = word.surface.length < KANJI_RUN.exec(before)![0].length;
  return (isCompound && !makesSense(inside)) || spellsPartly(bracketed, tokenizer);
}
