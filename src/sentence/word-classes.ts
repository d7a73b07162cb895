/** What a word does in its bunsetsu, in any tag set. */
import type { Morpheme, TagSet } from './sentence.js';

/** Symbols are punctuation, brackets and spaces: neither content nor function words. */
export type WordClass = 'content' | 'function' | 'symbol';

const CLASSIFY: Record<TagSet, (morpheme: Morpheme) => WordClass> = {
  juman({ pos }) {
    if (pos === '特殊') return 'symbol';
    return pos === '助詞' || pos === '助動詞' || pos === '判定詞' || pos === '接尾辞'
      ? 'function'
      : 'content';
  },
  ipadic({ pos, subpos }) {
    if (pos === '記号') return 'symbol';
    const bound = (pos === '動詞' || pos === '形容詞') && /^(非自立|接尾)/.test(subpos);
    return pos === '助詞' || pos === '助動詞' || bound ? 'function' : 'content';
  },
  unidic({ pos, subpos }) {
    if (pos === '補助記号' || pos === '空白') return 'symbol';
    const bound = pos === '接尾辞' && !subpos.startsWith('名詞的');
    return pos === '助詞' || pos === '助動詞' || bound ? 'function' : 'content';
  },
};

export function wordClass(morpheme: Morpheme, tagSet: TagSet): WordClass {
  return CLASSIFY[tagSet](morpheme);
}

/** Conjunctions that a tagger may call adverbs or, in JUMAN, conjunctive particles. */
const CONJUNCTION =
  /^((また|又|ないし|乃至)は?|(ある|或)い?は|(もし|若し)くは|(およ|及)び|(なら|並)びに|(なお|尚)?(かつ|且つ?)|そして|それとも|つまり|すなわち|[即則]ち|しかも|さらには?|更には?|ひいては|延いては)$/;

export function isConjunction({ surface, pos, subpos }: Omit<Morpheme, 'feature'>): boolean {
  if (pos === '接続詞') return true;
  if (pos === '名詞') return surface === 'つまり' || (surface === '兼' && subpos === '接続詞的');
  return (pos === '副詞' || subpos === '接続助詞') && CONJUNCTION.test(surface);
}

/** Output tells conjunctions from other content words. Features do not, since stored models depend on them. */
export type OutputClass = WordClass | 'conjunction';

export function outputClass(morpheme: Morpheme, tagSet: TagSet): OutputClass {
  const kind = wordClass(morpheme, tagSet);
  if (kind !== 'content') return kind;
  const word = morpheme.normal ?? morpheme;
  // Taggers may cut それから and それとも into それ and particles.
  return isConjunction(word) || word.surface === 'それ' ? 'conjunction' : kind;
}

export function isParticle({ pos }: Morpheme): boolean {
  return pos === '助詞';
}

export function isCaseParticle(morpheme: Morpheme): boolean {
  return isParticle(morpheme) && morpheme.subpos.startsWith('格助詞');
}

/** Whether a word can make its bunsetsu a predicate: a verb, an adjective or a copula. */
export function isPredicate({ pos }: Morpheme): boolean {
  return pos === '動詞' || pos === '形容詞' || pos === '形状詞' || pos === '判定詞' || pos === '助動詞';
}

export type Mark = 'comma' | 'period' | 'open' | 'close';

const MARKS = new Map<string, Mark>([
  ['読点', 'comma'],
  ['句点', 'period'],
  ['括弧始', 'open'],
  ['括弧開', 'open'],
  ['括弧終', 'close'],
  ['括弧閉', 'close'],
]);

/** The kind of punctuation or bracket that a morpheme is, in any tag set. */
export function markOf({ subpos }: Morpheme): Mark | undefined {
  return MARKS.get(subpos);
}

/** What a bunsetsu's function word says about where the bunsetsu can attach (Kudo and Matsumoto 2000). */
export function functionalForm({ surface, pos, conjugationForm }: Morpheme): string {
  if (pos === '助詞' || pos === '副詞' || pos === '連体詞' || pos === '接続詞') return surface;
  return conjugationForm === '*' ? pos : conjugationForm;
}

/**
 * The indices of a bunsetsu's head word (its rightmost content word) and function word (its
 * rightmost one, else the head word). Both always lie inside the bunsetsu. A `conjunction` is the
 * head word only where no word comes before it.
 */
export function keyWords(
  start: number,
  end: number,
  classAt: (index: number) => OutputClass,
): { head: number; func: number } {
  let head = -1;
  let func = -1;
  for (let index = start; index < end; index++) {
    const kind = classAt(index);
    if (kind === 'content') head = index;
    else if (kind === 'function') func = index;
    else if (kind === 'conjunction' && head < 0 && func < 0) head = index;
  }
  if (head < 0) head = func < 0 ? start : func;
  return { head, func: Math.max(head, func) };
}
