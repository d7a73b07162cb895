/** JUMAN, IPADIC and UniDic: how to tell them apart, and where each keeps its fields. */
import { joinCsv } from '../base/csv.js';
import { MorphemePool } from './morpheme-pool.js';
import { ReadMorpheme } from './morpheme.js';
import type { Morpheme, TagSet } from './sentence.js';

export const TAG_SET_NAMES: Record<TagSet, string> = { juman: 'JUMAN', ipadic: 'IPADIC', unidic: 'UniDic' };

const OWN_POS = new Map<string, TagSet>([
  ...['特殊', '判定詞', '指示詞', '未定義語'].map((pos) => [pos, 'juman'] as const),
  ...['接頭詞', 'フィラー', 'その他'].map((pos) => [pos, 'ipadic'] as const),
  ...['補助記号', '空白', '代名詞', '形状詞'].map((pos) => [pos, 'unidic'] as const),
]);

const SHARED_POS = '名詞 動詞 形容詞 副詞 助詞 助動詞 接続詞 連体詞 感動詞 接頭辞 接尾辞 記号'.split(' ');

/** The top-level parts of speech of all three tag sets. */
export const PARTS_OF_SPEECH: ReadonlySet<string> = new Set([...OWN_POS.keys(), ...SHARED_POS]);

/** The one tag set that has this part of speech, given level by level; undefined if several do. */
export function tagSetOfPos([pos, second = '*', third]: readonly string[]): TagSet | undefined {
  const hasThird = third !== undefined && third !== '*';
  switch (pos) {
    case '名詞':
      if (second === '普通名詞') return hasThird ? 'unidic' : third === '*' ? 'juman' : undefined;
      if (/^(サ変名詞|地名|人名|組織名|形式名詞|副詞的名詞|時相名詞)$/.test(second)) return 'juman';
      return /^(固有名詞|数詞|助動詞語幹|\*)$/.test(second) ? undefined : 'ipadic';
    case '動詞':
    case '形容詞':
      if (second === '*') return 'juman';
      return second === '一般' || second === '非自立可能' ? 'unidic' : 'ipadic';
    case '助詞':
      if (second === '準体助詞') return 'unidic';
      return hasThird || /^(連体化|並立助詞|副詞化|特殊|副助詞／)/.test(second) ? 'ipadic' : undefined;
    case '助動詞':
      return hasThird ? 'juman' : undefined;
    case '副詞':
      return second === '*' ? undefined : 'ipadic';
    case '記号':
      return /^(一般|文字|\*)$/.test(second) ? undefined : 'ipadic';
    case '接頭辞':
      return second === '*' ? 'unidic' : 'juman';
    case '接尾辞':
      return /(接尾辞|助数辞)$/.test(second) ? 'juman' : 'unidic';
    default:
      return OWN_POS.get(pos);
  }
}

/** The tag set whose dictionary prints this many fields. IPADIC prints 7 only for unknown words. */
export function tagSetOfLayout(fields: readonly string[]): TagSet {
  if (fields.length === 6 || fields.length > 11) return 'unidic';
  return fields.length > 7 ? 'ipadic' : 'juman';
}

/** One copy of each tag. As a property name it is interned, so that comparing tags compares pointers. */
const tags = new MorphemePool((tag) => Object.keys({ [tag]: true })[0]);
const tagOf = (field: string | undefined): string => (!field || field === '*' ? '*' : tags.lookUp(field)!);
const orAbsent = (field: string | undefined): string => field || '*';

const KATAKANA = /^[ァ-ヶー]+$/;

/**
 * UniDic has the reading before the lemma. GiNZA gives UniDic's tags in IPADIC's nine columns, the last one empty,
 * and does not quote a comma in them.
 */
function lemmaAndReading(surface: string, fields: readonly string[], tagSet: TagSet): (string | undefined)[] {
  if (tagSet === 'juman') return [fields[4], fields[5]];
  const [first, second] = [fields[6], fields[7]];
  const isUnquoted =
    surface.includes(',') && fields.at(-1) === '*' && fields.length > 9 && fields.length < 14;
  if (isUnquoted && tagSet === 'unidic') return [surface, fields.at(-2)];
  const isLemmaFirst =
    tagSet === 'ipadic' || (fields.length === 9 && (fields[8] === '*' || !KATAKANA.test(first)));
  return isLemmaFirst ? [first, second] : [second, first];
}

/** A morpheme from the fields that MeCab prints. */
export function morphemeOfFields(
  surface: string,
  fields: readonly string[],
  tagSet: TagSet,
  feature = joinCsv(fields),
): Morpheme {
  const depth = tagSet === 'juman' ? 2 : 4;
  let subpos = '';
  for (let level = 1; level < depth; level++) {
    if (fields[level] && fields[level] !== '*') subpos += subpos ? `-${fields[level]}` : fields[level];
  }
  const [lemma, reading] = lemmaAndReading(surface, fields, tagSet).map(orAbsent);
  const [type, form] = [tagOf(fields[depth]), tagOf(fields[depth + 1])];
  return new ReadMorpheme(surface, lemma, reading, tagOf(fields[0]), tagOf(subpos), type, form, feature);
}

/** A morpheme from a format that names its fields. `meaning` is JUMAN's semantic information. */
export function morphemeOfTags(named: Omit<Morpheme, 'feature'>, tagSet: TagSet, meaning = '*'): Morpheme {
  const { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm } = named;
  if (tagSet === 'juman') {
    return morphemeOfFields(
      surface,
      [pos, subpos, conjugationType, conjugationForm, lemma, reading, meaning],
      tagSet,
    );
  }
  const [second, third = '*', ...finer] = subpos.split('-');
  const rest = tagSet === 'ipadic' ? [lemma, reading, '*'] : [reading, lemma];
  const fields = [pos, second, third, finer.join('-') || '*', conjugationType, conjugationForm, ...rest];
  return morphemeOfFields(surface, fields, tagSet);
}

const SPACE_TAGS = { juman: ['特殊', '空白'], ipadic: ['記号', '空白'], unidic: ['空白', '*'] };

/** A run of white space. All runs share one lemma. */
export function spaceMorpheme(surface: string, tagSet: TagSet): Morpheme {
  const [pos, subpos] = SPACE_TAGS[tagSet];
  const tags = {
    surface,
    lemma: '　',
    reading: '　',
    pos,
    subpos,
    conjugationType: '*',
    conjugationForm: '*',
  };
  return morphemeOfTags(tags, tagSet);
}
