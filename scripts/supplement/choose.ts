/** Which words the supplement takes. */
import { DEPENDENT_KANA, toHiragana, toKatakana } from '../../src/text/kana.js';
import type { Counts, Run } from './counts.js';
import type { Ipadic } from './ipadic.js';
import type { JumanWord } from './juman.js';

export interface Choice {
  readonly word: string;
  readonly reading: string;
  /** A kind of word, or a word of IPADIC and part of its tags. */
  readonly like: string;
  /** It is lowered, though not below `leastCost`, until the word beats its pieces. */
  cost: number;
  readonly leastCost: number;
}

const KATAKANA = /^[ァ-ヴー]+$/;
const NO_RUN: Run = { count: 0, texts: 0, verbal: 0, adjectival: 0, afterKanji: 0 };
const SHORTEST_PIECE = 3;
const NOUN_KINDS: Record<string, string> = {
  一般: '名詞',
  サ変接続: 'サ変',
  形容動詞語幹: '形容動詞',
  副詞可能: '時',
};

/** Rows of `word,reading,like`. The reading of a word in kana is left empty. */
export function writtenWords(csv: string): Choice[] {
  const rows = csv.split('\n').filter((row) => row !== '' && !row.startsWith('#'));
  return rows.map((row) => {
    const [word, reading, like, cost] = row.split(',');
    const costs = { cost: Number(cost ?? 6000), leastCost: Number(cost ?? 0) };
    return { word, reading: reading || toKatakana(word), like, ...costs };
  });
}

function isCompound(word: string, isKnown: (piece: string) => boolean): boolean {
  for (let cut = SHORTEST_PIECE; cut <= word.length - SHORTEST_PIECE; cut++) {
    const rest = word.slice(cut);
    if (isKnown(word.slice(0, cut)) && (isKnown(rest) || isCompound(rest, isKnown))) return true;
  }
  return false;
}

function isAttested(word: string, { count, texts, afterKanji }: Run, listed?: JumanWord): boolean {
  if (listed?.isBasic) return listed.isUsual || count > 0;
  // Old laws write their endings in katakana.
  if (afterKanji > 0.7 * count) return false;
  if (word.length === 2) return count >= 20;
  return count >= (listed ? 2 : texts & (texts - 1) ? 4 : 10);
}

function kindOfRun(
  word: string,
  { count, verbal, adjectival }: Run,
  ipadic: Ipadic,
  listed?: JumanWord,
): string {
  if (verbal > Math.max(1, 0.15 * count) && listed?.kind !== '副詞') return 'サ変';
  if (listed?.isBasic) return listed.kind;
  const inHiragana = ipadic.bySurface.get(toHiragana(word));
  if (word.length > 3 && inHiragana?.some(({ tags }) => tags.startsWith('副詞'))) return '副詞';
  if (adjectival > Math.max(1, 0.15 * count)) return '形容動詞';
  return listed && listed.kind !== '形容動詞' ? listed.kind : '名詞';
}

/** Loanwords and names in katakana. Like IPADIC, it leaves a compound in its parts, unless JUMAN lists a common one. */
export function katakanaWords(ipadic: Ipadic, juman: Map<string, JumanWord>, { runs }: Counts): Choice[] {
  const chosen = new Map<string, Choice>();
  const isKnown = (piece: string): boolean =>
    chosen.has(piece) || (ipadic.bySurface.get(piece)?.some(({ tags }) => !tags.includes('接尾')) ?? false);
  const candidates = [...new Set([...runs.keys(), ...juman.keys()])].filter((word) => KATAKANA.test(word));
  for (const word of candidates.sort((a, b) => a.length - b.length)) {
    const [run, listed] = [runs.get(word) ?? NO_RUN, juman.get(word)];
    if (ipadic.bySurface.has(word) || DEPENDENT_KANA.test(word[0]) || /ッ$|ーー/.test(word)) continue;
    if (!isAttested(word, run, listed)) continue;
    if (isCompound(word, isKnown) && !listed?.isBasic && !(listed && run.count >= 20)) continue;
    // Two short words must cost more than an unknown name that they happen to spell.
    const cost = word.length === 2 ? 7500 : word.length === 3 ? 6000 : 4500;
    chosen.set(word, {
      word,
      reading: word,
      like: kindOfRun(word, run, ipadic, listed),
      cost,
      leastCost: 1000,
    });
  }
  return [...chosen.values()];
}

/** Words with kanji that IPADIC does not know, or cuts into pieces that it reads wrongly. */
export function kanjiWords(ipadic: Ipadic, juman: Map<string, JumanWord>, { pieces }: Counts): Choice[] {
  const tokenizer = ipadic.tokenizer();
  return [...juman].flatMap(([word, { kind, reading, isBasic, isUsual }]) => {
    if (
      /^([ァ-ヴー]+$|[ぁ-ゖー]+$|[一二三四五六七八九十百千万何数])/.test(word) ||
      ipadic.bySurface.has(word)
    )
      return [];
    if (!(isBasic && isUsual) && (pieces.get(word) ?? 0) < 3) return [];
    const parts = tokenizer.tokenize(word);
    const isVerb = /[段行]$/.test(kind);
    if (parts.length === 1 && parts[0].reading !== '*') return [];
    if (!isVerb && parts.some(({ pos }) => pos === '助詞' || pos === '助動詞')) return [];
    // 強そう is seldom 競争, and IPADIC's suffixes are read better than JUMAN's names from Wikipedia.
    if (
      !isVerb &&
      !isUsual &&
      (/[ぁ-ゖ]/.test(word) ||
        (parts[0].surface.length > 1 && parts[0].reading !== '*' && parts.length === 2))
    )
      return [];
    const endsRightly = !isVerb || parts.at(-1)!.conjugationForm === '基本形';
    if (endsRightly && parts.map((part) => part.reading).join('') === reading) return [];
    return { word, reading, like: kind, cost: 7000, leastCost: 4000 };
  });
}

/** Common nouns in hiragana, as children and learners write them, unless those kana often spell something else. */
export function hiraganaWords(ipadic: Ipadic, { nouns, pieces }: Counts): Choice[] {
  const chosen = new Map<string, Choice>();
  for (const [key, count] of [...nouns].sort(([, a], [, b]) => b - a)) {
    const [, subpos, reading] = key.split(',');
    const word = toHiragana(reading);
    if (count < (word.length > 3 ? 60 : 200) || word.length < 3 || chosen.has(word)) continue;
    if (ipadic.bySurface.has(word) || (pieces.get(word) ?? 0) > 0.03 * count) continue;
    chosen.set(word, {
      word,
      reading,
      like: NOUN_KINDS[subpos],
      cost: 7000,
      leastCost: word.length > 3 ? 4000 : 6000,
    });
  }
  return [...chosen.values()];
}
