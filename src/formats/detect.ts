/** Tells an input's format from its first lines. */
import { splitCsv } from '../base/csv.js';
import { excerpt } from '../base/errors.js';
import { PARTS_OF_SPEECH } from '../sentence/tag-sets.js';
import { isConlluWord } from './conllu.js';
import { Lines } from './input/lines.js';
import { isJumanMorpheme } from './juman.js';
import { isKyotoMorpheme } from './kyoto.js';
import { layoutOf } from './mecab.js';
import type { InputFormat } from './readers.js';
import { headerDelimiter, likeliestDelimiter, MOST_TITLE_ROWS } from './table.js';

export interface Detection {
  readonly format: InputFormat;
  /** `likely`: more lines could change the answer. `open`: a sentence has begun, so more must follow. */
  readonly certainty: 'sure' | 'likely' | 'open';
  /** Why the input, though in no other format, should not be taken for text. */
  readonly objection?: { readonly cause: string; readonly line: number };
}

const LONGEST_PREAMBLE = 1000;
/** Lines enough to tell a tool's output from prose. */
const SAMPLE = 20;
/** Characters of a line that patterns look at, since some take more than linear time. */
const LINE_START = 2000;

const BUNSETSU = /^\s*[*+] (\d+ )?-?\d+[A-Z]{1,2}(\s*$| [<\d])/;
const EOS = /^\s*EOS\s*$/;
/** Comments that an annotated format has before its first morpheme. */
const HEADING = /^\s*(# S-ID:|#! (DOC|sent_id)|# (newdoc|newpar|sent_id =|text =|global\.))/;
/** Lines that could open either text or a treebank. */
const NEUTRAL = /^\s*(#|;;|$)/;

const POS = `(${[...PARTS_OF_SPEECH].join('|')}|NOUN|PROPN|VERB|ADP|AUX|PUNCT)`;
/** A word with its tag, in any layout; or a numbered row, as in CoNLL. */
const TAGGED = new RegExp(
  `\\t${POS}([-,\\t]|\\s*$)|^\\S+[ ,]${POS}[-,][^\\s,。]+(,|\\s*$)| ${POS}(,[^\\s,]+){5}|^\\S+/${POS}\\S* \\S+/${POS}|^\\S+ \\S+ \\S+ ${POS} [\\d*]|^\\d+(\\t[^\\t]*){5}\\t\\d+\\t`,
);
const STAIRCASE = /\S-+[DPAI]( +\|)*( +\d\.\d\d)? *$/;
const MARKUP = /^\s*<(\?xml|!DOCTYPE|html[\s>]|svg[\s>])/i;
const CABOCHA_XML = /<sentence[^<>]*>\s*<(chunk|tok|\/sentence)\b/;
const JSON_RECORD = /^\s*(\[\s*)?\{\s*"([^"\\]|\\.)*"\s*:/;
const COLUMN_NAME = /^\s*([A-Za-z_][\w .-]{0,30}|[^\s。、！？]{1,8}|)\s*$/;
const KEY = /^[\w.:/-]+$/;

const sure = (format: InputFormat): Detection => ({ format, certainty: 'sure' });

/** The format whose morpheme a line is. */
function formatOfMorpheme(line: string, sample: readonly string[], index: number): InputFormat | undefined {
  if (isConlluWord(line)) return 'conllu';
  const isChunked = (): boolean => sample.slice(0, index).some((each) => BUNSETSU.test(each));
  const layout = layoutOf(line);
  if (layout) return isChunked() ? 'cabocha' : layout === 'unidic' ? 'mecab' : layout;
  if (isJumanMorpheme(line) || isKyotoMorpheme(line)) return isChunked() ? 'knp' : 'juman';
  return undefined;
}

/** JSON or XML. */
function nestedFormat(rows: readonly string[], file: string): Detection | undefined {
  const starts = rows.slice(0, SAMPLE).map((row) => row.slice(0, LINE_START));
  const opening = starts.join('\n');
  if (layoutOf(rows[0])) return undefined;
  // Most lines decide too, so that a stray first line is named and the rest is not taken for prose.
  const isMostly = (pattern: RegExp): boolean =>
    2 * starts.filter((row) => pattern.test(row)).length >= Math.max(starts.length, 3);
  if (JSON_RECORD.test(opening) || isMostly(JSON_RECORD)) return sure('jsonl');
  if (/\.(jsonl?|ndjson)(\.gz)?$/i.test(file) && /^\s*[[{"]/.test(opening)) return sure('jsonl');
  if ((/^\s*</.test(opening) || isMostly(/^\s*<\/?(tok|chunk)\b/)) && CABOCHA_XML.test(opening))
    return sure('cabocha-xml');
  // The line that tells has yet to come.
  const isUntold = /^(\s*[[{]){1,2}\s*$|^(\s*<[^<>]*>){1,4}\s*$|^\w+([,\t]\w+)+$/.test(opening);
  return isUntold && !MARKUP.test(opening) && !headerDelimiter(opening)
    ? { format: 'text', certainty: 'likely' }
    : undefined;
}

/** CSV or TSV: by its header, or by its name or rows, so that the reader can ask for the field. */
function tableFormat(rows: readonly string[], file: string, field?: string): InputFormat | undefined {
  const isNamed = field !== undefined || /\.[ct]sv(\.gz)?$/i.test(file);
  const formatOf = (delimiter: string): InputFormat => (delimiter === '\t' ? 'tsv' : 'csv');
  for (const [index, row] of rows.slice(0, MOST_TITLE_ROWS + 1).entries()) {
    const delimiter = headerDelimiter(row, field);
    if (!delimiter) continue;
    const names = splitCsv(row, delimiter);
    const next = rows[index + 1];
    const fits =
      next === undefined ? index === 0 && names.every((name) => KEY.test(name)) : next.includes(delimiter);
    if (isNamed || (names.length > 1 && fits && names.every((name) => COLUMN_NAME.test(name))))
      return formatOf(delimiter);
  }
  if (rows.some((row) => EOS.test(row) || TAGGED.test(row.slice(0, LINE_START))) && field === undefined)
    return undefined;
  const delimiter = likeliestDelimiter(rows[0]);
  const [first, ...rest] = rows.slice(0, SAMPLE).map((row) => splitCsv(row, delimiter));
  if (isNamed) {
    const hasColumns = [first, ...rest].filter((cells) => cells.length > 1).length > rest.length / 2;
    return field !== undefined || hasColumns ? formatOf(delimiter) : undefined;
  }
  const isRegular =
    first.length > 1 && rest.length > 0 && rest.every((cells) => cells.length === first.length);
  // Prose has commas too, but no column of names or ids; 1,000円 starts with no id.
  const hasKeys =
    rest.every(([key, next]) => KEY.test(key) && !/^( |\d{3})/.test(next)) ||
    first.every((name) => KEY.test(name));
  return isRegular && hasKeys ? formatOf(delimiter) : undefined;
}

function objectionTo(sample: readonly string[]): Detection['objection'] {
  const filled = sample.filter((line) => !NEUTRAL.test(line)).slice(0, SAMPLE);
  const about = (text: string, cause: string): Detection['objection'] => ({
    cause: `${excerpt(text.trim())} ${cause}`,
    line: sample.indexOf(text) + 1,
  });
  if (MARKUP.test(filled[0])) return about(filled[0], "is markup, but not CaboCha's XML");
  const words = filled.filter((line) => !EOS.test(line) && !BUNSETSU.test(line));
  const ends = filled.filter((line) => EOS.test(line)).length;
  const steps = words.filter((line) => STAIRCASE.test(line.slice(-LINE_START)));
  if (steps.length > (ends > 0 ? 0 : 2))
    return about(steps[0], 'is part of a tree drawn for people, which lacks its morphemes');
  const tagged = words.filter((line) => TAGGED.test(line.slice(0, LINE_START)));
  const isOutput =
    2 * tagged.length > words.length ||
    ends > 1 ||
    EOS.test(filled.at(-1)!) ||
    (ends > 0 && words.some((line) => line.includes('\t'))) ||
    sample.some((line) => HEADING.test(line));
  return isOutput
    ? about(tagged[0] ?? words[0], "looks like a tool's output, but fits no layout that Kakari reads")
    : undefined;
}

/** For lines among which there is no morpheme. */
function withoutMorphemes(sample: readonly string[]): Detection {
  const telling = sample.filter((line) => HEADING.test(line) || !NEUTRAL.test(line));
  if (telling.some((line) => !HEADING.test(line) && !BUNSETSU.test(line) && !EOS.test(line))) {
    return { ...sure('text'), objection: objectionTo(sample) };
  }
  const format =
    telling.length === 0 ? 'text' : sample.some((line) => line.includes('\t')) ? 'cabocha' : 'knp';
  if (sample.length === LONGEST_PREAMBLE) return sure(format);
  return { format, certainty: format === 'text' || EOS.test(telling.at(-1)!) ? 'likely' : 'open' };
}

/** `field` is the one that the user named, which makes the input documents. */
export function detectFormat(blocks: readonly Buffer[], file?: string, field?: string): Detection {
  const sample: string[] = [];
  const lines = new Lines(file);
  for (const block of blocks) {
    for (lines.open(block); sample.length < LONGEST_PREAMBLE && lines.next();) sample.push(lines.text());
  }
  const filled = sample.filter((line) => line.trim() !== '');
  if (filled.length === 0) return withoutMorphemes(sample);
  const nested = nestedFormat(filled, file ?? '');
  if (nested && (field === undefined || nested.format !== 'text')) return nested;
  const table = tableFormat(filled, file ?? '', field);
  if (
    table &&
    (field !== undefined || filled.slice(0, MOST_TITLE_ROWS + 1).some((row) => headerDelimiter(row)))
  )
    return sure(table);
  for (const [index, line] of sample.entries()) {
    const format = formatOfMorpheme(line, sample, index);
    if (format) return sure(format);
  }
  return table ? sure(table) : withoutMorphemes(sample);
}
