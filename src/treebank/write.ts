import { cabochaWriter, mecabWriter } from './formats/cabocha.js';
import { conlluWriter } from './formats/conllu.js';
import { jsonWriter } from './formats/json.js';
import { knpWriter } from './formats/knp.js';
import { svgWriter } from './formats/svg.js';
import { toTree } from './formats/tree.js';
import { textWriter, type Writer, type WriterOptions } from './formats/writer.js';
import { textOf } from './sentence.js';

export { toJson, type JsonBunsetsu, type JsonMorpheme, type JsonSentence } from './formats/json.js';
export { toSvg } from './formats/svg.js';
export type { Writer, WriterOptions };

const WRITERS = {
  tree: () => textWriter(toTree),
  cabocha: cabochaWriter,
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
