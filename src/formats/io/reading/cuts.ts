/*
 * Where a file can be cut so that its parts, each given to a new reader, yield the sentences that the
 * whole would. A format that is not in the table is never cut.
 */
import { continuesQuotes, endsInQuotes } from '../../../base/csv.js';
import { Blocks } from '../../markdown/blocks.js';
import { TIMING } from '../../subtitles/lines.js';
import { detectFormat } from './detect.js';
import { Lines } from '../input/lines.js';
import type { ReadOptions } from './read-sentences.js';
import type { InputFormat } from './input-formats.js';
import { headerDelimiter, likeliestDelimiter } from '../../table/reader.js';
import { continuesParagraph } from '../../text/reader.js';

export interface FilePart {
  /** In bytes from the start of the file. */
  readonly start: number;
  readonly format: InputFormat;
  /** Its first line's number in the file. */
  readonly line: number;
  /** A table's header, to be read before the part. */
  readonly header?: string;
}

interface Rule {
  /** Whether a part may open with this line. Asked before `see`. */
  opens(line: string, previous: string): boolean;
  /** Is shown every line, if the answer depends on more than two. */
  see?(line: Lines): void;
  readonly header?: string;
}

/** `first` is the file's first line. */
type RuleFor = (first: string, options: ReadOptions) => Rule | undefined;

const HASH = 0x23;
const afterEos = (_: string, previous: string): boolean => previous === 'EOS';

/** A document's name holds until the next, so a file that names any is cut only where one starts. */
function byDocuments(names: RegExp, opens: Rule['opens']): Rule {
  let hasDocuments = false;
  return {
    opens: (line, previous) => opens(line, previous) && (!hasDocuments || names.test(line)),
    see: (line) => void (hasDocuments ||= line.bytes[line.start] === HASH && names.test(line.text())),
  };
}

const lattice: RuleFor = () =>
  byDocuments(/^#! DOC(ID\s+\d+)?\s+\S|^#! DOCATTR.*# newdoc|^# S-ID: ?\S/, afterEos);

function isRecord(line: string): boolean {
  try {
    return line[0] === '{' && Boolean(JSON.parse(line));
  } catch {
    return false;
  }
}

/** An array or indented JSON stays whole. */
const jsonLines: RuleFor = (first) => (isRecord(first) ? { opens: isRecord } : undefined);

/** A table with a title above its header stays whole. */
function table(isTsv: boolean): RuleFor {
  return (first, { field }) => {
    const named = headerDelimiter(first, field);
    const isBlank = (line: string): boolean => /^[\s,;]*$|^sep=.$/.test(line);
    if (!named && (isBlank(first) || !/^[1-9]\d*$/.test(field ?? ''))) return undefined;
    const delimiter = isTsv ? '\t' : (named ?? likeliestDelimiter(first));
    // With no header, a reader learns the delimiter from its first row.
    const readsAlike = (line: string): boolean =>
      !isBlank(line) && !headerDelimiter(line, field) && (isTsv || likeliestDelimiter(line) === delimiter);
    let inQuotes = false;
    return {
      header: named && first,
      opens: (line) => !inQuotes && (named !== undefined || readsAlike(line)),
      see(line) {
        const text = line.text();
        inQuotes = endsInQuotes(inQuotes && continuesQuotes(text, delimiter) ? `"${text}` : text, delimiter);
      },
    };
  };
}

const markdown: RuleFor = () => {
  const blocks = new Blocks();
  return { opens: (line) => blocks.opens(line), see: (line) => void blocks.see(line.text()) };
};

/** At a cue's id, or at its times if it has none, after the text of the cue before. */
const subtitles: RuleFor = () => {
  const opensCue = (line: string): boolean =>
    TIMING.test(line) || /^[\w./-]{0,80}\d[\w./-]{0,80}$/.test(line.trim());
  let latest = '';
  return {
    opens: (line, previous) => previous.trim() === '' && opensCue(line) && !opensCue(latest),
    see: (line) => void (latest = line.text().trim() || latest),
  };
};

const RULES: Partial<Record<InputFormat, RuleFor>> = {
  text: (_, { split }) => ({
    opens: (line, previous) => split !== 'paragraphs' || !continuesParagraph(previous, line),
  }),
  cabocha: lattice,
  mecab: lattice,
  chasen: lattice,
  sudachi: lattice,
  'cabocha-xml': () => ({
    opens: (line, previous) => /^\s*<sentence[\s>]/.test(line) && previous.trim() === '</sentence>',
  }),
  knp: () => ({ opens: afterEos }),
  juman: () => ({ opens: afterEos }),
  conllu: () =>
    byDocuments(
      /^#\s*newdoc/,
      (line, previous) => previous === '' && /^(#\s*(newdoc|sent_id)|1\t)/.test(line),
    ),
  jsonl: jsonLines,
  json: jsonLines,
  csv: table(false),
  tsv: table(true),
  srt: subtitles,
  vtt: subtitles,
  markdown,
};

/**
 * For a file that opens with `first`: a function to give each block in turn, that one included, which returns the
 * parts that start in it. All but the last have at least `size` bytes. Nothing if the file must be read whole.
 */
export function cutterFor(
  first: Buffer,
  file: string,
  size: (format: InputFormat) => number,
  options: ReadOptions,
): ((block: Buffer) => FilePart[]) | undefined {
  const { format: given = 'auto', field } = options;
  const { format, certainty, objection } =
    given === 'auto'
      ? detectFormat([first], file, field)
      : { format: given, certainty: 'sure', objection: undefined };
  const rule = RULES[format]?.(first.toString('utf8', 0, first.indexOf('\n')), options);
  if (!rule || certainty !== 'sure' || objection) return undefined;
  const lines = new Lines(file);
  let offset = 0;
  let earliest = size(format);
  // Most lines are never decoded.
  let [previous, from, to]: [Buffer, number, number] = [Buffer.alloc(0), 0, 0];
  return (block) => {
    const parts: FilePart[] = offset === 0 ? [{ start: 0, format, line: 1 }] : [];
    for (lines.open(block); lines.next();) {
      const start = offset + lines.start;
      if (start >= earliest && rule.opens(lines.text(), previous.toString('utf8', from, to))) {
        parts.push({ start, format, line: lines.number, header: rule.header });
        earliest = start + size(format);
      }
      rule.see?.(lines);
      previous = block;
      from = lines.start;
      to = lines.end;
    }
    offset += block.length;
    return parts;
  };
}

/** Parts of at least `size` bytes, but for the last. None if the file must be read whole. */
export async function findParts(
  blocks: AsyncIterable<Buffer>,
  file: string,
  size: number,
  options: ReadOptions,
): Promise<FilePart[]> {
  const parts: FilePart[] = [];
  let cutsIn: ReturnType<typeof cutterFor>;
  for await (const block of blocks) {
    cutsIn ??= cutterFor(block, file, () => size, options);
    if (!cutsIn) return [];
    for (const part of cutsIn(block)) parts.push(part);
  }
  return parts;
}
