/* The grammar inside one bunsetsu, in any tag set: its main word, and what the words after that do. */
import type { Bunsetsu, Morpheme, Sentence } from '../sentence/sentence.js';

export type Word = Omit<Morpheme, 'feature'>;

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

export interface Phrase {
  readonly words: readonly Word[];
  readonly roles: readonly Role[];
  /** The index of the word that UD makes its head: 勉強 in 勉強している, 犬 in 犬について. */
  readonly main: number;
  /** Of the main word. A noun with a light verb is a verb. */
  readonly category: Category | 'symbol';
  /** Whether it is a verb, an adjective, or has a copula. */
  readonly predicate: boolean;
  /** The text after the main word, without symbols. */
  readonly tail: string;
  /** The particles that end it, joined: `には`, `について`. */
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

/** The role of a word that comes after the main word so far, whose role is `main`. */
function roleAfter(word: Word, main: Role, previous: Word, before: Role): Role {
  const role = roleOfTags(word);
  const { surface, lemma } = word;
  const conjugates = main === 'verb' || main === 'adjective';
  if (role === 'noun' && /^[のん]$/.test(surface)) return 'nominaliser';
  if (role === 'auxiliary')
    return !conjugates && before === main && /^(だ|です)$/.test(lemma) ? 'copula' : role;
  if (role === 'particle') return before === 'fixed' && /^[てで]$/.test(surface) ? 'fixed' : role;
  if (role === 'verb' && before === main && main !== 'verb' && LIGHT_VERB.test(lemma)) return 'light verb';
  const closed = !isCategory(before) && before !== 'prefix' && before !== 'symbol';
  if (role === 'verb' || role === 'adjective') {
    if (role === 'verb' && before === 'particle' && /^[にとを]$/.test(previous.surface)) {
      // A chunker may also leave an idiom whole, as in 気になる.
      return conjugates || PARTICLE_VERB.test(surface) ? 'fixed' : 'verb';
    }
    return closed ? 'auxiliary' : role;
  }
  // The こと of 走ることができる, where a treebank keeps that in one bunsetsu.
  const formal = /^(こと|ため|わけ|はず|もの|ところ|上)$/.test(surface);
  return role === 'noun' && formal && (conjugates || closed) ? 'nominaliser' : role;
}

function phraseOf(words: readonly Word[]): Phrase {
  const roles: Role[] = [];
  let main = -1;
  words.forEach((word, at) => {
    // A closing bracket does not part 「犬」だ.
    let last = at - 1;
    while (last > main && roles[last] === 'symbol' && /^括弧[閉終]/.test(words[last].subpos)) last--;
    roles.push(main < 0 ? roleOfTags(word) : roleAfter(word, roles[main], words[last], roles[last]));
    if (isCategory(roles[at])) main = at;
  });
  if (main < 0)
    main = Math.max(
      0,
      roles.findIndex((role) => role !== 'symbol'),
    );

  let tail = '';
  let particles = '';
  for (let at = main + 1; at < words.length; at++) {
    const role = roles[at];
    if (role === 'symbol') continue;
    tail += words[at].surface;
    particles = role === 'particle' || role === 'fixed' ? particles + words[at].surface : '';
  }
  const category = categoryOf(roles[main], roles.includes('light verb', main), tail);
  const predicate = category === 'verb' || category === 'adjective' || roles.includes('copula', main);
  return { words, roles, main, category, predicate, tail, particles };
}

function categoryOf(role: Role, light: boolean, tail: string): Phrase['category'] {
  // でも and だが open a sentence as conjunctions.
  if (role === 'particle' || (!isCategory(role) && /^(が|から|けど)$/.test(tail))) return 'conjunction';
  if (light || role === 'auxiliary' || role === 'copula') return 'verb';
  // Adjectival stems serve as nouns too: 健康を, 最高の.
  if (role === 'adjective' && /^(を|へ|や|から.)/.test(tail)) return 'noun';
  return isCategory(role) || role === 'symbol' ? role : 'noun';
}

export function phrasesOf(sentence: Parsed): Phrase[] {
  return sentence.bunsetsu.map((bunsetsu) =>
    phraseOf(
      'morphemes' in bunsetsu
        ? bunsetsu.morphemes
        : (sentence as Sentence).morphemes.slice(bunsetsu.start, bunsetsu.end),
    ),
  );
}
