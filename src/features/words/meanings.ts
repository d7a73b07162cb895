/* What the JUMAN dictionary says of a word, in any tag set. It carries over to words that no treebank has. */
import { wordClassTable } from '../../base/platform.js';
import { byTags } from '../../sentence/morpheme.js';
import type { Morpheme } from '../../sentence/sentence.js';

/** Each is empty where the dictionary says nothing. */
export interface Meaning {
  /** Of a noun: `人`, `場所-施設`, `時間`. */
  readonly category: string;
  /** How it combines: whether it takes a quotation, is transitive, or is adverbial with に. */
  readonly usage: string;
  /** Of a noun: `政治`, `料理・食事`. */
  readonly domain: string;
}

const NOTHING: Meaning = { category: '', usage: '', domain: '' };
const KINDS = new Map(Object.entries({ 名詞: '名', 動詞: '動', 副詞: '副' }));
const BY_TAG: readonly [subpos: RegExp, category: string][] = [
  [/人名/, '人'],
  [/地名|地域/, '場所-その他'],
  [/組織/, '組織・団体'],
  [/^数詞?$/, '数量'],
];

/** Searching the table's text for this many words takes about as long as indexing it. */
const SEARCHES = 100;

interface Row {
  readonly kind: string;
  readonly meaning: Meaning;
  /** With a space at each end. */
  readonly words: string;
}

let rows: Row[] | undefined;
let byKind: Record<string, Map<string, Meaning>> | undefined;
let searches = 0;

function readRow(row: string): Row {
  const [kind, category, usage, domain, words] = row.split(',');
  return { kind, meaning: { category, usage, domain }, words: ` ${words} ` };
}

function indexRows(all: readonly Row[]): Record<string, Map<string, Meaning>> {
  const tables: Record<string, Map<string, Meaning>> = {};
  for (const { kind, meaning, words } of all) {
    const table = (tables[kind] ??= new Map());
    for (const word of words.trim().split(' ')) table.set(word, meaning);
  }
  return tables;
}

function lookUp(kind: string, word: string): Meaning | undefined {
  rows ??= wordClassTable().trimEnd().split(/\r?\n/).map(readRow);
  if (searches === SEARCHES) return (byKind ??= indexRows(rows))[kind].get(word);
  searches++;
  if (word.includes(' ')) return undefined;
  return rows.find((row) => row.kind === kind && row.words.includes(` ${word} `))?.meaning;
}

/** The meaning that a word's tags give it, or else the kind to look it up among. */
const byItsTags = byTags(({ pos, subpos }): Meaning | string => {
  const tagged = BY_TAG.find(([pattern]) => pattern.test(subpos));
  if (tagged) return { ...NOTHING, category: tagged[1] };
  if (/固有名詞|形式名詞/.test(subpos)) return NOTHING;
  const suffix = pos === '接尾辞' || (pos === '名詞' && subpos.startsWith('接尾'));
  return suffix ? '接' : (KINDS.get(pos) ?? NOTHING);
});

/** By its lemma, which may be a reading. */
export function meaningOf(morpheme: Morpheme): Meaning {
  const { surface, lemma } = morpheme;
  const kind = byItsTags(morpheme);
  return typeof kind === 'string' ? (lookUp(kind, lemma === '*' ? surface : lemma) ?? NOTHING) : kind;
}
