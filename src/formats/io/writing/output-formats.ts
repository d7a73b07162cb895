/** The table of output formats. */
import { KakariError } from '../../../base/errors.js';
import { bunsetsuWriter } from '../../bunsetsu/writer.js';
import { cabochaXmlWriter } from '../../cabocha-xml/writer.js';
import { cabochaWriter, mecabWriter } from '../../cabocha/writer.js';
import { conlluWriter } from '../../conllu/writer.js';
import { jsonWriter } from '../../json/writer.js';
import { knpWriter } from '../../knp/writer.js';
import { svgWriter } from '../../svg/writer.js';
import { toTree } from '../../tree/writer.js';
import { textWriter, type Writer, type WriterOptions } from './base-writer.js';
import { textOf } from '../../../sentence/sentence.js';

export { toJson, type JsonBunsetsu, type JsonMorpheme, type JsonSentence } from '../../json/writer.js';
export { toSvg } from '../../svg/writer.js';
export type { Writer, WriterOptions };

const WRITERS = {
  tree: () => textWriter(toTree),
  cabocha: cabochaWriter,
  'cabocha-xml': cabochaXmlWriter,
  knp: knpWriter,
  conllu: conlluWriter,
  json: jsonWriter,
  svg: svgWriter,
  mecab: mecabWriter,
  text: () => textWriter((sentence) => `${textOf(sentence)}\n`, { keepSpaces: true }),
  bunsetsu: bunsetsuWriter,
} satisfies Record<string, (options: WriterOptions) => Writer>;

export type OutputFormat = keyof typeof WRITERS;
export const OUTPUT_FORMATS = Object.keys(WRITERS) as OutputFormat[];

/** The options that only some formats take. */
const OWN_OPTIONS = [
  ['syntax', ['json']],
  ['separator', ['bunsetsu']],
  ['probabilities', ['cabocha', 'json']],
] as const;

/** A new writer. It numbers sentences and tracks documents, so use one for each output. */
export function writerFor(format: OutputFormat, options: WriterOptions = {}): Writer {
  for (const [option, formats] of OWN_OPTIONS) {
    if (formats.some((each) => each === format) || (options[option] ?? false) === false) continue;
    const own = formats.join(' or ');
    const cause = `"${option}" is an option of ${own} output, but the output is ${format}`;
    throw new KakariError(cause, `Choose ${own}, or leave the option out`);
  }
  return WRITERS[format](options);
}
