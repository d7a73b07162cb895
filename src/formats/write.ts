/** The table of output formats. */
import { cabochaXmlWriter } from './cabocha-xml.js';
import { cabochaWriter, mecabWriter } from './cabocha.js';
import { conlluWriter } from './conllu.js';
import { jsonWriter } from './json.js';
import { knpWriter } from './knp.js';
import { svgWriter } from './svg.js';
import { toTree } from './tree.js';
import { textWriter, type Writer, type WriterOptions } from './writer.js';
import { textOf } from '../sentence/sentence.js';

export { toJson, type JsonBunsetsu, type JsonMorpheme, type JsonSentence } from './json.js';
export { toSvg } from './svg.js';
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
  text: () => textWriter((sentence) => `${textOf(sentence)}\n`),
} satisfies Record<string, (options: WriterOptions) => Writer>;

export type OutputFormat = keyof typeof WRITERS;
export const OUTPUT_FORMATS = Object.keys(WRITERS) as OutputFormat[];

/** A new writer. It numbers sentences and tracks documents, so use one for each output. */
export function writerFor(format: OutputFormat, options: WriterOptions = {}): Writer {
  return WRITERS[format](options);
}
