/**
 * A morpheme's line in the layouts that MeCab and its kin print. Columns are separated by tabs.
 *
 * - `mecab`: surface, then features as CSV. CaboCha may add further columns.
 * - `sudachi`: surface, six features, normalized form; with `-a`, also dictionary form and reading.
 * - `chasen`: surface, reading, lemma, part of speech, conjugation type, conjugation form.
 * - `unidic`, MeCab's default with that dictionary: the same, with the pronunciation before the reading.
 */
import { splitCsv } from '../../base/csv.js';
import { composeKana, Entry, MorphemePool } from '../../sentence/morpheme-pool.js';
import { isSpace, type Morpheme, type TagSet } from '../../sentence/sentence.js';
import {
  morphemeOfFields,
  morphemeOfTags,
  PARTS_OF_SPEECH,
  tagSetOfLayout,
  tagSetOfPos,
} from '../../sentence/tag-sets.js';
import type { Lines } from '../io/input/lines.js';
import { LineTable } from '../io/reading/line-table.js';
import { unescapeControls } from '../io/writing/base-writer.js';

const MORPHEME = /^([^\t]+)\t([^\t,]+,[^\t]*)/;
/** CaboCha's column of named entities, which stands where Sudachi has the normalized form. */
const NAMED_ENTITY = /^(O|[BI]-[A-Z]\w+)$/;
/** ChaSen's own tag for a word that its dictionary lacks. */
const UNKNOWN_WORD = '未知語';
const TAB = 0x09;

function retag({ surface, feature }: Morpheme, tagSet: TagSet): Morpheme {
  return morphemeOfFields(surface, splitCsv(feature), tagSet, feature);
}

function entryOf(surface: string, feature: string): Entry {
  const fields = splitCsv(feature);
  if (isSpace({ pos: fields[0], subpos: fields[1] })) surface = unescapeControls(surface);
  const proves = tagSetOfPos(fields);
  const suggests = tagSetOfLayout(fields);
  return new Entry(proves, suggests, morphemeOfFields(surface, fields, proves ?? suggests, feature), retag);
}

const entries = new MorphemePool((key) => {
  const tab = key.indexOf('\t');
  return entryOf(composeKana(key.slice(tab + 1)), composeKana(key.slice(0, tab)));
});

/** For formats that hold MeCab's features in a field of their own. */
export function mecabEntry(surface: string, feature: string): Entry {
  return entries.lookUp(`${feature.replaceAll('\t', ' ')}\t${surface}`)!;
}

function parseFeatures(line: string): Entry | undefined {
  const match = MORPHEME.exec(composeKana(line));
  if (!match || line.startsWith('#! ')) return undefined;
  return entryOf(match[1], match[2].endsWith(' ') ? match[2].replace(/(?<![ ,]) +$/, '') : match[2]);
}

/** UniDic's lemma is a normalized form too, so Sudachi's stands for it. */
function parseSudachi([surface, tags, lemma, , reading]: string[]): Entry {
  const fields = [...tags.split(','), reading || '*', lemma.trim() || lemma];
  return new Entry('unidic', 'unidic', morphemeOfFields(surface, fields, 'unidic'), retag);
}

function parseColumns(columns: string[], isUnidic: boolean): Entry {
  const [reading, lemma, tag, conjugationType, conjugationForm] = Array.from(
    { length: 5 },
    (_, index) => columns[index + (isUnidic ? 2 : 1)]?.replace(/(?<=\S) +$/, '') || '*',
  );
  const [pos, ...levels] = (tag === UNKNOWN_WORD ? '名詞-一般' : tag).split('-');
  // `-Ochasen2` prints the spaces before a word with it.
  const surface = columns[0].replace(/^ +(?=[^ ])/, '');
  const subpos = levels.join('-') || '*';
  const proves = isUnidic ? 'unidic' : tagSetOfPos([pos, ...levels, '*', '*']);
  const tags = { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm };
  return new Entry(proves, 'ipadic', morphemeOfTags(tags, proves ?? 'ipadic'), morphemeOfTags);
}

/** The layout of a line, if it is a morpheme with a known part of speech. */
export function layoutOf(line: string): 'mecab' | 'sudachi' | 'chasen' | 'unidic' | undefined {
  const [surface, features, third, fourth, fifth] = line.split('\t', 5);
  if (!surface || features === undefined) return undefined;
  const fields = features.split(',', 7);
  if (fields.length > 1 && PARTS_OF_SPEECH.has(fields[0])) {
    return fields.length === 6 && third && !NAMED_ENTITY.test(third) ? 'sudachi' : 'mecab';
  }
  const isTag = (column = ''): boolean => PARTS_OF_SPEECH.has(column.split('-', 1)[0].trimEnd());
  if (isTag(fifth)) return 'unidic';
  return isTag(fourth) || fourth === UNKNOWN_WORD ? 'chasen' : undefined;
}

function parseAnyLayout(line: string): Entry | undefined {
  const layout = layoutOf(line);
  if (layout === undefined || layout === 'mecab') return parseFeatures(line);
  const columns = composeKana(line).split('\t');
  return layout === 'sudachi' ? parseSudachi(columns) : parseColumns(columns, layout === 'unidic');
}

/** Further columns hold named entities or long-unit words, which differ from one use of a word to the next. */
function endOfFeatures({ bytes, start, end }: Lines): number {
  for (let at = start, tabs = 0; at < end; at++) if (bytes[at] === TAB && ++tabs === 2) return at;
  return end;
}

let latticeTable: LineTable<Entry> | undefined;
let taggerTable: LineTable<Entry> | undefined;

/** A line inside one of CaboCha's bunsetsu. */
export function latticeMorpheme(line: Lines): Entry | undefined {
  return (latticeTable ??= new LineTable(parseFeatures, endOfFeatures)).lookUp(line);
}

/** A line in any of the layouts. */
export function taggerMorpheme(line: Lines): Entry | undefined {
  return (taggerTable ??= new LineTable(parseAnyLayout, ({ end }) => end)).lookUp(line);
}
