/** A morpheme's line, as JUMAN, Juman++ and KNP print it. */
import type { Lines } from '../io/input/lines.js';
import { type Morpheme, type TagSet, isSpace } from '../../sentence/sentence.js';
import { morphemeOfTags, PARTS_OF_SPEECH, tagSetOfPos } from '../../sentence/tag-sets.js';
import { splitCsv } from '../../base/csv.js';
import { numberedTags } from './juman-grammar.js';
import { composeKana, Entry } from '../../sentence/morpheme-pool.js';
import { writerMemo } from '../../sentence/morpheme.js';
import { LineTable } from '../io/reading/line-table.js';
import { escapeControls, unescapeControls } from '../io/writing/base-writer.js';

// The three word fields may hold spaces, so a line is read from its tags.
const TAGS = / ([^ ]+) (\d+) ([^ ]+) \d+ ([^ ]+) \d+ ([^ ]+) \d+(?: NIL| "(.*?)")?(?= <| *$)/;
const OLD_TAGS = / ([^ ]+)() ([^ ]+) ([^ ]+) ([^ ]+)(?= *$)/;

/** Surface, reading and lemma. */
function splitWords(words: string, space: boolean): string[] | undefined {
  if (space && /^(\\␣|[\\ ])+$/.test(words) && !words.includes('␣\\')) return [' ', ' ', ' '];
  const pieces = words.split(' ');
  if (!space && pieces.length === 3 && !words.includes('\\')) return pieces.includes('') ? undefined : pieces;
  let fields = pieces;
  if (fields.length !== 3) fields = words.split(/(?<!\\) /);
  if (fields.length !== 3 && pieces.length > 3) {
    // Bare spaces: the lemma repeats the surface, and the reading is what lies between.
    let size = Math.floor(pieces.length / 3);
    const part = (start: number, end?: number): string => pieces.slice(start, end).join(' ');
    if (part(0, size) !== part(-size)) size = (pieces.length - 1) / 2;
    const repeats = Number.isInteger(size) && part(0, size) === part(-size);
    if (repeats || pieces.length % 3 === 0) {
      if (!repeats) size = pieces.length / 3;
      fields = [part(0, size), part(size, -size), part(-size)];
    }
  }
  if (fields.length !== 3 || fields.includes('')) return undefined;
  return fields.map((field) => (space ? unescapeControls(field) : field).replace(/\\[ ␣]/g, ' '));
}

/** The lines that morphemes were read from, which keep whatever numbers their treebank uses. */
const linesAsRead = new WeakMap<Morpheme, string>();

export function parseMorpheme(line: string): Entry | undefined {
  line = composeKana(line);
  const tags = TAGS.exec(line) ?? OLD_TAGS.exec(line);
  if (!tags) return undefined;
  const [, pos, number, subpos, conjugationType, conjugationForm, meaning] = tags;
  if (!number && !PARTS_OF_SPEECH.has(pos)) return undefined;
  const written = line.slice(0, tags.index);
  const words = splitWords(written, isSpace({ pos, subpos }));
  if (!words) return undefined;
  const [surface, reading] = words;
  // Lines without numbers give no lemma for a word that does not conjugate.
  const lemma = !number && words[2] === '*' ? surface : words[2];
  const proves = number === '0' ? tagSetOfPos([pos, ...subpos.split('-')]) : 'juman';
  const fields = { surface, lemma, reading, pos, subpos, conjugationType, conjugationForm };
  const morpheme = morphemeOfTags(fields, proves ?? 'ipadic', meaning || undefined);
  if (number && !surface.includes(' ') && !reading.includes(' ') && !lemma.includes(' ')) {
    const whole = tags[0].endsWith('"') || tags[0].endsWith('NIL');
    const kept = line.slice(0, tags.index + tags[0].length);
    linesAsRead.set(morpheme, whole ? kept : `${kept} NIL`);
  }
  return new Entry(proves, 'ipadic', morpheme, morphemeOfTags);
}

const [SPACE, LESS, GREATER] = Buffer.from(' <>');

/** KNP's tags differ from one use of a word to the next, so they are no part of its entry. */
function startOfTags({ bytes, start, end }: Lines): number {
  if (bytes[end - 1] !== GREATER) return end;
  for (let at = start, spaces = 0; at < end; at++) {
    if (bytes[at] === SPACE && ++spaces > 10 && bytes[at + 1] === LESS) return at;
  }
  return end;
}

let table: LineTable<Entry> | undefined;

export function jumanTable(): LineTable<Entry> {
  return (table ??= new LineTable(parseMorpheme, startOfTags));
}

export function isJumanMorpheme(line: string): boolean {
  return line.length < 20_000 && PARTS_OF_SPEECH.has(parseMorpheme(line)?.in('juman').pos ?? '');
}

function wordFields({ surface, reading, lemma }: Morpheme): string {
  // Tools that read KNP expect a word in every field, where MeCab has `*` for an unknown word.
  const fields = [
    surface,
    reading === '*' || reading === '' ? surface : reading,
    lemma === '*' ? surface : lemma,
  ];
  return fields.map((field) => escapeControls(field).replaceAll(' ', '\\␣')).join(' ');
}

function jumanText(morpheme: Morpheme): string {
  const meaning = splitCsv(morpheme.feature)[6] ?? '*';
  const last = meaning === '*' || meaning === '' || meaning === 'NIL' ? 'NIL' : `"${meaning}"`;
  return `${wordFields(morpheme)} ${numberedTags(morpheme)} ${last}`;
}

const jumanLine = writerMemo((morpheme) =>
  Buffer.from(`${linesAsRead.get(morpheme) ?? jumanText(morpheme)}\n`),
);

/** The numbers are JUMAN's own, so under another tag set all are 0. */
const foreignLine = writerMemo((morpheme) => {
  const { pos, subpos, conjugationType, conjugationForm } = morpheme;
  return Buffer.from(
    `${wordFields(morpheme)} ${pos} 0 ${subpos} 0 ${conjugationType} 0 ${conjugationForm} 0 NIL\n`,
  );
});

export function jumanLineOf(morpheme: Morpheme, tagSet: TagSet): Uint8Array {
  return tagSet === 'juman' ? jumanLine(morpheme) : foreignLine(morpheme);
}
