/** A sentence on each line, with a separator wherever a line may break between its bunsetsu. */
import { KakariError } from '../../base/errors.js';
import { textOf, type Sentence } from '../../sentence/sentence.js';
import { lineBreaksOf } from '../../syntax/line-breaks.js';
import { streamingWriter, type Writer, type WriterOptions } from '../io/writing/base-writer.js';

export const LONGEST_SEPARATOR = 100;
/** A line may break at one of these in the text too, so nothing need tell it from a separator. */
const BLANK = /^[\s\u200b]+$/;

function checkSeparator(separator: string): void {
  if (separator === '' || separator.length > LONGEST_SEPARATOR)
    throw new KakariError(
      `the separator has ${separator.length} characters`,
      `Give 1 to ${LONGEST_SEPARATOR}`,
    );
  if (separator.includes('\\'))
    throw new KakariError(
      'the separator holds a backslash, which marks a separator in the text',
      'Choose another',
    );
}

/** Doubles the backslashes that end the text, which would otherwise escape the separator after them. */
const beforeSeparator = (text: string): string => text.replace(/(?<!\\)\\+$/, '$&$&');

function separated(sentence: Sentence, separator: string): string {
  const text = textOf(sentence);
  // A wrapped paragraph's line breaks go, or are a space between Latin words.
  const pieces = [0, ...lineBreaksOf(sentence)].map((start, index, starts) =>
    text.slice(start, starts[index + 1]).replace(/[\r\n][\r\n \t>]*/g, (run, at: number) => {
      const around = text.charAt(start + at - 1) + text.charAt(start + at + run.length);
      return /^[!-~]{2}$/.test(around) ? ' ' : '';
    }),
  );
  if (BLANK.test(separator)) return pieces.join(separator);
  const join = (list: string[], mark: string): string =>
    list.map((each, at) => (at < list.length - 1 ? beforeSeparator(each) + mark : each)).join('');
  return join(
    pieces.map((piece) => join(piece.split(separator), `\\${separator}`)),
    separator,
  );
}

export function bunsetsuWriter({ separator = '|' }: WriterOptions): Writer {
  checkSeparator(separator);
  return streamingWriter((sentence, output) => output.text(`${separated(sentence, separator)}\n`), {
    keepLayout: true,
  });
}
