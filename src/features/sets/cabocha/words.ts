/* How CaboCha 0.69 sees a morpheme. It must stay exactly so, or an exported model would parse differently there. */
import type { Morpheme, TagSet } from '../../../sentence/sentence.js';
import type { Lexicon, Word } from '../../words/lexicon.js';

/** Its texts are spelt out, or are a lexicon's symbols. */
export interface Token<Text = number> {
  readonly surface: Text;
  /** The levels of its POS, up to the first `*`. */
  readonly levels: readonly Text[];
  readonly form: Text | undefined;
  readonly functionalForm: Text;
  readonly mark: 'punctuation' | 'open' | 'close' | undefined;
  readonly particle: boolean;
  /** Whether it can be its bunsetsu's head word, and its function word. */
  readonly head: boolean;
  readonly func: boolean;
}

/** How many POS levels are read, and the tests on a feature string for a head word and a function word. */
const POSSETS: Record<TagSet, { depth: number; notHead: RegExp; func: RegExp }> = {
  juman: { depth: 2, notHead: /^(特殊|助詞|接尾辞)/, func: /^(?!特殊)/ },
  ipadic: {
    depth: 4,
    notHead: /^(助詞|助動詞|(動詞|形容詞),(非自立|接尾)|記号)/,
    func: /^(助詞|助動詞|(動詞|形容詞),(非自立|接尾))/,
  },
  unidic: {
    depth: 2,
    notHead: /^(助詞|助動詞|接尾辞,(形容詞|形状詞|動詞)的|空白|補助記号|記号)/,
    func: /^(助詞|助動詞|接尾辞,(形容詞|形状詞|動詞)的)/,
  },
};

const REPLACED: Record<string, string> = {
  '”': '"',
  '’': "'",
  '￥': '\\',
  '―': '-',
  ' ': '___',
  '　': '___',
  ﾞ: '゛',
  ﾟ: '゜',
};

const NORMALISED = /[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[｢-ﾟ０-９Ａ-Ｚａ-ｚ！＃-＆（-＋－：-＠＾｀｛-～”’￥― 　]/g;

/** NFKC, but for some characters only. */
export function normaliseSurface(surface: string): string {
  return surface.replace(NORMALISED, (found) => REPLACED[found] ?? found.normalize('NFKC'));
}

function markOf(surface: string): Token['mark'] {
  if (surface.length !== 1) return undefined;
  if ('。、'.includes(surface)) return 'punctuation';
  if ('(‘“《「『［〈'.includes(surface)) return 'open';
  return ')》」』］〉'.includes(surface) ? 'close' : undefined;
}

export function spellToken(morpheme: Morpheme, tagSet: TagSet): Token<string> {
  const { feature } = morpheme;
  const { depth, notHead, func } = POSSETS[tagSet];
  const surface = normaliseSurface(morpheme.surface);
  const fields = feature.split(',', depth + 2);
  const levels = fields.slice(0, depth);
  if (levels.includes('*')) levels.length = levels.indexOf('*');
  const form = fields[depth + 1] === '*' ? undefined : fields.at(depth + 1);
  const functionalForm = /^(助詞|副詞|連体詞|接続詞)/.test(feature) ? surface : (form ?? levels.join('-'));
  return {
    surface,
    levels,
    form,
    functionalForm,
    mark: markOf(surface),
    particle: feature.startsWith('助詞'),
    head: !notHead.test(feature),
    func: func.test(feature),
  };
}

export function tokenOf({ morpheme }: Word, lexicon: Lexicon): Token {
  const token = spellToken(morpheme, lexicon.tagSet);
  return {
    ...token,
    surface: lexicon.symbol(token.surface),
    levels: token.levels.map((level) => lexicon.symbol(level)),
    form: token.form === undefined ? undefined : lexicon.symbol(token.form),
    functionalForm: lexicon.symbol(token.functionalForm),
  };
}
