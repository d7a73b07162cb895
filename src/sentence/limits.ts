/** The limits on input, and the error for each. */
import { KakariError, type Place } from '../base/errors.js';

/** The largest input accepted. Each is checked while reading, so that nothing past it is buffered. */
export const LIMITS = {
  /** Bytes of UTF-8 on a line, in any format. */
  line: 4_000_000,
  /** Lines from the end of one sentence to the end of the next, with blank lines and comments. */
  sentenceLines: 100_000,
  /** Characters in a record of JSON or XML that spans lines. */
  record: 4_000_000,
  /** Characters of wrapped text with no blank line, and no line that ends a sentence. */
  paragraph: 1_000_000,
  /** Marks of emphasis, links and quotations in a paragraph of Markdown. The time to pair them grows as their square. */
  markdownMarks: 4_000,
  /** Characters in a sentence of raw text. */
  sentenceCharacters: 20_000,
  morphemes: 20_000,
  bunsetsu: 1_000,
  /** Sentences and morphemes held in memory for training or scoring. Parsing streams, and has no such limit. */
  corpusSentences: 1_000_000,
  corpusMorphemes: 20_000_000,
  svgSentences: 10_000,
  /** Characters. */
  userDictionary: 100_000_000,
  /** A downloaded treebank, unpacked. */
  archiveBytes: 1_000_000_000,
} as const;

const SPLIT = 'Split the sentence, or check that sentences end as the format requires';

const REFUSALS: Record<keyof typeof LIMITS, [what: string, unit: string, remedy: string]> = {
  line: ['the line', 'bytes', 'Put each sentence on a line of its own'],
  record: ['the record', 'characters', 'Check that its quotes and brackets are closed'],
  paragraph: ['the paragraph', 'characters', 'Put blank lines between paragraphs'],
  markdownMarks: ['the paragraph', 'marks', 'Put blank lines between paragraphs, or give --input text'],
  userDictionary: ['the user dictionary', 'characters', 'Use a part of it'],
  sentenceLines: ['the sentence', 'lines', SPLIT],
  sentenceCharacters: ['the sentence', 'characters', 'Split it with 。 or a line break'],
  morphemes: ['the sentence', 'morphemes', SPLIT],
  bunsetsu: ['the sentence', 'bunsetsu', SPLIT],
  corpusSentences: ['the corpus', 'sentences', 'Use a part of it'],
  corpusMorphemes: ['the corpus', 'morphemes', 'Use a part of it'],
  svgSentences: ['the drawing', 'sentences', 'Draw fewer at a time, or choose another output format'],
  archiveBytes: ['the archive', 'bytes', 'Check that it is the right one'],
};

export function pastLimit(limit: keyof typeof LIMITS, { file, line }: Place): KakariError {
  const [what, unit, remedy] = REFUSALS[limit];
  const most = LIMITS[limit].toLocaleString('en-US');
  return new KakariError(`${what} is past the limit of ${most} ${unit}`, remedy, { file, line });
}
