/* The grammar inside one bunsetsu, in any tag set: its main word, and what the words after that do. */
import type { Bunsetsu, Morpheme, Sentence } from '../sentence/sentence.js';
import { isConjunction } from '../sentence/word-classes.js';

/** `word` is how JSON gives the surface of `normal`. */
export type Word = Omit<Morpheme, 'feature'> & { readonly word?: string };

export type Link = Pick<Bunsetsu, 'head' | 'type'>;

/** A `JsonSentence` or a `Sentence`. */
export type Parsed =
  Sentence | { readonly bunsetsu: readonly (Link & { readonly morphemes: readonly Word[] })[] };

export type Category =
  'noun' | 'verb' | 'adjective' | 'adverb' | 'determiner' | 'conjunction' | 'interjection';

/**
 * What a word does in its bunsetsu. A `nominaliser` is the の of 走るのが, a `light verb` the する of
 * 勉強する, and `fixed` the rest of a compound particle, as in に-つい-て.
 */
export type Role =
  | Category
  | 'prefix'
  | 'particle'
  | 'auxiliary'
  | 'copula'
  | 'nominaliser'
  | 'light verb'
  | 'fixed'
  | 'symbol';

export interface BunsetsuGrammar {
  /** Without the ruby, markup and other hidden characters of their surfaces. */
  readonly words: readonly Word[];
  readonly roles: readonly Role[];
  /** The index of the word that UD makes its head: 勉強 in 勉強している, 犬 in 犬について. */
  readonly main: number;
  /** Where a conjunction that ends it starts, as in 降り、また. With none, the number of words. */
  readonly end: number;
  /** Of the main word. A noun with a light verb is a verb. */
  readonly category: Category | 'symbol';
  /** Whether it is a verb, an adjective, or has a copula. */
  readonly predicate: boolean;
  /** The text from the main word up to `end`, without either, and without symbols. */
  readonly tail: string;
  /** The particles that end the tail, joined: `には`, `について`. */
  readonly particles: string;
}

/** By `pos-subpos`. The first match counts. */
const ROLES: [RegExp, Role][] = [
  [/^記号-(文字|アルファベット)/, 'noun'],
  [/^(特殊|記号|補助記号|空白)/, 'symbol'],
  [/^助詞-準体助詞/, 'nominaliser'],
  [/^助詞/, 'particle'],
  [/^判定詞/, 'copula'],
  [/^助動詞|助動詞語幹$|^(動詞|形容詞)-(非自立$|接尾)|^接尾辞-(動詞性|形容詞性述語)/, 'auxiliary'],
  [/^接頭/, 'prefix'],
  [/^(動詞|接尾辞-動詞的)/, 'verb'],
  [/^(形容詞|形状詞|接尾辞-形)|(形容動詞|ナイ形容詞)語幹$/, 'adjective'],
  [/^(副詞|指示詞-副詞)/, 'adverb'],
  [/^(連体詞|指示詞-連体詞)/, 'determiner'],
  [/^接続詞/, 'conjunction'],
  [/^(感動詞|フィラー)/, 'interjection'],
];

const CATEGORIES = new Set<Role>([
  'noun',
  'verb',
  'adjective',
  'adverb',
  'determiner',
  'conjunction',
  'interjection',
]);
const LIGHT_VERB = /^(する|為る|できる|出来る|いたす|致す|なさる|為さる|くださる|下さる|いただく|頂く)$/;
/** The verbs of compound particles, as they are spelt there. */
const PARTICLE_VERB =
  /^(つ[いき]|よ[っりる]|お[いけ]|とっ|い[うっ]|し|する|[対関際]|わた|あた|めぐ|通|もっ|ともな|伴)/;
/** The lemmas that make a copula of で, as in 学生ではない. */
export const EXISTENCE = /^(ある|[有在]る|ない|無い|ござる|ございます|御座る)$/;
const FORMAL_NOUN = /^(こと|ため|わけ|はず|つもり|もの|ところ|上)$/;

const isCategory = (role: Role): role is Category => CATEGORIES.has(role);

const rolesByTag = new Map<string, Role>();

function roleOfTags({ pos, subpos }: Word): Role {
  const tag = `${pos}-${subpos}`;
  let role = rolesByTag.get(tag);
  if (role === undefined) {
    role = ROLES.find(([pattern]) => pattern.test(tag))?.[1] ?? 'noun';
    // Real tag sets have under a hundred tags, but input may invent any number.
    if (rolesByTag.size < 1000) rolesByTag.set(tag, role);
  }
  return role;
}

export const spell = (words: readonly Word[]): string => words.map(({ surface }) => surface).join('');

/** The index of the conjunction that ends these words, if another word comes before it. Else their number. */
function endOf(words: readonly Word[]): number {
  const first = words.findIndex((word) => roleOfTags(word) !== 'symbol');
  let end = words.length;
  let particles = '';
  for (let at = end - 1; at > first; at--) {
    const word = words[at];
    const role = roleOfTags(word);
    // Taggers may cut または and それから in two.
    const joins =
      word.surface === 'それ'
        ? /^(から|に|とも|でも?)$/.test(particles)
        : isConjunction(word) && /^[はも]?$/.test(particles);
    if (joins) [end, particles] = [at, ''];
    else if (role === 'particle') particles = word.surface + particles;
    else if (role !== 'symbol') break;
  }
  return end;
}

/** Taggers take the で of 学生ではない and 学生である for the particle. */
function isCopula(words: readonly Word[], at: number): boolean {
  if (!/^(で|じゃ)$/.test(words[at].surface) || words[at].subpos === '接続助詞') return false;
  const next = words[at + 1];
  return EXISTENCE.test((next && /^[はも]$/.test(next.surface) ? words[at + 2] : next)?.lemma ?? '');
}

/** The role of `words[at]`, which comes after the main word so far. `roles` are those of the words before it. */
function roleAfter(words: readonly Word[], roles: readonly Role[], at: number, mainAt: number): Role {
  // A closing bracket does not part 「犬」だ.
  let last = at - 1;
  while (last > mainAt && roles[last] === 'symbol' && /^括弧[閉終]/.test(words[last].subpos)) last--;
  const [main, before, previous] = [roles[mainAt], roles[last], words[last].surface];
  const role = roleOfTags(words[at]);
  const { surface, lemma } = words[at];
  const conjugates = main === 'verb' || main === 'adjective' || roles.includes('light verb', mainAt);
  // Before a particle, it is a noun that the tagger mistook.
  if (isConjunction(words[at])) return /^助/.test(words[at + 1]?.pos ?? '') ? 'noun' : 'conjunction';
  if (role === 'noun' && /^[のん]$/.test(surface)) return 'nominaliser';
  if (words[at].pos === '動詞' && before === main && main !== 'verb' && LIGHT_VERB.test(lemma))
    return 'light verb';
  if (role === 'auxiliary')
    return !conjugates && before === main && /^(だ|です)$/.test(lemma) ? 'copula' : role;
  if (role === 'particle') {
    if (!conjugates && isCopula(words, at)) return 'copula';
    return before === 'fixed' && /^[てで]$/.test(surface) ? 'fixed' : role;
  }
  const closed = !isCategory(before) && before !== 'prefix' && before !== 'symbol';
  if (role === 'verb' || role === 'adjective') {
    const isBareNoun = !conjugates && !roles.includes('copula', mainAt);
    if (role === 'verb' && before === 'particle' && /^[にとを]$/.test(previous)) {
      // A chunker may also leave an idiom whole, as in 気になる.
      return !isBareNoun || PARTICLE_VERB.test(surface) ? 'fixed' : 'verb';
    }
    // And so ことがある.
    if (isBareNoun && main === 'noun' && last === mainAt + 1 && /^[がはも]$/.test(previous)) return role;
    return closed ? 'auxiliary' : role;
  }
  // 走るとともに and 走ると同時に end in compound particles.
  if (previous === 'と' && /^(ともに?|共に?|同時に?)$/.test(surface)) return 'fixed';
  // The こと of 走ることができる, where a treebank keeps that in one bunsetsu.
  return role === 'noun' && FORMAL_NOUN.test(surface) && (conjugates || closed) ? 'nominaliser' : role;
}

function grammarOfWords(words: readonly Word[]): BunsetsuGrammar {
  const end = endOf(words);
  const roles: Role[] = [];
  let main = -1;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (at === end) roles.push('conjunction');
    else if (at > end) roles.push(roleOfTags(word) === 'symbol' ? 'symbol' : 'fixed');
    else {
      roles.push(main < 0 ? roleOfTags(word) : roleAfter(words, roles, at, main));
      if (isCategory(roles[at]) && (main < 0 || roles[at] !== 'conjunction')) main = at;
    }
  }
  if (main < 0)
    main = Math.max(
      0,
      roles.findIndex((role) => role !== 'symbol'),
    );

  let tail = '';
  let particles = '';
  for (let at = main + 1; at < end; at++) {
    const role = roles[at];
    if (role === 'symbol') continue;
    tail += words[at].surface;
    particles = role === 'particle' || role === 'fixed' ? particles + words[at].surface : '';
  }
  const category = categoryOf(words, roles, main, tail);
  const predicate = category === 'verb' || category === 'adjective' || roles.includes('copula', main);
  return { words, roles, main, end, category, predicate, tail, particles };
}

function categoryOf(
  words: readonly Word[],
  roles: readonly Role[],
  main: number,
  tail: string,
): BunsetsuGrammar['category'] {
  const role = roles[main];
  const { surface, pos } = words[main];
  // Cut off from the clause before them, these are formal nouns.
  if (/^(ほど|程|[くぐ]らい)$/.test(surface) && !isCategory(role)) return 'noun';
  // でも and だが open a sentence as conjunctions.
  if (role === 'particle' || (!isCategory(role) && /^(が|から|けど)$/.test(tail))) return 'conjunction';
  if (role === 'adverb' && words[main + 1]?.subpos === '読点' && isConjunction(words[main]))
    return 'conjunction';
  if (roles.includes('light verb', main) || role === 'auxiliary' || role === 'copula') return 'verb';
  // Adjectival stems serve as nouns too: 健康を, 必要が.
  const isStem = pos !== '形容詞' || words[main].conjugationForm === '語幹';
  if (role === 'adjective' && (isStem ? /^([をへやがはも]|から)/ : /^[をへや]/).test(tail)) return 'noun';
  if (role === 'determiner' && tail.startsWith('の')) return 'noun';
  return isCategory(role) || role === 'symbol' ? role : 'noun';
}

/** The morphemes of each bunsetsu, with their surfaces as the input gave them. */
export function wordsOf(sentence: Parsed): (readonly Word[])[] {
  return sentence.bunsetsu.map((bunsetsu) =>
    'morphemes' in bunsetsu
      ? bunsetsu.morphemes
      : (sentence as Sentence).morphemes.slice(bunsetsu.start, bunsetsu.end),
  );
}

const clean = (given: Word): Word =>
  given.normal ?? (given.word === undefined ? given : { ...given, surface: given.word });

export function grammarOf(sentence: Parsed): BunsetsuGrammar[] {
  return wordsOf(sentence).map((words) => grammarOfWords(words.map(clean)));
}
