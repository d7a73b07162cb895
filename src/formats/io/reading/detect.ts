/** Tells an input's format from its first lines. */
import { excerpt } from '../../../base/errors.js';
import { PARTS_OF_SPEECH } from '../../../sentence/tag-sets.js';
import { isConlluWord } from '../../conllu/reader.js';
import { Lines } from '../input/lines.js';
import { isJumanMorpheme } from '../../knp/juman.js';
import { isKyotoMorpheme } from '../../knp/kyoto.js';
import { layoutOf } from '../../cabocha/mecab.js';
import type { InputFormat } from './input-formats.js';
import { FRONT_MATTER_FENCE } from '../../markdown/blocks.js';
import { isMarkdownName, looksLikeMarkdown } from '../../markdown/detect.js';
import { CUE_NUMBER, TIMING, VTT_HEADER } from '../../subtitles/lines.js';
import { isTableName, tableByHeader, tableByRows, TEXT_COLUMN } from '../../table/detect.js';
import { headerDelimiter } from '../../table/reader.js';

export interface Detection {
  readonly format: InputFormat;
  /** `likely`: more lines could change the answer. `open`: a sentence has begun, so more must follow. */
  readonly certainty: 'sure' | 'likely' | 'open';
  /** Why the input, though in no other format, should not be taken for text. */
  readonly objection?: { readonly cause: string; readonly line: number };
  /** What the user should know of a guess. */
  readonly note?: string;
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
const AS_ONE_COLUMN = 'the first line was taken for the header of a table; --input text parses it too';
const AS_MARKDOWN =
  'the input was read as Markdown, without its code and front matter; --input text reads it line by line';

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

function subtitleFormat(rows: readonly string[], file: string): InputFormat | undefined {
  if (VTT_HEADER.test(rows[0]) || /\.vtt(\.gz)?$/i.test(file)) return 'vtt';
  const times = rows.slice(0, SAMPLE).map((row) => TIMING.test(row.slice(0, LINE_START)));
  const isSrt = times[0] || (times[1] && CUE_NUMBER.test(rows[0])) || times.filter(Boolean).length > 2;
  return isSrt || /\.srt(\.gz)?$/i.test(file) ? 'srt' : undefined;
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
export function detectFormat(blocks: readonly Buffer[], path?: string, field?: string): Detection {
  const file = path ?? '';
  const sample: string[] = [];
  const lines = new Lines(path);
  for (const block of blocks) {
    for (lines.open(block); sample.length < LONGEST_PREAMBLE && lines.next();) sample.push(lines.text());
  }
  const filled = sample.filter((line) => line.trim() !== '');
  if (field === undefined && isMarkdownName(file)) return sure('markdown');
  if (filled.length === 0) return withoutMorphemes(sample);
  const subtitles = subtitleFormat(filled, file);
  if (subtitles) return sure(subtitles);
  const nested = nestedFormat(filled, file);
  if (nested && (field === undefined || nested.format !== 'text')) return nested;
  const headed = tableByHeader(filled, file, field);
  if (headed) return sure(headed);
  if (field !== undefined) return sure(tableByRows(filled, file, field)!);
  for (const [index, line] of sample.entries()) {
    const format = formatOfMorpheme(line, sample, index);
    if (format) return sure(format);
  }
  return amongProse(sample, filled, file);
}

/** For lines with no morpheme, and no header that has the field. */
function amongProse(sample: readonly string[], filled: readonly string[], file: string): Detection {
  const isOutput = filled.some((row) => EOS.test(row) || TAGGED.test(row.slice(0, LINE_START)));
  const isNamed = isTableName(file) || /\.txt(\.gz)?$/i.test(file);
  if (!isNamed && looksLikeMarkdown(filled) && !filled.some((row) => EOS.test(row) || HEADING.test(row)))
    return { ...sure('markdown'), note: AS_MARKDOWN };
  const table = isOutput ? undefined : tableByRows(filled, file);
  if (table) return { ...sure(table), note: headerDelimiter(filled[0]) && AS_ONE_COLUMN };
  // The line that tells has yet to come.
  const isUntold =
    filled.length === 1 && [CUE_NUMBER, TEXT_COLUMN, FRONT_MATTER_FENCE].some((each) => each.test(filled[0]));
  return isUntold ? { format: 'text', certainty: 'likely' } : withoutMorphemes(sample);
}
