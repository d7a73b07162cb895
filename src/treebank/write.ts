import { cabochaWriter, mecabWriter } from './formats/cabocha.js';
import { conlluWriter } from './formats/conllu.js';
import { toJson } from './formats/json.js';
import { knpWriter } from './formats/knp.js';
import { svgWriter } from './formats/svg.js';
import { toTree } from './formats/tree.js';
import { streamingWriter, type Writer, type WriterOptions } from './formats/writer.js';
import { textOf } from './sentence.js';

export { toJson, type JsonBunsetsu, type JsonMorpheme, type JsonSentence } from './formats/json.js';
export { toSvg } from './formats/svg.js';
export type { Writer, WriterOptions };

const WRITERS = {
  tree: () => streamingWriter(toTree),
  cabocha: cabochaWriter,
  knp: knpWriter,
  conllu: conlluWriter,
  json: () => streamingWriter((sentence) => `${JSON.stringify(toJson(sentence))}\n`),
  svg: svgWriter,
  mecab: mecabWriter,
  text: () => streamingWriter((sentence) => `${textOf(sentence)}\n`),
} satisfies Record<string, (options: WriterOptions) => Writer>;

export type OutputFormat = keyof typeof WRITERS;
export const OUTPUT_FORMATS = Object.keys(WRITERS) as OutputFormat[];

/** A new writer. It numbers sentences and tracks documents, so use one for each output. */
export function writerFor(format: OutputFormat, options: WriterOptions = {}): Writer {
  return WRITERS[format](options);
}
