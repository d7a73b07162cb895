/** A morpheme in the columns of CoNLL-U. The names in MISC are those of UD Japanese and of GiNZA. */
import type { Morpheme, TagSet } from '../../sentence/sentence.js';
import { morphemeOfTags, spaceMorpheme, tagSetOfPos } from '../../sentence/tag-sets.js';
import { markOf } from '../../sentence/word-classes.js';
import type { BunsetsuGrammar, Role } from '../../syntax/bunsetsu-grammar.js';
import { joinCsv, splitCsv } from '../../base/csv.js';
import { composeKana, Entry, MorphemePool } from '../../sentence/morpheme-pool.js';

const ESCAPES = { s: ' ', t: '\t', n: '\n', r: '\r', p: '|', '\\': '\\' };
const ESCAPED = Object.fromEntries(Object.entries(ESCAPES).map(([name, value]) => [value, `\\${name}`]));

const byNumber = (unit: string): string =>
  `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

/** UD requires NFC, and its validator refuses these characters. */
export function validText(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.normalize('NFC').replace(/[\x1c-\x1f\x85\ufffd\p{Cs}]/gu, '〓');
}

/** The escapes that UD defines for `SpacesAfter`. Its validator refuses any bare space at the end of a line. */
export function escapeValue(value: string): string {
  return value.replace(/[\s|\\]/g, (character) => ESCAPED[character] ?? byNumber(character));
}

function unescapeValue(value: string): string {
  return value.replace(
    /\\(?:([stnrp\\])|u([\dA-Fa-f]{4}))/g,
    (_, name: keyof typeof ESCAPES | undefined, code: string) =>
      name ? ESCAPES[name] : String.fromCharCode(parseInt(code, 16)),
  );
}

/** The value of one of the `name=value` pairs of a MISC column. */
export function attribute(misc: string, name: `${string}=`): string | undefined {
  let at = misc.indexOf(name);
  while (at > 0 && misc[at - 1] !== '|') at = misc.indexOf(name, at + 1);
  if (at < 0) return undefined;
  const end = misc.indexOf('|', at);
  return misc.slice(at + name.length, end < 0 ? undefined : end);
}

/** UD Japanese ends XPOS with the conjugation type. */
const CONJUGATION = /-((?:文語)?(?:[五四]段|[上下][一二]段|.行変格|形容詞|助動詞|無変化型)(?:-.+)?)$/;

function parseWord(key: string): Entry {
  const [form, written, xpos, inflection, spoken, unidic] = composeKana(key).split('\t');
  const conjugation = inflection ? null : CONJUGATION.exec(xpos);
  const [pos, ...levels] = xpos.slice(0, conjugation?.index).split('-');
  const [type, conjugationForm] = splitCsv(unescapeValue(inflection));
  const [lexemeReading, lexeme] = splitCsv(unidic);
  const spell = pos === '空白' || levels[0] === '空白' ? unescapeValue : String;
  const tags = {
    surface: spell(form),
    lemma: lexeme || (written === '_' && form !== '_' ? '*' : spell(written)),
    reading: unescapeValue(spoken) || lexemeReading || '*',
    pos,
    subpos: levels.join('-') || '*',
    conjugationType: conjugation?.[1] ?? (type || '*'),
    conjugationForm: conjugationForm || '*',
  };
  const proves = unidic ? 'unidic' : tagSetOfPos([pos, ...levels, '*', '*']);
  return new Entry(proves, 'unidic', morphemeOfTags(tags, proves ?? 'unidic'), morphemeOfTags);
}

const words = new MorphemePool(parseWord);

export function wordEntry(form: string, lemma: string, xpos: string, misc: string): Entry {
  const given = attribute(misc, 'Surface=');
  if (given) form = unescapeValue(given);
  const inflection = attribute(misc, 'Inf=') ?? '';
  const reading = attribute(misc, 'Reading=') ?? '';
  // The fields after the second describe the long unit that the word lies in.
  const unidic = /^(?:"[^"]*"|[^,]*),(?:"[^"]*"|[^,]*)/.exec(attribute(misc, 'UnidicInfo=') ?? '')?.[0] ?? '';
  return words.lookUp(`${form}\t${lemma}\t${xpos}\t${inflection}\t${reading}\t${unidic}`)!;
}

/** By the value of `SpacesBefore` or `SpacesAfter`. */
export const spaceEntries = new MorphemePool(
  (value) =>
    new Entry(undefined, 'unidic', spaceMorpheme(unescapeValue(value), 'unidic'), ({ surface }, tagSet) =>
      spaceMorpheme(surface, tagSet),
    ),
);

const UNIVERSAL_POS: [RegExp, string][] = [
  [/^(名詞-代名詞|代名詞|指示詞-名詞)/, 'PRON'],
  [/^名詞-(固有名詞|人名|地名|組織名)/, 'PROPN'],
  [/^名詞-数/, 'NUM'],
  [/^(助動詞|判定詞|動詞-(非自立$|接尾)|接尾辞-(動詞性|形容詞性述語))/, 'AUX'],
  [/^(形容詞|形状詞|名詞-形容動詞語幹)/, 'ADJ'],
  [/^(助詞-終助詞|接尾辞-[形動])/, 'PART'],
  [/^(名詞|接頭|接尾辞)/, 'NOUN'],
  [/^動詞/, 'VERB'],
  [/^(副詞|指示詞-副詞)/, 'ADV'],
  [/^(連体詞|指示詞)/, 'DET'],
  [/^接続詞/, 'CCONJ'],
  [/^(感動詞|フィラー)/, 'INTJ'],
  [/^助詞/, 'ADP'],
  [/^(特殊|記号|補助記号|空白)/, 'SYM'],
];

function universalPos(morpheme: Morpheme, xpos: string, tagSet: TagSet): string {
  if (markOf(morpheme)) return 'PUNCT';
  // JUMAN counts の and や among the conjunctive particles.
  const nominal = tagSet === 'juman' && /^[のやか]$/.test(morpheme.surface);
  if (!nominal && /^助詞-(接続|準体)助詞/.test(xpos)) return 'SCONJ';
  return UNIVERSAL_POS.find(([pattern]) => pattern.test(xpos))?.[1] ?? 'X';
}

export interface WordColumns {
  readonly blank: boolean;
  /** FORM and LEMMA, between tabs. */
  readonly spelling: string;
  /** Out of context. */
  readonly upos: string;
  readonly xpos: string;
  /** What MISC says of the word, each pair after a bar. */
  readonly misc: string;
}

export function wordColumns(morpheme: Morpheme, tagSet: TagSet): WordColumns {
  const { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm } = morpheme;
  const blank = surface.trim() === '';
  const spell = blank ? escapeValue : validText;
  const xpos = subpos === '*' ? pos : `${pos}-${subpos}`;
  const conjugates = conjugationType !== '*' || conjugationForm !== '*';
  return {
    blank,
    spelling: `\t${spell(surface)}\t${lemma === '*' ? '_' : spell(lemma)}\t`,
    upos: universalPos(morpheme, xpos, tagSet),
    xpos,
    misc:
      (conjugates ? `|Inf=${escapeValue(joinCsv([conjugationType, conjugationForm]))}` : '') +
      (reading === '*' || reading === '' ? '' : `|Reading=${validText(escapeValue(reading))}`) +
      (blank || spell(surface) === surface ? '' : `|Surface=${surface.replace(/[^]/g, byNumber)}`),
  };
}

const UPOS_OF_ROLES: Partial<Record<Role, string>> = {
  auxiliary: 'AUX',
  'light verb': 'AUX',
  copula: 'AUX',
  nominaliser: 'SCONJ',
};

/** The UPOS of the word `at` of a bunsetsu, given the one that its tags suggest. */
export function uposIn({ roles, main, category }: BunsetsuGrammar, at: number, upos: string): string {
  if (at === main ? category === 'conjunction' && upos === 'ADV' : roles[at] === 'conjunction')
    return 'CCONJ';
  if (at === main) return roles.includes('light verb') ? 'VERB' : upos;
  return (at > main && UPOS_OF_ROLES[roles[at]]) || upos;
}

/** The DEPREL of a word other than the main word of its bunsetsu. */
export function relationIn({ roles, main }: BunsetsuGrammar, at: number, upos: string): string {
  if (upos === 'PUNCT') return 'punct';
  switch (roles[at]) {
    case 'symbol':
      return 'dep';
    case 'conjunction':
      return 'cc';
    case 'fixed':
      return 'fixed';
    case 'particle':
      return upos === 'ADP' ? 'case' : 'mark';
    case 'nominaliser':
      return 'mark';
    case 'copula':
      return 'cop';
    case 'auxiliary':
    case 'light verb':
      return 'aux';
    default:
      return upos === 'NUM' && roles[main] === 'noun' ? 'nummod' : 'compound';
  }
}
