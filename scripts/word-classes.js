/*
 * Writes models/word-classes.csv from the JUMAN dictionary's source, as Debian's
 * mecab-jumandic-utf8 installs it. Stored models depend on the table: a changed one needs a new feature set.
 * A row has the kind of word, a category, a usage, a domain, and the words. NOTICE.md credits the dictionary.
 *
 *   node scripts/word-classes.js /usr/share/mecab/dic/juman
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** What the dictionary says of how a word combines. A word is given the first that it has. */
const USAGES = [
  ...['補文ト', '修飾（ニ格）', '修飾（デ格）', '修飾（ト格）', '弱時相名詞', '〜を〜に構成語'],
  ...['数量修飾', '相対名詞修飾', '用言弱修飾', '可能動詞', '自他動詞:自', '自他動詞:他'],
];

/** For each kind of word and spelling or reading, the classes of its entries. @type {Map<string, string[]>} */
const entries = new Map();
for (const file of ['ContentW.csv', 'Suffix.csv']) {
  for (const line of readFileSync(join(process.argv[2], file), 'utf8').split('\n')) {
    const [surface, , , , pos, , , form, , reading, notes = ''] = line.split(',');
    const kind = { 名詞: '名', 接尾辞: '接', 動詞: '動', 副詞: '副' }[pos];
    if (!kind || (form !== '*' && form !== '基本形') || /[^\p{L}]/u.test(surface)) continue;
    // Most nouns are abstract, so that is what a missing one is taken for.
    const category = /カテゴリ:(?!抽象物)([^ ;]+)/.exec(notes)?.[1] ?? '';
    const usage = USAGES.find((name) => notes.split(' ').some((note) => note.startsWith(name))) ?? '';
    const domain = kind === '名' ? (/ドメイン:([^ ;]+)/.exec(notes)?.[1] ?? '') : '';
    for (const word of new Set([surface, reading]))
      entries.set(kind + word, [...(entries.get(kind + word) ?? []), `${category},${usage},${domain}`]);
  }
}

/** @type {Map<string, string[]>} */
const table = new Map();
for (const [key, classes] of entries) {
  /** @type {(wanted: string) => number} */
  const count = (wanted) => classes.filter((each) => each === wanted).length;
  const commonest = classes.reduce((best, each) => (count(each) > count(best) ? each : best));
  if (commonest === ',,') continue;
  const row = `${key[0]},${commonest}`;
  table.set(row, [...(table.get(row) ?? []), key.slice(1)]);
}

const rows = [...table].map(([row, words]) => `${row},${words.sort().join(' ')}\n`).sort();
writeFileSync(new URL('../models/word-classes.csv', import.meta.url), rows.join(''));
