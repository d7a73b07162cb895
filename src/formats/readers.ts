/** The table of input formats. */
import type { Tokenizer } from '../text/tokenizer.js';
import { CabochaReader } from './cabocha.js';
import { ConlluReader } from './conllu.js';
import type { DocumentOptions } from './documents.js';
import { JsonReader } from './json-reader.js';
import { KnpReader } from './knp.js';
import type { Reader, Sink } from './reader.js';
import { TableReader } from './table.js';
import { TextReader } from './text.js';

type Open = (
  sink: Sink,
  tokenizer: () => Promise<Tokenizer>,
  options: DocumentOptions,
) => Reader | Promise<Reader>;

const cabocha: Open = (sink) => new CabochaReader(sink);
const knp: Open = (sink) => new KnpReader(sink);
const json: Open = async (sink, tokenizer, options) => new JsonReader(sink, await tokenizer(), options);

/** A tagger's output is a treebank's format without the bunsetsu, so one reader serves both. */
export const READERS = {
  text: async (sink, tokenizer, options) => new TextReader(sink, await tokenizer(), options),
  cabocha,
  'cabocha-xml': async (sink) => new (await import('./cabocha-xml-reader.js')).CabochaXmlReader(sink),
  mecab: cabocha,
  chasen: cabocha,
  sudachi: cabocha,
  knp,
  juman: knp,
  conllu: (sink) => new ConlluReader(sink),
  jsonl: json,
  json,
  csv: async (sink, tokenizer, options) => new TableReader(sink, await tokenizer(), options, 'csv'),
  tsv: async (sink, tokenizer, options) => new TableReader(sink, await tokenizer(), options, 'tsv'),
} satisfies Record<string, Open>;

export type InputFormat = keyof typeof READERS;
export const INPUT_FORMATS = Object.keys(READERS) as InputFormat[];

/** The formats that cannot hold a tree. */
export const RAW_FORMATS: readonly InputFormat[] = ['text', 'csv', 'tsv'];
